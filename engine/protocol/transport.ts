import { createHash } from 'node:crypto';
import { once } from 'node:events';
import tls from 'node:tls';

import { messageOf } from '../errors/error.ts';
import type { Service } from './calls.ts';
import { type Listener, listenInBackground } from './listener.ts';
import { connectionLost, Peer } from './peer.ts';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export type { Listener };

/** Processes whose messages differ must not talk: change this with any change to them that is not an addition. */
const PROTOCOL = 'ringside-2';

const HANDSHAKE_TIMEOUT_MS = 10_000;

/**
 * TLS with the job's secret as a pre-shared key: both ends prove that they hold it, traffic is encrypted, and there are no
 * certificates to issue. TLS 1.2 is pinned because only there does the cipher itself rule out a certificate in its place.
 */
const security = { ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', minVersion: 'TLSv1.2', maxVersion: 'TLSv1.2' } as const;

function keyOf(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}

/**
 * Accepts connections from holders of `secret`. Port 0 takes any free port. Neither the listener nor its connections keep
 * the process alive, so a program that has finished can exit.
 */
export async function listen<Remote extends Service<Remote>>(
  { host, port }: Address,
  secret: string,
  accept: (peer: Peer<Remote>) => void,
): Promise<Listener> {
  const server = tls.createServer({
    ...security,
    handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
    pskCallback: (_socket, identity) => (identity === PROTOCOL ? keyOf(secret) : null),
  });
  server.on('tlsClientError', (_error, socket) => socket.destroy());
  server.on('secureConnection', (socket) => accept(new Peer(socket.setNoDelay().unref())));

  return listenInBackground(server, () => once(server.listen(port, host), 'listening'));
}

/** Connects to a listener that holds the same secret. Rejects with `CONNECTION_LOST`. */
export async function dial<Remote extends Service<Remote>>(
  { host, port }: Address,
  secret: string,
  mostBytesIn?: number,
): Promise<Peer<Remote>> {
  const socket = tls.connect({
    ...security,
    host,
    port,
    pskCallback: () => ({ identity: PROTOCOL, psk: keyOf(secret) }),
    checkServerIdentity: () => undefined,
  });
  try {
    await once(socket, 'secureConnect', { signal: AbortSignal.timeout(HANDSHAKE_TIMEOUT_MS) });
  } catch (error) {
    socket.destroy();
    const refused = /SSL|TLS/.test(messageOf(error));
    const reason = refused ? "it refused this job's secret or protocol version" : messageOf(error);
    throw connectionLost(`Cannot connect to ${host}:${port}: ${reason}.`);
  }
  return new Peer(socket.setNoDelay(), mostBytesIn);
}

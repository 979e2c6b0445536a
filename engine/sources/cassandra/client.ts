import { Client, type DseClientOptions, type policies } from 'cassandra-driver';

import { RingsideError } from '../../errors/error.ts';
import { isRefusedLogin, isTlsFailure, mayPass, reasonOf } from './driver-errors.ts';
import { socketOptionsFor, type Tls, tlsError } from './tls.ts';

export interface RingAddress {
  /** Names or addresses, each with an optional `:port`. */
  readonly contactPoints: readonly string[];
  readonly port: number;
  readonly credentials?: { readonly username: string; readonly password: string } | undefined;
  readonly tls?: Tls | undefined;
}

/** Splits `host`, `host:port` or `[IPv6]:port`. A bare IPv6 address has no port. */
export function parseContactPoint(contactPoint: string): { host: string; port: number | undefined } {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+)):(\d+)$/.exec(contactPoint) ?? [];
  return { host: bracketed ?? plain ?? contactPoint, port: port === undefined ? undefined : Number(port) };
}

type Tuning = Pick<DseClientOptions, 'socketOptions'> & {
  readonly policies: DseClientOptions['policies'] & { loadBalancing: policies.loadBalancing.LoadBalancingPolicy };
};

/** A connected client that sends no request of its own accord beyond following the ring's members. */
export async function openClient(address: RingAddress, tuning: Tuning): Promise<Client> {
  const { contactPoints, port, credentials, tls } = address;
  const [first] = contactPoints;
  if (first === undefined) throw new RingsideError('CASSANDRA_UNREACHABLE', 'No Cassandra contact point was given.');

  const client = new Client({
    contactPoints: [...contactPoints],
    protocolOptions: {
      // The nodes that the client discovers are dialled on this port, whatever port the contact points name.
      port: parseContactPoint(first).port ?? port,
      // The driver would first try DSE's version, and over TLS it can throw, uncaught, on Cassandra's refusal.
      maxVersion: 4,
    },
    ...(credentials && { credentials: { ...credentials } }),
    ...(tls && { sslOptions: socketOptionsFor(tls) }),
    applicationName: 'ringside',
    isMetadataSyncEnabled: false,
    prepareOnAllHosts: false,
    rePrepareOnUp: false,
    monitorReporting: { enabled: false },
    ...tuning,
  });

  try {
    await client.connect();
    return client;
  } catch (error) {
    await client.shutdown();
    if (error instanceof RingsideError) throw error;

    const ring = `Cassandra at ${contactPoints.join(', ')}`;
    if (isTlsFailure(error)) throw tlsError(`TLS with ${ring} failed (${reasonOf(error)}).`);
    const hint = !tls && /ECONNRESET|Socket was closed/.test(reasonOf(error)) ? ' It may require TLS.' : '';
    throw isRefusedLogin(error)
      ? new RingsideError('CASSANDRA_LOGIN_REFUSED', `${ring} refused the login (${reasonOf(error)}).`)
      : new RingsideError('CASSANDRA_UNREACHABLE', `Cannot reach ${ring} (${reasonOf(error)}).${hint}`, {
          transient: mayPass(error),
        });
  }
}

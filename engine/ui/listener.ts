/** The UI's port. Every driver opens it and few are ever visited, so HTTP and the pages are loaded by the first connection. */
import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { createServer, type Server } from 'node:net';

import { messageOf, RingsideError } from '../errors/error.ts';
import { type Listener, listenInBackground } from '../protocol/listener.ts';

export interface UiAddress {
  /** Empty for every interface. */
  readonly host: string;
  readonly port: number;
  /** How many of the following ports to try if that one is taken. */
  readonly retries: number;
}

const LAST_PORT = 65_535;
const MOST_CONNECTIONS = 256;

async function bind(server: Server, { host, port: first, retries }: UiAddress): Promise<void> {
  const last = Math.min(first + retries, LAST_PORT);
  for (let port = first; ; port++) {
    try {
      await once(server.listen(port, host), 'listening');
      return;
    } catch (error) {
      const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
      if (taken && port < last) continue;

      const ports = first === last ? `port ${first} is` : `ports ${first} to ${last} are`;
      throw new RingsideError(
        'CANNOT_START_UI',
        `The web UI cannot listen: ${taken ? `${ports} taken` : messageOf(error)}.`,
      );
    }
  }
}

/** Neither the listener nor its connections keep the process alive. */
export async function listenLazily(
  address: UiAddress,
  load: () => Promise<HttpServer>,
  failed: (error: unknown) => void,
): Promise<Listener> {
  let loading: Promise<HttpServer> | undefined;

  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());

    (loading ??= load()).then(
      (http) => socket.destroyed || http.emit('connection', socket),
      (error: unknown) => {
        socket.destroy();
        failed(error);
      },
    );
  });
  server.maxConnections = MOST_CONNECTIONS;

  const listener = await listenInBackground(server, () => bind(server, address));
  server.on('error', failed);
  return listener;
}

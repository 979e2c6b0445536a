/** The UI's port. Every driver opens it and few are ever visited, so HTTP and the pages are loaded by the first connection. */
import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';

import { messageOf, RingsideError } from '../errors/error.ts';

export interface UiAddress {
  /** Empty for every interface. */
  readonly host: string;
  readonly port: number;
  /** How many of the following ports to try if that one is taken. */
  readonly retries: number;
}

export interface UiListener {
  readonly port: number;
  /** Stops listening and drops every connection. */
  close(): Promise<void>;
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
): Promise<UiListener> {
  const sockets = new Set<Socket>();
  let loading: Promise<HttpServer> | undefined;

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.unref());
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());

    (loading ??= load()).then(
      (http) => socket.destroyed || http.emit('connection', socket),
      (error: unknown) => {
        socket.destroy();
        failed(error);
      },
    );
  });
  server.maxConnections = MOST_CONNECTIONS;

  await bind(server, address);
  server.unref().on('error', failed);
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

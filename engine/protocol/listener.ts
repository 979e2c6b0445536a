import type { AddressInfo, Server, Socket } from 'node:net';

export interface Listener {
  readonly port: number;
  /** Stops listening and drops every connection. */
  close(): Promise<void>;
}

/** Starts a server by `bind`. Neither it nor its connections keep the process alive, so a program that has finished can exit. */
export async function listenInBackground(server: Server, bind: () => Promise<unknown>): Promise<Listener> {
  const sockets = new Set<Socket>();
  server.unref().on('connection', (socket) => {
    sockets.add(socket.unref());
    socket.on('close', () => sockets.delete(socket));
  });

  await bind();
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

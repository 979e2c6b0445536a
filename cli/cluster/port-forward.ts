/** A port on loopback that leads to a port of a pod, through the API server. */
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Writable } from 'node:stream';

import { PortForward } from '@kubernetes/client-node';

import { messageOf, RingsideError } from '../../engine/errors/error.ts';
import type { Cluster } from './cluster.ts';

export interface Forwarding extends Disposable {
  readonly port: number;
}

export interface Target {
  readonly pod: string;
  readonly port: number;
}

/** The library's WebSocket, whose types it does not ship. */
interface Tunnel {
  on(event: 'close', listener: () => void): void;
  close(): void;
}

async function connect({ config, namespace }: Cluster, target: Target, socket: Socket): Promise<void> {
  // The kubelet says on a stream of its own that it could not reach the port.
  const errors = new Writable({
    write(message: Buffer, _encoding, done) {
      if (message.length > 0) socket.end();
      done();
    },
  });
  const tunnel = (await new PortForward(config).portForward(
    namespace,
    target.pod,
    [target.port],
    socket,
    errors,
    socket,
  )) as Tunnel;
  tunnel.on('close', () => socket.end());
  if (socket.destroyed) tunnel.close();
  else socket.on('close', () => tunnel.close());
}

/** With port 0, any that is free. `target` is asked at each connection, since a Job's next attempt has another pod. */
export async function forwardPort(
  cluster: Cluster,
  port: number,
  target: () => Target,
  failed: (error: unknown) => void,
): Promise<Forwarding> {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
    connect(cluster, target(), socket).catch((error: unknown) => {
      socket.destroy();
      failed(error);
    });
  });

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new RingsideError('CANNOT_LISTEN', `${messageOf(error)}. Choose another with --port, or leave it out.`);
  });
  return {
    port: (server.address() as AddressInfo).port,
    [Symbol.dispose]() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

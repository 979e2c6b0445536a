import { join } from 'node:path';
import { slot } from '../cluster/slot.ts';
import { freePort } from '../host/free-port.ts';
import { API_PORT } from './credentials.ts';
import { CONTROL_PLANE, inNamespace } from './network.ts';

/** How long one direction may go on after the other has ended. socat's half second would cut `kubectl exec` short. */
const HALF_CLOSED_SECONDS = '60';

/** Offers the API server on a free loopback port, which it gives. The halves meet at a socket file, not over a route. */
export async function startRelay(): Promise<number> {
  const port = await freePort();
  const socket = join(slot.directory, 'api.sock');
  const socat = ['socat', '-t', HALF_CLOSED_SECONDS] as const;

  slot.daemons.start(
    'relay-inside',
    inNamespace(CONTROL_PLANE.namespace, [
      ...socat,
      `UNIX-LISTEN:${socket},fork,backlog=512`,
      `TCP:${CONTROL_PLANE.address}:${API_PORT},nodelay`,
    ]),
  );
  slot.daemons.start('relay-outside', [
    ...socat,
    `TCP-LISTEN:${port},bind=127.0.0.1,fork,reuseaddr,nodelay,backlog=512`,
    `UNIX-CONNECT:${socket}`,
  ]);
  return port;
}

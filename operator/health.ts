import { once } from 'node:events';
import { createServer, type Server } from 'node:http';

/** Answers the kubelet's probes: `/healthz` always, and `/readyz` once `isReady`. */
export async function serveHealth(port: number, isReady: () => boolean): Promise<Server> {
  const server = createServer(({ url }, response) => {
    if (url === '/healthz') response.statusCode = 200;
    else if (url === '/readyz') response.statusCode = isReady() ? 200 : 503;
    else response.statusCode = 404;
    response.end();
  });
  await once(server.listen(port), 'listening');
  return server;
}

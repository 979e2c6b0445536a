import { once } from 'node:events';
import { createServer, type Server } from 'node:http';

import { Registry } from 'prom-client';

export interface Health {
  isReady(): boolean;
  metrics(): Promise<string>;
}

/** Answers the kubelet and Prometheus: `/healthz` always, `/readyz` while it is ready, and `/metrics`. */
export async function serveHealth(port: number, health: Health): Promise<Server> {
  const server = createServer(({ url }, response) => {
    if (url === '/metrics') {
      health.metrics().then(
        (text) => response.setHeader('content-type', Registry.PROMETHEUS_CONTENT_TYPE).end(text),
        () => response.writeHead(500).end(),
      );
    } else if (url === '/healthz') response.end();
    else if (url === '/readyz') response.writeHead(health.isReady() ? 200 : 503).end();
    else response.writeHead(404).end();
  });
  await once(server.listen(port), 'listening');
  return server;
}

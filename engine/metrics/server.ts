import { once } from 'node:events';
import { createServer } from 'node:http';

import type { Registry } from 'prom-client';

import { messageOf } from '../errors/error.ts';
import type { Address } from '../protocol/transport.ts';
import type { Subjects } from './registry.ts';

const MOST_CONNECTIONS = 32;

/** Answers `/metrics`, and never keeps its process alive. A port that is taken costs a warning, and never the job. */
export async function serveMetrics(
  { host, port }: Address,
  subjects: Subjects,
  warn: (message: string) => void,
): Promise<Disposable> {
  let loading: Promise<Registry> | undefined;
  const scrape = async () => {
    const registry = await (loading ??= import('./registry.ts').then(({ registryOf }) => registryOf(subjects)));
    return { type: registry.contentType, text: await registry.metrics() };
  };

  const server = createServer(({ url = '' }, response) => {
    if (url.split('?')[0] !== '/metrics') return void response.writeHead(404).end();
    scrape().then(
      ({ type, text }) => response.setHeader('content-type', type).end(text),
      () => response.writeHead(500).end(),
    );
  });
  server.maxConnections = MOST_CONNECTIONS;
  server.unref().on('connection', (socket) => socket.unref());

  await once(server.listen(port, host || undefined), 'listening').catch((error: unknown) =>
    warn(`The job runs without metrics for Prometheus: ${messageOf(error)}`),
  );
  return { [Symbol.dispose]: () => server.close().closeAllConnections() };
}

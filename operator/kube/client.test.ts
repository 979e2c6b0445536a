import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

import { afterEach, expect, it } from '@jest/globals';
import type { KubeConfig } from '@kubernetes/client-node';
import { pino } from 'pino';

import { Client } from './client.ts';
import { Connection } from './connection.ts';
import { Recorder } from './events.ts';
import { services } from './resources.ts';

const metadata = {
  name: 'a',
  namespace: 'ns',
  uid: 'u',
  resourceVersion: '1',
  creationTimestamp: '2025-01-01T00:00:00Z',
};

let server: Server;
afterEach(() => server.close().closeAllConnections());

async function clientOf(answer: RequestListener, watchSeconds?: number): Promise<Client> {
  server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cluster = { server: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
  const config = { getCurrentCluster: () => cluster, applyToHTTPSOptions: () => Promise.resolve() };
  return new Client(new Connection(config as unknown as KubeConfig), watchSeconds);
}

async function watch(client: Client, stop = new AbortController().signal): Promise<string[]> {
  const types = [];
  for await (const { type } of client.watch(services, {}, '1', stop)) types.push(type);
  return types;
}

const line = (type: string, object: object) => `${JSON.stringify({ type, object })}\n`;

it('waits as long as a 429 asks, and tries again', async () => {
  const times: number[] = [];
  const client = await clientOf((_request, response) => {
    if (times.push(performance.now()) === 1) response.writeHead(429, { 'retry-after': '1' }).end('{}');
    else response.end(JSON.stringify({ metadata }));
  });
  expect((await client.get(services, metadata))?.metadata.uid).toBe('u');
  expect(times[1]! - times[0]!).toBeGreaterThan(990);
});

it("rejects with the server's own message", async () => {
  const client = await clientOf((_request, response) => response.writeHead(403).end('{"message":"exceeded quota"}'));
  await expect(client.create(services, 'ns', {})).rejects.toMatchObject({ code: 403, message: 'exceeded quota' });
});

it.each([
  [403, { causes: [{ reason: 'NamespaceTerminating', field: 'metadata.namespace' }] }, 0],
  [404, { name: 'ns', kind: 'namespaces' }, 0],
  [403, { kind: 'events' }, 1],
])('warns of an Event refused with %i %j only if its namespace lives on', async (code, details, warnings) => {
  const client = await clientOf((_request, response) =>
    response.writeHead(code).end(JSON.stringify({ message: 'refused', details })),
  );
  const lines: string[] = [];
  const recorder = new Recorder(client, pino({ level: 'warn' }, { write: (text) => lines.push(text) }));
  await recorder.record(services, { metadata }, { type: 'Normal', reason: 'Seen', message: 'Seen.' });
  expect(lines).toHaveLength(warnings);
});

it('follows the pages of a list, with its selector on each', async () => {
  const client = await clientOf(({ url }, response) => {
    const query = new URL(url!, 'http://127.0.0.1').searchParams;
    const page = query.get('continue') ?? 'first';
    const items = [{ metadata: { ...metadata, name: `${page} ${query.get('labelSelector')}` } }];
    response.end(
      JSON.stringify({ items, metadata: { resourceVersion: '1', continue: page === 'first' ? 'second' : '' } }),
    );
  });
  const found = await client.list(services, { labelSelector: 'a=b' });
  expect(found.map((each) => each.metadata.name)).toEqual(['first a=b', 'second a=b']);
});

it('turns a 410 inside a watch into an error without waiting for the stream to end', async () => {
  const client = await clientOf((_request, response) =>
    response.write(line('ERROR', { code: 410, message: 'too old' })),
  );
  await expect(watch(client)).rejects.toMatchObject({ code: 410 });
});

it('fails a watch whose connection is cut', async () => {
  const client = await clientOf((_request, response) =>
    response.write(line('ADDED', { metadata }), () => response.destroy()),
  );
  await expect(watch(client)).rejects.toThrow();
});

it('gives up a silent watch when it is told to stop', async () => {
  const client = await clientOf((_request, response) => response.flushHeaders());
  await expect(watch(client, AbortSignal.timeout(100))).rejects.toThrow();
});

it('gives up a watch that outlasts the time for which it asked', async () => {
  const client = await clientOf((_request, response) => response.flushHeaders(), 0.1);
  await expect(watch(client)).rejects.toThrow();
});

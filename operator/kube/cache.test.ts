import { EventEmitter, on, once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';

import { afterEach, expect, it } from '@jest/globals';
import { pino } from 'pino';

import { Cache } from './cache.ts';
import type { Listing, WatchEvent } from './client.ts';
import { ApiError } from './connection.ts';
import { services } from './resources.ts';

function service(name: string, version: number) {
  return {
    metadata: {
      name,
      namespace: 'ns',
      uid: name,
      resourceVersion: String(version),
      creationTimestamp: '2025-01-01T00:00:00Z',
    },
  };
}

let stop = new AbortController();
afterEach(() => stop.abort());

/** A cache whose lists give these answers in turn, and whose watch the test feeds. */
async function running(...listings: (Listing | Error)[]) {
  stop = new AbortController();
  const server = new EventEmitter();
  const client = {
    listing() {
      const next = listings.shift() ?? new Error('one list too many');
      return next instanceof Error ? Promise.reject(next) : Promise.resolve(next);
    },
    async *watch(_resource: unknown, _selection: unknown, version: string, signal: AbortSignal) {
      const events = on(server, 'event', { signal });
      server.emit('watch', version);
      for await (const [event] of events) {
        if (event instanceof Error) throw event;
        yield event as WatchEvent;
      }
    },
  };
  const cache = new Cache({
    client,
    resource: services,

    log: pino({ level: 'silent' }),
  });
  const inNamespace = cache.groupedBy(({ metadata }) => metadata.namespace);
  const watched = once(server, 'watch');
  void cache.run(stop.signal);
  await watched;

  return {
    cache,
    held: () =>
      inNamespace('ns')
        .map(({ metadata }) => `${metadata.name}@${metadata.resourceVersion}`)
        .sort(),
    send: async (type: WatchEvent['type'], object: object) => (server.emit('event', { type, object }), turn()),
    /** Gives the version from which the next watch starts. */
    fail: async (error: Error) => (server.emit('event', error), (await once(server, 'watch'))[0] as string),
  };
}

it('tries the first list until it succeeds', async () => {
  const { cache, held } = await running(new Error('refused'), { items: [service('a', 1)], resourceVersion: '1' });
  await cache.synced;
  expect(held()).toEqual(['a@1']);
});

it('resumes from the last version, that of a bookmark included, when the connection is reset', async () => {
  const { send, fail, held } = await running({ items: [], resourceVersion: '1' });
  await send('ADDED', service('a', 2));
  await send('BOOKMARK', { metadata: { resourceVersion: '9' } });
  expect(await fail(new Error('ECONNRESET'))).toBe('9');
  expect(held()).toEqual(['a@2']);
});

it('lists again after a 410, and tells of what it missed', async () => {
  const { cache, fail, held } = await running(
    { items: [service('deleted', 1), service('same', 2), service('changed', 3)], resourceVersion: '3' },
    { items: [service('same', 2), service('changed', 7)], resourceVersion: '8' },
  );
  const told: string[] = [];
  cache.onChange(({ metadata }) => told.push(metadata.name));

  expect(await fail(new ApiError(410, 'too old'))).toBe('8');
  expect(held()).toEqual(['changed@7', 'same@2']);
  expect(told.sort()).toEqual(['changed', 'deleted']);
});

it('skips a malformed object and keeps the others', async () => {
  const malformed = { metadata: { ...service('bad', 1).metadata, labels: 7 } };
  const { send, held } = await running({ items: [malformed, service('good', 2)], resourceVersion: '2' });
  await send('ADDED', service('later', 3));
  expect(held()).toEqual(['good@2', 'later@3']);
});

it('keeps the answer to a write against older news', async () => {
  const { cache, send, fail, held } = await running(
    { items: [], resourceVersion: '1' },
    { items: [], resourceVersion: '4' },
  );
  cache.record(services.schema.parse(service('a', 5)));
  await send('MODIFIED', service('a', 2));
  await fail(new ApiError(410, 'too old'));
  expect(held()).toEqual(['a@5']);
});

it('does not bring back a deleted object when the answer to its creation comes late', async () => {
  const { cache, send, held } = await running({ items: [], resourceVersion: '1' });
  await send('ADDED', service('a', 2));
  await send('DELETED', service('a', 3));
  cache.record(services.schema.parse(service('a', 2)));
  expect(held()).toEqual([]);
});

it('believes a cluster that was restored to an earlier version', async () => {
  const { fail, held } = await running(
    { items: [service('a', 50), service('b', 60)], resourceVersion: '60' },
    { items: [service('a', 10)], resourceVersion: '20' },
  );
  await fail(new ApiError(504, 'Too large resource version'));
  expect(held()).toEqual(['a@10']);
});

it('keeps the objects of one namespace when that of another is listed', async () => {
  stop = new AbortController();
  const inNamespace = (namespace: string, version: number) => ({
    metadata: { ...service('a', version).metadata, namespace },
  });
  const client = {
    listing: (_resource, { namespace }) =>
      Promise.resolve({ items: [inNamespace(namespace, 1)], resourceVersion: namespace === 'one' ? '9' : '5' }),
    watch: (_resource, _selection, _version, signal) => on(new EventEmitter(), 'never', { signal }),
  };
  const cache = new Cache({
    client,
    resource: services,
    namespaces: ['one', 'two'],

    log: pino({ level: 'silent' }),
  });
  void cache.run(stop.signal);
  await cache.synced;

  for (const namespace of ['one', 'two', 'unlisted']) cache.record(services.schema.parse(inNamespace(namespace, 7)));
  expect(cache.all().map(({ metadata }) => `${metadata.namespace}@${metadata.resourceVersion}`)).toEqual([
    'one@1',
    'two@7',
  ]);
});

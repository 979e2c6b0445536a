import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { afterAll, expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { StoreCache } from './cache.ts';
import { localStore } from './local.ts';
import type { ByteRange, Store, StoredFile } from './store.ts';

const KIB = 1024;
const root = mkdtempSync(join(tmpdir(), 'cache-'));
afterAll(() => {
  rmSync(root, { recursive: true, maxRetries: 3 });
});

const newCache = (limit: number) => new StoreCache(mkdtempSync(join(root, 'copies-')), limit);

async function stored(name: string, bytes: number, step = 1) {
  const content = Buffer.from(Array.from({ length: bytes }, (_unused, index) => (1 + index * step) % 251));
  await localStore.write(join(root, name), content);
  return { content, file: (await localStore.stat(join(root, name))) as StoredFile };
}

async function fetchedFor(cache: StoreCache, file: StoredFile): Promise<number> {
  const lease = cache.lease(file);
  const { fetchedBytes } = await lease.fill(localStore, [[0, file.bytes]]);
  lease.release();
  return fetchedBytes;
}

it('has the right bytes in any ranges that are asked for at once, and fetches none twice', async () => {
  const { file, content } = await stored('ranges', 700 * KIB + 5);
  const range = fc.tuple(fc.nat(750 * KIB), fc.nat(200 * KIB)).map(([start, size]): ByteRange => [start, start + size]);

  const property = fc.asyncProperty(fc.array(range, { minLength: 1 }), async (ranges) => {
    const starts: number[] = [];
    const read: Store['read'] = (url, options) => {
      for (let at = options?.range?.[0] ?? 0; at < (options?.range?.[1] ?? 0); at += 64 * KIB) starts.push(at);
      return localStore.read(url, options);
    };
    const lease = newCache(Infinity).lease(file);
    const matches = ranges.map(async (each) => {
      await lease.fill({ ...localStore, read }, [each]);
      return readFileSync(lease.path)
        .subarray(...each)
        .equals(content.subarray(...each));
    });
    expect(await Promise.all(matches)).not.toContain(false);
    expect(new Set(starts).size).toBe(starts.length);
  });
  await fc.assert(property, seeded(25));
});

it('drops the least recently used file once it is full', async () => {
  const cache = newCache(250 * KIB);
  const files = new Map<string, StoredFile>();
  for (const name of 'abc') files.set(name, (await stored(name, 100 * KIB)).file);

  const fetched = [];
  for (const name of 'abacab') fetched.push((await fetchedFor(cache, files.get(name)!)) / KIB);
  expect(fetched).toEqual([100, 100, 0, 100, 0, 100]);
});

it('keeps a copy past its limit only while it is being read', async () => {
  const { file, content } = await stored('large', 100 * KIB);
  const lease = newCache(0).lease(file);
  await lease.fill(localStore, [[0, file.bytes]]);
  expect(readFileSync(lease.path).equals(content)).toBe(true);

  lease.release();
  while (existsSync(lease.path)) await sleep(5);
});

it('fetches a file again when its version changes, or a download failed', async () => {
  const cache = newCache(Infinity);
  const { file } = await stored('changing', KIB);
  await fetchedFor(cache, file);

  const changed = { ...(await stored('changing', KIB, 2)).file, version: 'later' };
  const read = () => localStore.read(join(root, 'missing'));
  await expect(cache.lease(changed).fill({ ...localStore, read }, [[0, KIB]])).rejects.toThrow('FILE_NOT_EXIST');
  expect([await fetchedFor(cache, changed), await fetchedFor(cache, changed)]).toEqual([KIB, 0]);
});

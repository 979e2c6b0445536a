import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';

import { afterAll, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import { seeded } from '../seeded.fixture.ts';
import { LocalDirs } from '../storage/local-dirs.ts';
import { Fetcher, FetchFailure } from './fetcher.ts';
import { ShuffleStore } from './store.ts';

const root = mkdtempSync(join(tmpdir(), 'shuffle-test-'));
afterAll(() => rmSync(root, { recursive: true }));

const output = { stage: 7, task: 2, attempt: 9 };

/** Stores partitions, each a list of pieces. `read` fetches them back, in answers of at most `most` bytes. */
async function stored(partitions, { checked = true, indexCacheBytes = 0 } = {}) {
  const dir = mkdtempSync(join(root, 'case-'));
  const files = partitions.map((pieces, partition) => [
    partition,
    pieces.map((piece, index) => {
      const path = join(dir, `${partition}-${index}`);
      writeFileSync(path, piece);
      return path;
    }),
  ]);
  const dirs = new LocalDirs(dir);
  const store = new ShuffleStore(dirs, indexCacheBytes);
  await store.write(output, partitions.length, new Map(files.reverse()), checked);

  async function read(from, to, most = Infinity) {
    const fetch = (range) => store.fetch({ ...range, most: Math.min(most, range.most) });
    const fetcher = new Fetcher({ serviceOf: async () => ({ fetch }) }, Settings.defaults);
    const blocks = [{ ...output, from, to, executor: '1' }];

    const paths = await fetcher.land(blocks, mkdtempSync(join(root, 'in-')));
    const landed = paths.map((path) => readFileSync(path, 'utf8'));
    expect((await Array.fromAsync(fetcher.pieces(blocks))).flat().map(String)).toEqual(landed);
    return landed;
  }
  return { dir: dirs.at(0), store, read, file: (extension) => join(store.dirOf(7, 2), `shuffle-7-2-9.${extension}`) };
}

test('leaves one data file and one index', async () => {
  const { dir } = await stored([['a', 'b'], [], ['c']]);
  expect(readdirSync(dir, { recursive: true }).sort()).toEqual([
    'stage-7',
    'stage-7/shuffle-7-2-9.data',
    'stage-7/shuffle-7-2-9.index',
  ]);
});

test('gives back the pieces of any run of partitions, however the bytes arrive', async () => {
  const partitions = fc.array(fc.array(fc.string({ minLength: 1 }), { maxLength: 3 }), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(
    partitions,
    fc.nat(),
    fc.nat(),
    fc.integer({ min: 3, max: 40 }),
    async (given, a, b, most) => {
      const [from, to] = [a % (given.length + 1), b % (given.length + 1)].sort();
      expect(await (await stored(given)).read(from, to, most)).toEqual(given.slice(from, to).flat());
    },
  );
  await fc.assert(property, seeded(30));
});

function replaceIn(path, text, other) {
  writeFileSync(path, readFileSync(path, 'latin1').replace(text, other), 'latin1');
}

function zeroEnd(path, count) {
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0, bytes.length - count));
}

test('checks nothing when checksums are off', async () => {
  const { read, file } = await stored([['second']], { checked: false });
  replaceIn(file('data'), 'second', 'secand');
  expect(await read(0, 1)).toEqual(['secand']);
});

test('reads an index from disk only once while it fits the cache', async () => {
  const { read, file } = await stored([['first']], { indexCacheBytes: 100 });
  await read(0, 1);
  rmSync(file('index'));
  expect(await read(0, 1)).toEqual(['first']);
});

test('keeps the bytes in flight within spark.reducer.maxSizeInFlight', async () => {
  const { store } = await stored([['x'.repeat(50_000)]]);
  let [unused, most] = [0, 0];
  const fetch = async (range) => {
    const answer = await store.fetch(range);
    most = Math.max(most, (unused += answer.bytes.length));
    return answer;
  };
  const fetcher = new Fetcher(
    { serviceOf: async () => ({ fetch }) },
    Settings.defaults.with({ 'spark.reducer.maxSizeInFlight': '8k' }),
  );
  const chunksOf = fetcher.chunks.bind(fetcher);
  fetcher.chunks = (source) =>
    Readable.from(chunksOf(source), { highWaterMark: 0 }).map((bytes) => ((unused -= bytes.length), bytes));

  const pieces = (
    await Array.fromAsync(fetcher.pieces(Array(9).fill({ ...output, from: 0, to: 1, executor: '1' })))
  ).flat();
  expect(pieces).toHaveLength(9);
  expect(most).toBeGreaterThan(2048);
  expect(most).toBeLessThanOrEqual(8192 + 2048);
});

test.each([
  ['gets over a lost connection', 2, true, 3],
  ['gives up after spark.shuffle.io.maxRetries', 9, true, 4],
  ['does not wait for an executor that the driver has lost', 9, false, 1],
])('%s', async (_name, failures, live, expectedTries) => {
  const { store } = await stored([['first']]);
  let tries = 0;
  const serviceOf = async () =>
    ++tries > failures ? store : Promise.reject(new RingsideError('CONNECTION_LOST', 'Gone.'));
  const fetcher = new Fetcher(
    { serviceOf, isLive: async () => live },
    Settings.defaults.with({ 'spark.shuffle.io.retryWait': '1ms' }),
  );

  const outcome = await Array.fromAsync(fetcher.pieces([{ ...output, from: 0, to: 1, executor: '1' }])).catch(
    (error) => error,
  );
  expect([tries, outcome instanceof FetchFailure]).toEqual([expectedTries, failures > 3]);
});

test.each([
  ['its data is missing', (file) => rmSync(file('data'))],
  ['its data is cut short', (file) => truncateSync(file('data'), 12)],
  ['its index is cut short', (file) => truncateSync(file('index'), 20)],
  ['its index is of another version', (file) => writeFileSync(file('index'), 'RSIX\0\0\0\x09', { flag: 'r+' })],
  ['one byte of a piece has changed', (file) => replaceIn(file('data'), 'second', 'secand')],
  ["a piece's length is wrong", (file) => writeFileSync(file('data'), '\x01', { flag: 'r+' })],
  ['the end of its data reads as zeros', (file) => zeroEnd(file('data'), 7)],
  ['the end of its index reads as zeros', (file) => zeroEnd(file('index'), 20)],
])('blames the map task when %s', async (_damage, damage) => {
  const { read, file } = await stored([['first'], ['second']]);
  damage(file);
  await expect(read(0, 2)).rejects.toBeInstanceOf(FetchFailure);
});

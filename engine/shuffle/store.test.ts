import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { fetchBlocks, FetchFailure } from './fetcher.ts';
import { ShuffleStore } from './store.ts';

const root = mkdtempSync(join(tmpdir(), 'shuffle-test-'));
afterAll(() => rmSync(root, { recursive: true }));

const output = { stage: 7, task: 2, attempt: 9 };

/** Stores partitions, each a list of pieces. `read` fetches them back, in answers of at most `most` bytes. */
async function stored(partitions) {
  const dir = mkdtempSync(join(root, 'case-'));
  const files = partitions.map((pieces, partition) => [
    partition,
    pieces.map((piece, index) => {
      const path = join(dir, `${partition}-${index}`);
      writeFileSync(path, piece);
      return path;
    }),
  ]);
  const store = new ShuffleStore(dir);
  await store.write(output, partitions.length, new Map(files.reverse()));

  async function read(from, to, most = Infinity) {
    const fetch = (range) => store.fetch(range).then(({ bytes, total }) => ({ bytes: bytes.subarray(0, most), total }));
    const paths = await fetchBlocks(
      [{ ...output, from, to, executor: '1' }],
      async () => ({ fetch }),
      mkdtempSync(join(root, 'in-')),
    );
    return paths.map((path) => readFileSync(path, 'utf8'));
  }
  return { dir, read, file: (extension) => join(store.dirOf(7), `shuffle-7-2-9.${extension}`) };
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

test.each([
  ['its data is missing', (file) => rmSync(file('data'))],
  ['its data is cut short', (file) => truncateSync(file('data'), 12)],
  ['its index is cut short', (file) => truncateSync(file('index'), 20)],
  ['its index is of another version', (file) => writeFileSync(file('index'), 'RSIX\0\0\0\x02', { flag: 'r+' })],
  ["a piece's length is wrong", (file) => writeFileSync(file('data'), '\x01', { flag: 'r+' })],
])('blames the map task when %s', async (_damage, damage) => {
  const { read, file } = await stored([['first'], ['second']]);
  damage(file);
  await expect(read(0, 2)).rejects.toBeInstanceOf(FetchFailure);
});

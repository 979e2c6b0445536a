import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { Batcher } from './batcher.ts';

const limits = fc.record({
  rows: fc.integer({ min: 1, max: 6 }),
  bytes: fc.integer({ min: 1, max: 60 }),
  open: fc.integer({ min: 1, max: 5 }),
});
const inputs = fc.array(fc.record({ key: fc.integer({ min: 250, max: 255 }), bytes: fc.nat(30) }), {
  maxLength: 100,
  size: 'max',
});

it('sends every row once, with rows of its own partition, in order and within the limits', async () => {
  const property = fc.property(limits, inputs, (limit, input) => {
    const rows = input.map((row, id) => ({ ...row, id }));
    const batcher = new Batcher<(typeof rows)[number]>(limit);
    const early = rows.flatMap((row) => batcher.add(Buffer.of(row.key), row, row.bytes));
    const last = batcher.drain();
    const batches = [...early, ...last];

    expect(last.length).toBeLessThanOrEqual(limit.open);
    expect(batches.flatMap((batch) => batch.rows).sort((a, b) => a.key - b.key)).toEqual(
      rows.toSorted((a, b) => a.key - b.key),
    );
    for (const batch of batches) {
      expect(new Set(batch.rows.map(({ key }) => key))).toEqual(new Set(batch.key));
      expect(batch.rows.length).toBeLessThanOrEqual(limit.rows);
      if (batch.rows.length > 1)
        expect(batch.rows.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThanOrEqual(limit.bytes);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 300 });
});

it('fills batches from partitions that arrive mixed', () => {
  const batcher = new Batcher<number>({ rows: 3, bytes: Infinity, open: 2 });
  const early = [0, 1, 2, 3, 4, 5, 6].flatMap((row) => batcher.add(Buffer.of(row % 2), row, 1));
  expect([...early, ...batcher.drain()].map(({ rows }) => rows.join())).toEqual(['0,2,4', '1,3,5', '6']);
});

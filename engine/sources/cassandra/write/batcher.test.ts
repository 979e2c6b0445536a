import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../seeded.fixture.ts';
import type { Batch } from './batch.ts';
import { Batcher } from './batcher.ts';
import type { Values } from './rows.ts';

const HEADING = Buffer.from('abc');

/** Reads rows of two values back, as the protocol's specification says that a node does. */
function rowsOf({ statements }: Batch): Values[] {
  const rows: Values[] = [];
  let at = 0;
  const value = () => {
    const length = statements.readInt32BE(at);
    at += 4 + Math.max(0, length);
    return length === -1 ? null : length === -2 ? undefined : statements.subarray(at - length, at);
  };
  while (at < statements.length) {
    expect(statements.subarray(at, (at += HEADING.length))).toEqual(HEADING);
    rows.push([value(), value()]);
  }
  return rows;
}

const limits = fc.record({
  rows: fc.integer({ min: 1, max: 6 }),
  bytes: fc.integer({ min: 1, max: 160 }),
  open: fc.integer({ min: 1, max: 5 }),
  heldBytes: fc.integer({ min: 1, max: 600 }),
});
const value = fc.oneof(
  fc.constantFrom(null, undefined),
  fc.uint8Array({ maxLength: 70, size: 'max' }).map((bytes) => Buffer.from(bytes)),
);
const key = fc.nat(5).map((number) => Buffer.of(number));
const inputs = fc.array(fc.tuple(key, value), { maxLength: 60, size: 'max' });

it('sends every row once, with rows of its own group, in order and within the limits', async () => {
  const property = fc.property(limits, inputs, (limit, rows) => {
    const batcher = new Batcher(limit, HEADING);
    for (const row of rows) batcher.add(row[0].toString(), row[0], row);
    const early = batcher.ready.splice(0);
    batcher.closeAll();
    const batches = [...early, ...batcher.ready];

    const byKey = (a: Values, b: Values) => a[0]!.compare(b[0]!);
    expect(batches.flatMap(rowsOf).sort(byKey)).toEqual(rows.toSorted(byKey));
    expect(batcher.ready.length).toBeLessThanOrEqual(limit.open);
    expect(batcher.ready.reduce((sum, { length }) => sum + length, 0)).toBeLessThanOrEqual(limit.heldBytes);
    for (const batch of batches) {
      const held = rowsOf(batch);
      expect(held.map(([first]) => first)).toEqual(Array(batch.rows).fill(batch.key));
      expect(batch.rows).toBeLessThanOrEqual(limit.rows);
      const bytes = held.flat().reduce((sum, each) => sum + (each?.length ?? 0), 0);
      if (batch.rows > 1) expect(bytes).toBeLessThanOrEqual(limit.bytes);
    }
  });
  await fc.assert(property, seeded(100));
});

it('fills batches from partitions that arrive mixed', () => {
  const batcher = new Batcher({ rows: 3, bytes: Infinity, open: 2, heldBytes: Infinity }, HEADING);
  for (let row = 0; row < 7; row++) batcher.add(String(row % 2), Buffer.of(row % 2), [null, Buffer.of(row)]);
  batcher.closeAll();
  expect(batcher.ready.map((batch) => rowsOf(batch).map(([, row]) => row?.[0]))).toEqual([[0, 2, 4], [1, 3, 5], [6]]);
});

import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../seeded.fixture.ts';
import { RowSequence, Xorshift } from './xorshift.ts';

test('draws what Spark draws from the seed 3', () => {
  const generator = Xorshift.of(3n);
  expect([generator.unit(), generator.unit()]).toEqual([0.25738143505962285, 0.6698885713796182]);
});

test("a row's value does not depend on the order in which rows are asked for", async () => {
  const generator = Xorshift.of(7n);
  const inOrder = Array.from({ length: 2000 }, () => generator.normal());

  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(inOrder.length - 1)), async (rows) => {
      const sequence = new RowSequence(7n, (source) => source.normal());
      expect(rows.map((row) => sequence.at(row))).toEqual(rows.map((row) => inOrder[row]));
    }),
    seeded(100),
  );
});

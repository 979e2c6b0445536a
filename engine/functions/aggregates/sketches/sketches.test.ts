import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { RingsideError } from '../../../errors/error.ts';
import { INT } from '../../../plan/types.ts';
import { seeded } from '../../../seeded.fixture.ts';
import { Ranking } from '../ranks.ts';
import { codecs, unionOfAll } from './bytes.ts';
import { couponOf, hllEstimate, hllOf, hllUnion, readHll, writeHll } from './hll.ts';
import { hashOfKey } from './keys.ts';
import { kllOf, kllReader, kllUnion, rowsOf, weightedValues, writeKll } from './kll.ts';
import { entriesOf } from './set-operations.ts';
import { readTheta, thetaEstimate, thetaOf, thetaUnion, tupleReader, writeTheta } from './theta.ts';

const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
const upTo = (count, start = 0) => Array.from({ length: count }, (_unused, index) => start + index);

const hllOfKeys = (keys, lgK) =>
  hllOf(
    lgK,
    keys.map((key) => couponOf(hashOfKey(key, INT)!)),
  );
const thetaOfKeys = (keys, lgSize) =>
  thetaOf(
    keys.flatMap((key) => entriesOf(key, INT, 1.5)),
    lgSize,
    'sum',
  );
const readKll = kllReader('a test', codecs.float);

/** What Spark 4.3 gives for the keys 1 and 2, and for the values 1.5 and 2.5. */
const fromSpark = {
  hll: `0201070C030002082BF2FB06862FF90D${'00'.repeat(24)}`,
  theta: '0104033D011ACC93022D0C35EE5BEFC8AE3EFA70D1DFA7AB80',
  tuple: '02030901000ACC93020000000000000015F97DCBBD86A105000000000000F83F00C397FC1281709D1E000000000000F83F00',
  kll: '05010F00C80008000200000000000000C8000100C60000000000C03F000020400000C03F00002040',
};

describe("Spark's bytes", () => {
  test('are written', () => {
    expect(hex(writeHll(hllOfKeys([1, 2], 12)))).toBe(fromSpark.hll);
    expect(hex(writeTheta(thetaOfKeys([1, 2], 12), { codec: codecs.double, mode: 'sum' }))).toBe(fromSpark.tuple);
    expect(hex(writeKll(kllOf(200, [1.5, 2.5]), codecs.float))).toBe(fromSpark.kll);
  });

  test('are read when they are packed', () => {
    const { entries } = readTheta(Buffer.from(fromSpark.theta, 'hex'));
    expect([...entries.keys()]).toEqual([...thetaOfKeys([1, 2], 12).entries.keys()]);
  });

  test.each([
    ['hll', readHll],
    ['theta', readTheta],
    ['tuple', tupleReader('a test', codecs.double)],
    ['kll', readKll],
  ])('of a damaged %s sketch are read or refused by name', async (family, read) => {
    const damage = fc.array(fc.tuple(fc.nat(23), fc.nat(255)), { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(damage, fc.nat(60), async (changes, length) => {
        const bytes = Buffer.from(fromSpark[family], 'hex');
        for (const [at, byte] of changes) bytes[at] = byte;
        try {
          read(bytes.subarray(0, length));
        } catch (error) {
          expect(error).toBeInstanceOf(RingsideError);
        }
      }),
      seeded(1000),
    );
  });
});

describe('the union of 200 sketches of 100 numbers', () => {
  const parts = upTo(200).map((part) => upTo(100, 100 * part));

  test('is the HLL sketch of them all', () => {
    const all = parts.map((keys) => writeHll(hllOfKeys(keys, 11)));
    const union = unionOfAll(all, readHll, (sketches) => hllUnion(sketches, 11));
    expect(writeHll(union)).toEqual(writeHll(hllOfKeys(parts.flat(), 11)));
    expect(hllEstimate(union) / 20_000).toBeCloseTo(1, 1);
  });

  test('is the theta sketch of them all', () => {
    const all = parts.map((keys) => writeTheta(thetaOfKeys(keys, 11)));
    const union = unionOfAll(all, readTheta, (sketches) => thetaUnion(sketches, 11, 'sum'));
    expect(writeTheta(union)).toEqual(writeTheta(thetaOfKeys(parts.flat(), 11)));
    expect(thetaEstimate(union) / 20_000).toBeCloseTo(1, 1);
  });

  test('is a small KLL sketch with ranks within its error', () => {
    const all = parts.map((values) => writeKll(kllOf(200, values), codecs.float));
    const bytes = writeKll(
      unionOfAll(all, readKll, (sketches) => kllUnion(200, sketches)),
      codecs.float,
    );
    const ranking = new Ranking(weightedValues(readKll(bytes)));

    expect(bytes.length).toBeLessThan(3000);
    expect(rowsOf(readKll(bytes))).toBe(20_000);
    for (const fraction of [0, 0.1, 0.5, 0.9, 1]) {
      expect(Math.abs(Number(ranking.discrete(fraction)) / 20_000 - fraction)).toBeLessThan(0.0133);
    }
  });
});

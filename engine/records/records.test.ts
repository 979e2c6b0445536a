import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { decodeValue, encodeValue, fromFrames, toFrames } from './frames.ts';
import { compareKeys, hashKey, spelling } from './keys.ts';

const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withUnicodeString: true, maxDepth: 3 };
const anything = fc.oneof(
  fc.anything(kinds),
  fc.string({ unit: fc.nat(0xffff).map(String.fromCharCode) }),
  fc.uint8Array(),
);

describe('the format of records', () => {
  test.each(['none', 'lz4', 'zstd'])('gives back any values, compressed by %s', async (compression) => {
    const property = fc.property(fc.array(anything, { size: 'medium' }), (records) => {
      expect([...fromFrames(toFrames([records], compression))].flat()).toEqual(records);
    });
    await fc.assert(property, seeded(40));
  });

  test('keeps its bytes, which checkpoints hold', () => {
    const record = ['é', -1, 0.5, 1n, null];
    const bytes = '00' + '00000000' + '0c05' + '0701e9' + '0501' + '06000000000000e03f' + '0a0100000000000000' + '01';
    expect(Buffer.from(encodeValue(record)).toString('hex')).toBe(bytes);
    expect(decodeValue(Buffer.from(bytes, 'hex'))).toEqual(record);
  });

  test('takes `__proto__` for a key like any other', () => {
    const back = decodeValue(encodeValue(JSON.parse('{"__proto__": {"x": 1}}')));
    expect([Object.keys(back), back.x]).toEqual([['__proto__'], undefined]);
  });

  test('refuses a record that holds itself', () => {
    const loop = [];
    loop.push(loop);
    expect(() => encodeValue(loop)).toThrow('holds itself');
  });
});

describe('keys', () => {
  const key = fc.oneof(
    fc.anything({
      ...kinds,
      maxDepth: 1,
      values: [fc.constantFrom(0, -0, 1, NaN, 1n, '1', '', null, true)],
      key: fc.constantFrom('a', 'b'),
    }),
    anything,
  );

  test('are in one total order, with which equality and the hash agree', async () => {
    const property = fc.property(key, key, key, (a, b, c) => {
      expect(Math.sign(compareKeys(a, b)) + Math.sign(compareKeys(b, a))).toBe(0);
      if (compareKeys(a, b) <= 0 && compareKeys(b, c) <= 0) expect(compareKeys(a, c)).toBeLessThanOrEqual(0);
      expect(spelling(a) === spelling(b)).toBe(compareKeys(a, b) === 0);
      expect(hashKey(decodeValue(encodeValue(a)))).toBe(hashKey(a));
    });
    await fc.assert(property, seeded(300));
  });

  test("hash as Java's do", () => {
    expect(['hello', 'polygenelubricants', -7, 2n ** 32n].map(hashKey)).toEqual([99162322, -2147483648, -7, 1]);
  });
});

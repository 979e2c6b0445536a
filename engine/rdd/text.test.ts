import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { linesOf } from './text.ts';

test('slices give each line once, wherever they and the reads are cut', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\n', '\r', '\r\n'), maxLength: 30 });
  const property = fc.property(
    text,
    fc.boolean(),
    fc.integer({ min: 1, max: 12 }),
    fc.integer({ min: 1, max: 9 }),
    (given, marked, sliceBytes, readBytes) => {
      const bytes = Buffer.from(marked && given ? `\ufeff${given}` : given);
      function* read(from) {
        for (let at = from; at < bytes.length; at += readBytes) yield bytes.subarray(at, at + readBytes);
      }
      const lines = [];
      for (let start = 0; start < bytes.length; start += sliceBytes)
        lines.push(...[...linesOf({ url: '/text', start, end: start + sliceBytes }, read)].flat());

      const expected = given.split(/\r\n|\r|\n/);
      expect(lines).toEqual(expected.at(-1) === '' ? expected.slice(0, -1) : expected);
    },
  );
  await fc.assert(property, seeded(1000));
});

test('UTF-16 is refused, and not read as garbage', () => {
  const read = () => [Buffer.from('\ufeffa\nb', 'utf16le')];
  expect(() => [...linesOf({ url: '/text', start: 0, end: Infinity }, read)]).toThrow('is UTF-16');
});

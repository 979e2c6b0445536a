import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../seeded.fixture.ts';
import { bytes, duration, percent, wrapped } from './format.ts';

it('gives sizes in the unit that they round to', () => {
  const sizes = [0, 1023, 1024, 1536, 2 ** 20 - 1, 123.4 * 2 ** 30];
  expect(sizes.map(bytes)).toEqual(['0 B', '1023 B', '1 KiB', '1.5 KiB', '1 MiB', '123 GiB']);
});

it('gives times in the unit that they round to', () => {
  const times = [0, 999, 999.6, 1234, 59_990, 61_000, 3_599_900, 5_400_000];
  expect(times.map(duration)).toEqual(['0 ms', '999 ms', '1 s', '1.23 s', '1 min', '1 min 1 s', '1 h', '1 h 30 min']);
});

it('rounds no share to all or to nothing', () => {
  expect([0, 0.001, 0.5, 0.999, 1].map(percent)).toEqual(['0%', '<1%', '50%', '>99%', '100%']);
});

it('wraps text within its box, and marks whatever it leaves out', () =>
  fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom('a', 'b', 'c', ' '), maxLength: 60, size: 'max' }),
      async (text) => {
        const lines = wrapped(text, 10, 3);
        const kept = lines.join('').replaceAll(' ', '');
        expect(lines.length).toBeLessThanOrEqual(3);
        expect(lines.filter(({ length }) => length > 10)).toEqual([]);
        if (kept.endsWith('…')) expect(text.replaceAll(' ', '').startsWith(kept.slice(0, -1))).toBe(true);
        else expect(kept).toBe(text.replaceAll(' ', ''));
      },
    ),
    seeded(200),
  ));

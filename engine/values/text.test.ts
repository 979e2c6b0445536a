import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { formatDate, formatDateTime } from './calendar.ts';
import { parseDate, parseDateTime } from './datetime-text.ts';
import { formatDecimal, parseDecimal } from './decimal.ts';
import { formatDouble } from './text.ts';

test("dates and times print and parse as JavaScript's own do", () => {
  const dates = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const property = fc.property(dates, (date) => {
    const iso = date.toISOString();
    const [micros, days] = [BigInt(date.getTime()) * 1000n, Math.floor(date.getTime() / 86_400_000)];

    expect(formatDateTime(micros, 'T')).toBe(iso.replace(/Z$/, '').replace(/\.000$|(?<=\.\d+?)0+$/, ''));
    expect([parseDateTime(iso).wallClock, parseDate(iso), formatDate(days)]).toEqual([micros, days, iso.slice(0, 10)]);
  });
  return fc.assert(property, seeded(500));
});

test('a day far beyond the range of Date survives being printed', () => {
  const property = fc.property(
    fc.integer({ min: -(2 ** 31) + 2, max: 2 ** 31 - 2 }),
    (days) => parseDate(formatDate(days)) === days,
  );
  return fc.assert(property, seeded(500));
});

test('a decimal and a double survive being printed', () => {
  const property = fc.property(fc.bigInt(), fc.nat(38), fc.double(), (unscaled, scale, double) => {
    expect(parseDecimal(formatDecimal(unscaled, scale))).toEqual({ unscaled, scale });
    expect(Number(formatDouble(double))).toBe(double);
  });
  return fc.assert(property, seeded(500));
});

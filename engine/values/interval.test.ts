import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { interval, YEAR_MONTH_INTERVAL } from '../plan/types.ts';
import { seeded } from '../seeded.fixture.ts';
import { parseInterval, parseUnits } from './interval-text.ts';
import { formatCalendarInterval, formatInterval, unitSizes } from './interval.ts';
import { formatTime, NANOS_PER_DAY, parseTime } from './time-of-day.ts';

const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const dayTimeUnits = fc.subarray(['day', 'hour', 'minute', 'second'] as const, { minLength: 1, maxLength: 2 });

test('a day-time interval of any units reads back from its text', async () => {
  const roundTrip = fc.property(long, dayTimeUnits, (micros, [start, end = start]) => {
    const type = interval(start, end);
    const amount = end === 'second' ? micros : micros - (micros % unitSizes[end]);
    expect(parseInterval(formatInterval(amount, type), type)).toBe(amount);
  });
  await fc.assert(roundTrip, seeded(300));
});

test('a year-month interval reads back from its text', async () => {
  const roundTrip = fc.property(fc.integer(), (months) => {
    expect(parseInterval(formatInterval(BigInt(months), YEAR_MONTH_INTERVAL), YEAR_MONTH_INTERVAL)).toBe(months);
  });
  await fc.assert(roundTrip, seeded(100));
});

test('a calendar interval reads back from its text', async () => {
  const roundTrip = fc.property(fc.tuple(fc.integer(), fc.integer(), long), (value) => {
    expect(parseUnits(formatCalendarInterval(value)).value).toEqual(value);
  });
  await fc.assert(roundTrip, seeded(200));
});

test('a time reads back from its text', async () => {
  const roundTrip = fc.property(fc.bigInt(0n, NANOS_PER_DAY - 1n), (nanos) => {
    expect(parseTime(formatTime(nanos))).toBe(nanos);
  });
  await fc.assert(roundTrip, seeded(200));
});

test.each([
  ['', 'INPUT_IS_EMPTY'],
  ['3 days 4', 'MISSING_UNIT'],
  ['0.5 hours', 'INVALID_FRACTION'],
  ['2 fortnights', 'INVALID_UNIT'],
  ['999999999 years', 'ARITHMETIC_EXCEPTION'],
])('"%s" is refused as %s', (text, subclass) => {
  expect(() => parseUnits(text)).toThrow(`INVALID_INTERVAL_FORMAT.${subclass}`);
});

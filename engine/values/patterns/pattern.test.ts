import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { present } from '../../errors/error.ts';
import { seeded } from '../../seeded.fixture.ts';
import { findZone, UTC } from '../zone.ts';
import { compileFormatter, compileParser } from './pattern.ts';

const micros = (iso: string) => BigInt(Date.parse(iso)) * 1000n;
const zone = (name: string) => present(findZone(name), name);

test.each([
  ["EEEE d MMMM y 'at' h.mm a", 'Sunday 4 July 2021 at 12.05 AM'],
  ["yy-DDD QQQ ''kk''", "21-185 Q3 '24'"],
  ['SS[ SSSSSSSS]', '08 08900000'],
  ['X xxx O ZZZZ VV', '+0530 +05:30 GMT+5:30 GMT+05:30 Asia/Kolkata'],
])('formats by %s', (pattern, text) => {
  expect(compileFormatter(pattern).timestamp(micros('2021-07-03T18:35:06.089Z'), zone('IST'))).toBe(text);
});

test.each([
  ['yyyyMMdd', '20240229', '2024-02-29T00:00Z'],
  ['yy', '70', '2070-01-01T00:00Z'],
  ['d MMM[ HH:mm]', '5 mAr', '1970-03-05T00:00Z'],
  ['h a XXX', '12 am -01:00', '1970-01-01T01:00Z'],
  ['s.SSS', '1.5', '1970-01-01T00:00:01.500Z'],
  ["VV'T'H", 'Asia/TokyoT9', '1970-01-01T00:00Z'],
])('parses by %s', (pattern, text, iso) => {
  expect(compileParser(pattern).timestamp(text, UTC)).toBe(micros(iso));
});

test.each([
  ['yyyy-MM-dd', '2023-02-29'],
  ['yyyy-MM-dd', '2023-2-1'],
  ['yyyy', '2023 '],
  ['yyyy', '12023'],
  ['MM DDD', '02 001'],
  ['H a', '1 PM'],
  ['X X', '+01 +02'],
])('by %s, "%s" is no datetime', (pattern, text) => {
  expect(compileParser(pattern).parse(text)).toBeUndefined();
});

test.each([
  ['YYYY-MM-dd', 'DATETIME_PATTERN_RECOGNITION'],
  ['yyyy-MM-ddTHH', 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION'],
  ["HH 'h", 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION'],
  ['HH n', 'INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER'],
  ['['.repeat(100_000), 'UNSUPPORTED_FEATURE'],
])('refuses bad pattern %#', (pattern, condition) => {
  expect(() => compileFormatter(pattern)).toThrow(condition);
});

test('reads back any instant that it writes with its offset', async () => {
  const patterns = fc.constantFrom("yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX", 'G y DDD hh mm ss a SSSSSS O');
  const zones = fc.constantFrom('UTC', 'Europe/Dublin', 'Australia/Lord_Howe', '-03:30').map(zone);
  const instants = fc.bigInt({ min: -(2n ** 60n), max: 2n ** 60n });

  const property = fc.asyncProperty(patterns, zones, instants, async (pattern, writtenIn, instant) => {
    const text = compileFormatter(pattern).timestamp(instant, writtenIn);
    expect(compileParser(pattern).timestamp(text, UTC)).toBe(instant);
  });
  await fc.assert(property, seeded(300));
});

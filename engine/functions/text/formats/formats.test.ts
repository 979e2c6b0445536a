import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { BIGINT, DOUBLE, STRING } from '../../../plan/types.ts';
import { seeded } from '../../../seeded.fixture.ts';
import { formatWith, parseDecimalFormat } from './decimal-format.ts';
import { parsePicture, readNumber, writeNumber } from './number-picture.ts';
import { printf } from './printf.ts';
import { parseUri } from './uri.ts';

describe('number formats', () => {
  test('read back what they write', async () => {
    const pictures = fc.constantFrom('S0,000.00', '0000.00MI', '$0G000D99S').map(parsePicture);
    await fc.assert(
      fc.property(pictures, fc.bigInt(-999_999n, 999_999n), (picture, unscaled) =>
        expect(readNumber(writeNumber(unscaled, 2, picture).trimEnd(), picture)).toBe(unscaled),
      ),
      seeded(200),
    );
  });

  test('group whole numbers as Intl does', async () => {
    const format = parseDecimalFormat('#,##0');
    await fc.assert(
      fc.property(fc.bigInt(), (unscaled) =>
        expect(formatWith({ unscaled, scale: 0 }, format)).toBe(unscaled.toLocaleString('en-US')),
      ),
      seeded(100),
    );
  });

  test('round a tie to even, and a double by its exact value', () => {
    const format = parseDecimalFormat('0.00');
    expect([0.125, 0.375, 1.005].map((value) => formatWith(value, format))).toEqual(['0.12', '0.38', '1.00']);
  });
});

describe('printf', () => {
  test('rounds the digits that a double prints as', () => expect(printf('%.2f', [1.005], [DOUBLE])).toBe('1.01'));

  test('takes arguments by position', () =>
    expect(printf('%2$s %1$,d %<x %s', [4096n, 'a'], [BIGINT, STRING])).toBe('a 4,096 1000 4096'));

  test.each(['%', '%q', '%d', '%s %s', '%-s', '%05s'])('rejects %s for one string', (format) =>
    expect(() => printf(format, ['a'], [STRING])).toThrow('INVALID_FORMAT_STRING'),
  );

  test('refuses a width that would fill the memory', () =>
    expect(() => printf('%999999999s', ['a'], [STRING])).toThrow('UNSUPPORTED_FEATURE'));
});

describe('URIs', () => {
  test('have no host when the authority is no host name', () => {
    expect(parseUri('http://a_b/c')).toMatchObject({ authority: 'a_b', path: '/c' });
    expect(parseUri('http://a_b/c')?.host).toBeUndefined();
  });

  test.each(['a b', 'http://', ':a', 'http://a/%2', 'a#b#c'])('exclude %s', (text) =>
    expect(parseUri(text)).toBeUndefined(),
  );
});

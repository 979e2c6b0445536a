import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../seeded.fixture.ts';
import { type CodePoints, complement, intersection, union } from './code-points.ts';
import { matcherOf } from './matcher.ts';
import { parsePattern } from './parse.ts';
import { forKernel } from './re2.ts';
import { parseReplacement } from './replacement.ts';

const found = (source: string, text: string) =>
  matcherOf(source)
    .all(text)
    .map(([whole]) => whole);

describe("Java's regular expressions", () => {
  test.each([
    ['a$', 'a\r\n', ['a']],
    ['\\s', '\u00a0 ', [' ']],
    ['(?i)é', 'É', []],
    ['(?iu)é', 'É', ['É']],
    ['a(?i)b|c', 'aB C A', ['aB', 'C']],
    ['[a-f&&[^bc]]+', 'abcde', ['a', 'de']],
    ['a*+a', 'aaa', []],
    ['\\Q(.)\\E', 'x(.)', ['(.)']],
    ['(?x) a b # note', 'ab', ['ab']],
    ['(?<twice>.)\\k<twice>', 'abbc', ['bb']],
    ['\\bt', 'été t', ['t']],
  ])('finds %s in %j', (source, text, expected) => expect(found(source, text)).toEqual(expected));

  test.each(['(', 'a)', '[a', '*a', 'a{', 'a{2,1}', '[z-a]', '\\y', '\\', '(?l)', '\\k<none>'])(
    'rejects %s',
    (source) => expect(() => matcherOf(source)).toThrow('INVALID_PARAMETER_VALUE.PATTERN'),
  );

  test.each(['(a)?\\1', '(?i)(a)\\1', '\\G', '\\p{InGreek}', '(?<=a++)b', '('.repeat(5000)])(
    'refuses what it cannot make the same (%#)',
    (source) => expect(() => matcherOf(source)).toThrow('UNSUPPORTED_FEATURE'),
  );

  test('gives the kernel the usual patterns, and none that it would reject or misread', () => {
    const inKernel = (source: string) => forKernel(parsePattern(source)) !== undefined;
    expect(['^\\w+@(\\p{L}+)\\.com$', '(?i)\\bab*?'].map(inKernel)).toEqual([true, true]);
    expect(['(?=a)', '(a*)*', '(a{100}){100}', '(?m)^a'].some(inKernel)).toBe(false);
  });

  test('reads as many digits of a replacement as name a group', () => {
    const pattern = parsePattern('(?<first>a)');
    expect(parseReplacement('$10\\$${first}', pattern)).toEqual([1, '0', '$', 1]);
    expect(parseReplacement('$2', pattern)).toBeUndefined();
  });

  test('matches any quoted text with itself', async () => {
    const texts = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !text.includes('\\E'));
    await fc.assert(
      fc.property(texts, (text) => expect(found(`\\Q${text}\\E`, text)).toEqual([text])),
      seeded(100),
    );
  });

  test('combines classes as sets', async () => {
    const range = fc.tuple(fc.nat(30), fc.nat(5)).map(([first, more]): CodePoints => [[first, first + more]]);
    const sets = fc.array(range).map(union);
    const has = (set: CodePoints, code: number) => set.some(([first, last]) => first <= code && code <= last);
    await fc.assert(
      fc.property(sets, sets, fc.nat(36), (a, b, code) =>
        expect(has(intersection([a, complement(b)]), code)).toBe(has(a, code) && !has(b, code)),
      ),
      seeded(200),
    );
  });
});

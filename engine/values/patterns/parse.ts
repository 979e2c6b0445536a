/** Reads the fields of a datetime by a pattern, as Java's strict parser does: from left to right, never going back. */
import type { Zone } from '../zone.ts';
import { readZone } from './read-zone.ts';
import type { Run, Token } from './syntax.ts';
import { wordsOf } from './words.ts';

export interface Fields {
  /** By the letter of the pattern. `S` is in nanoseconds. */
  readonly numbers: Record<string, number>;
  zone?: Zone;
  offset?: Zone;
}

/** Gives the place after what it read, or nothing if the text does not fit. */
type Reader = (text: string, from: number, fields: Fields) => number | undefined;

interface Digits {
  readonly fewest: number;
  readonly most: number;
  /** With `wide`, a number of more than the fewest digits must have a sign, and only such a one may have a plus. */
  readonly sign?: 'minus' | 'wide';
}

const LONGEST_NUMBER = 19;

/** A field that is given twice must be the same both times. */
function store(fields: Fields, letter: string, value: number): boolean {
  return (fields.numbers[letter === 'L' ? 'M' : letter] ??= value) === value;
}

function digitsOf(token: Token | undefined): Digits | undefined {
  if (token?.kind !== 'run' || wordsOf(token) || 'VzXxZO'.includes(token.letter)) return undefined;

  const { letter, count } = token;
  if (letter === 'S') return { fewest: 1, most: count };
  if (letter === 'D' && count === 2) return { fewest: 2, most: 3 };
  if (count === 1 || (letter === 'y' && count > 2)) {
    return { fewest: count, most: LONGEST_NUMBER, sign: count < 4 ? 'minus' : 'wide' };
  }
  return { fewest: count, most: count };
}

/** The digits that a number leaves for the fields of fixed width right after it, as in `yyyyMMdd`. */
function reservedDigits(following: readonly Token[]): number {
  let reserved = 0;
  for (const digits of following.map(digitsOf)) {
    if (!digits || digits.fewest !== digits.most) return digits ? 0 : reserved;
    reserved += digits.most;
  }
  return reserved;
}

function countDigits(text: string, from: number, most: number): number {
  let count = 0;
  while (count < most && text.charAt(from + count) >= '0' && text.charAt(from + count) <= '9') count++;
  return count;
}

function valueOf(digits: string, { letter, count }: Run): number {
  if (letter === 'S') return Number(digits.padEnd(9, '0'));
  return Number(digits) + (letter === 'y' && count === 2 ? 2000 : 0);
}

function numberReader(run: Run, { fewest, most, sign: style }: Digits, reserved: number): Reader {
  return (text, from, fields) => {
    const negative = style !== undefined && text[from] === '-';
    const positive = style === 'wide' && text[from] === '+';
    const start = negative || positive ? from + 1 : from;
    const available = countDigits(text, start, most + reserved);
    if (available < fewest) return undefined;

    const length = Math.max(fewest, available - reserved);
    const value = valueOf(text.slice(start, start + length), run);
    const signFits = negative ? value !== 0 : style !== 'wide' || positive === length > fewest;
    return signFits && store(fields, run.letter, negative ? -value : value) ? start + length : undefined;
  };
}

function textReader(expected: string): Reader {
  const lower = expected.toLowerCase();
  return (text, from) => {
    const end = from + expected.length;
    return text.startsWith(expected, from) || text.slice(from, end).toLowerCase() === lower ? end : undefined;
  };
}

function wordReader(letter: string, first: number, words: readonly string[]): Reader {
  const readers = words.map(textReader);
  return (text, from, fields) => {
    for (const [index, read] of readers.entries()) {
      const end = read(text, from, fields);
      if (end !== undefined) return store(fields, letter, first + index) ? end : undefined;
    }
    return undefined;
  };
}

function zoneReader(run: Run): Reader {
  return (text, from, fields) => {
    const found = readZone(text, from, run);
    if (!found) return undefined;

    if ('Vz'.includes(run.letter)) fields.zone = found.zone;
    else if ((fields.offset ??= found.zone)(0n) !== found.zone(0n)) return undefined;
    return from + found.length;
  };
}

function optionalReader(read: Reader): Reader {
  return (text, from, fields) => {
    const attempt = { ...fields, numbers: { ...fields.numbers } };
    const end = read(text, from, attempt);
    if (end !== undefined) Object.assign(fields, attempt);
    return end ?? from;
  };
}

function readerOf(tokens: readonly Token[]): Reader {
  const readers = tokens.map((token, index): Reader => {
    if (token.kind === 'text') return textReader(token.text);
    if (token.kind === 'optional') return optionalReader(readerOf(token.tokens));

    const [spelling, digits] = [wordsOf(token), digitsOf(token)];
    if (spelling) return wordReader(token.letter, spelling.first, spelling.words);
    if (!digits) return zoneReader(token);
    return numberReader(token, digits, token.letter === 'S' ? 0 : reservedDigits(tokens.slice(index + 1)));
  });
  return (text, from, fields) =>
    readers.reduce<number | undefined>((at, read) => (at === undefined ? at : read(text, at, fields)), from);
}

export function fieldReaderOf(tokens: readonly Token[]): (text: string) => Fields | undefined {
  const read = readerOf(tokens);
  return (text) => {
    const fields: Fields = { numbers: {} };
    return read(text, 0, fields) === text.length ? fields : undefined;
  };
}

/** Reads a datetime pattern: Java's letters, less those that Spark refuses. */
import { RingsideError, unsupported } from '../../errors/error.ts';

export type Purpose = 'format' | 'parse';

/** A run of one letter, such as `yyyy`. */
export interface Run {
  readonly kind: 'run';
  readonly letter: string;
  readonly count: number;
}

export type Token =
  | Run
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'optional'; readonly tokens: readonly Token[] };

const LONGEST_PATTERN = 1000;

const upTo = (most: number) => Array.from({ length: most }, (_unused, index) => index + 1);

/** How many times each letter may be repeated. */
const counts: Readonly<Record<string, readonly number[]>> = {
  ...Object.fromEntries(['G', 'M', 'L', 'E', 'Q', 'q', 'z'].map((letter) => [letter, upTo(4)])),
  ...Object.fromEntries(['d', 'H', 'h', 'K', 'k', 'm', 's'].map((letter) => [letter, upTo(2)])),
  ...Object.fromEntries(['X', 'x', 'Z'].map((letter) => [letter, upTo(5)])),
  y: upTo(6),
  D: upTo(3),
  S: upTo(9),
  F: [1],
  a: [1],
  V: [2],
  O: [1, 4],
};

function unquoted(pattern: string): string {
  return pattern.replace(/'[^']*'?/g, ' ');
}

/** A pattern that Spark 2 took has a condition of its own, whatever is wrong with it now. */
function invalid(pattern: string, condition: string, problem: string): RingsideError {
  const quotesClose = pattern.split("'").length % 2 === 1;
  const onceValid = quotesClose && !/[AbBcCefgiIjJlnNoOpPqQrRtTUvVx]|X{4}/.test(unquoted(pattern));
  return new RingsideError(
    onceValid ? 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION' : condition,
    `The datetime pattern '${pattern}' is not valid: ${problem}.`,
  );
}

function malformed(pattern: string, problem: string): RingsideError {
  return invalid(pattern, 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION', problem);
}

function checkLetters(pattern: string, purpose: Purpose): void {
  const letters = unquoted(pattern);
  const refuse = (banned: RegExp, condition: string, problem: string) => {
    const [found] = banned.exec(letters) ?? [];
    if (found !== undefined) throw invalid(pattern, condition, `'${found}' ${problem}`);
  };
  const weekBased = 'is based on weeks, for which there is extract()';
  refuse(/[YWwuec]/, 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN', weekBased);
  refuse(/[ABnNp]/, 'INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER', 'is not allowed');
  if (purpose === 'parse') refuse(/[EFQq]/, 'INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER', 'is only for formatting');
  refuse(/([GMLEQq])\1{4}|y{7}/, 'INVALID_DATETIME_PATTERN.LENGTH', 'has too many letters');
}

function runOf(piece: string, pattern: string): Run {
  const [letter, count] = [piece.charAt(0), piece.length];
  if (letter === 'v' || letter === 'g') throw unsupported(`The letter '${letter}' in a datetime pattern`);
  if (!counts[letter]?.includes(count)) throw malformed(pattern, `'${piece}' means nothing; put text in single quotes`);
  return { kind: 'run', letter, count };
}

function tokenOf(piece: string, pattern: string): Token {
  if (/^[A-Za-z]/.test(piece)) return runOf(piece, pattern);
  if (piece === "'") throw malformed(pattern, 'a quote is not closed');
  if (/^[#{}]/.test(piece)) throw malformed(pattern, `'${piece}' is reserved`);

  const text = piece.startsWith("'") ? piece.slice(1, -1).replaceAll("''", "'") || "'" : piece;
  return { kind: 'text', text };
}

/** Throws Spark's error for a pattern that is not valid. */
export function readPattern(pattern: string, purpose: Purpose): Token[] {
  if (pattern.length > LONGEST_PATTERN) throw unsupported(`A datetime pattern of over ${LONGEST_PATTERN} characters`);
  checkLetters(pattern, purpose);

  const pieces = pattern.match(/([A-Za-z])\1*|'(?:[^']|'')*'|./gsu) ?? [];
  const section = (optional: boolean): Token[] => {
    const tokens: Token[] = [];
    for (let piece = pieces.shift(); piece !== undefined; piece = pieces.shift()) {
      if (piece === ']' && optional) break;
      if (piece === ']') throw malformed(pattern, "a ']' closes nothing");
      tokens.push(piece === '[' ? { kind: 'optional', tokens: section(true) } : tokenOf(piece, pattern));
    }
    return tokens;
  };
  return section(false);
}

/** Whether any of `letters` is used, in an optional section or not. */
export function uses(tokens: readonly Token[], letters: string): boolean {
  return tokens.some((token) =>
    token.kind === 'optional' ? uses(token.tokens, letters) : token.kind === 'run' && letters.includes(token.letter),
  );
}

/** Where the values of a JSON file start and end, by their brackets alone. */
import type { JsonSyntax } from '../../../values/json/parse.ts';
import { BACKSLASH, CR, LF, lineEnd, QUOTE, SPACE } from '../records/lines.ts';

export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const [APOSTROPHE, STAR, COMMA, SLASH] = [0x27, 0x2a, 0x2c, 0x2f];

export interface ValueSpan {
  readonly start: number;
  readonly end: number;
  readonly depth: number;
  /** Whether the bytes end within it. */
  readonly isOpen: boolean;
}

export interface Values {
  readonly spans: ValueSpan[];
  /** How many more of the arrays around the values were opened than closed. */
  readonly openArrays: number;
}

/** A string that is not closed ends with its line, so that a stray quote harms one record. */
function pastString(bytes: Buffer, start: number, end: number, syntax: JsonSyntax): number {
  const quote = bytes[start];
  for (let at = start + 1; at < end; at++) {
    const byte = bytes[at];
    if (byte === quote) return at + 1;
    if (byte === BACKSLASH) at++;
    else if ((byte === LF || byte === CR) && !syntax.allowUnquotedControlChars) return at;
  }
  return end + 1;
}

/** `start` itself if no comment is there. */
function pastComment(bytes: Buffer, start: number, end: number, { allowComments }: JsonSyntax): number {
  if (!allowComments || bytes[start] !== SLASH) return start;
  if (bytes[start + 1] === SLASH) return lineEnd(bytes, start);
  if (bytes[start + 1] !== STAR) return start;
  const close = bytes.subarray(0, end).indexOf('*/', start + 2);
  return close < 0 ? end + 1 : close + 2;
}

function spanAt(bytes: Buffer, start: number, end: number, syntax: JsonSyntax): ValueSpan {
  let [at, depth, deepest] = [start, 0, 0];
  while (at < end) {
    const byte = bytes[at] ?? 0;
    const endsWord = byte <= SPACE || byte === COMMA || byte === CLOSE_ARRAY || byte === OPEN_OBJECT;
    if (depth === 0 && at > start && endsWord) break;

    if (byte === QUOTE || (byte === APOSTROPHE && syntax.allowSingleQuotes)) at = pastString(bytes, at, end, syntax);
    else if (byte === SLASH) at = Math.max(at + 1, pastComment(bytes, at, end, syntax));
    else {
      at++;
      if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) deepest = Math.max(deepest, ++depth);
      else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth <= 0) break;
    }
  }
  return { start, end: Math.min(at, end), depth: deepest, isOpen: depth > 0 || at > end };
}

/** The values that stand by themselves or in arrays that do. Each is meant to be an object, and a record. */
export function valuesIn(bytes: Buffer, start: number, end: number, syntax: JsonSyntax): Values {
  const spans: ValueSpan[] = [];
  let openArrays = 0;

  for (let at = start; at < end;) {
    const byte = bytes[at] ?? 0;
    const past = pastComment(bytes, at, end, syntax);
    if (past > at && past <= end) at = past;
    else if (byte <= SPACE || byte === COMMA || byte === OPEN_ARRAY || byte === CLOSE_ARRAY) {
      openArrays += Number(byte === OPEN_ARRAY) - Number(byte === CLOSE_ARRAY);
      at++;
    } else {
      const span = spanAt(bytes, at, end, syntax);
      spans.push(span);
      at = span.end;
    }
  }
  return { spans, openArrays };
}

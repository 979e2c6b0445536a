/** Lines in bytes. One ends with LF, CR LF or CR. */
export const [TAB, LF, CR, SPACE, QUOTE, BACKSLASH] = [0x09, 0x0a, 0x0d, 0x20, 0x22, 0x5c];

/** A record's bytes are from `start` up to `end`, and the next starts at `next`. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly next: number;
}

export function lineEnd(bytes: Buffer, from: number): number {
  let at = from;
  for (const { length } = bytes; at < length; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR) break;
  }
  return at;
}

export function pastLineEnd(bytes: Buffer, end: number): number {
  return Math.min(bytes.length, end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
}

export function* lineSpans(bytes: Buffer): Generator<Span> {
  for (let start = 0; start < bytes.length;) {
    const end = lineEnd(bytes, start);
    const next = pastLineEnd(bytes, end);
    yield { start, end, next };
    start = next;
  }
}

/** How many bytes are in whole lines. A CR at the very end may be half of a line end. */
export function wholeLines(bytes: Buffer): number {
  const afterFeed = bytes.lastIndexOf(LF) + 1;
  return afterFeed + bytes.subarray(afterFeed, -1).lastIndexOf(CR) + 1;
}

/** Where the second line starts, if it does within these bytes. */
export function secondLine(bytes: Buffer): number | undefined {
  const end = lineEnd(bytes, 0);
  return end + 1 < bytes.length ? pastLineEnd(bytes, end) : undefined;
}

export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = -1; (at = bytes.indexOf(LF, at + 1)) >= 0;) count++;
  for (let at = -1; (at = bytes.indexOf(CR, at + 1)) >= 0;) if (bytes[at + 1] !== LF) count++;
  return count;
}

export function isBlankSpan(bytes: Buffer, { start, end }: Span): boolean {
  for (let at = start; at < end; at++) if ((bytes[at] ?? 0) > SPACE) return false;
  return true;
}

export const byLines = { whole: wholeLines, resume: secondLine };

/** Between text files and records. */
import { isAscii } from 'node:buffer';

import { RingsideError } from '../errors/error.ts';
import type { Chunks } from '../records/frames.ts';

/** The lines that start from `start` up to `end`. A file that cannot be split has no end. */
export interface FileSlice {
  readonly url: string;
  readonly bytes: number;
  readonly version: string;
  readonly start: number;
  readonly end: number;
}

const [CR, LF] = [13, 10];
const LONGEST_LINE_BYTES = 128 * 2 ** 20;

function checkUtf8(start: Buffer, url: string): void {
  if (start.length >= 2 && [0xfffe, 0xfeff].includes(start.readUInt16BE()))
    throw new RingsideError(
      'UNSUPPORTED_FEATURE',
      `${url} is UTF-16, and textFile reads UTF-8. Use spark.read.textFile.`,
    );
}

/** Runs of bytes that each end with a line. A last CR waits, since an LF may follow it. */
function* wholeLines(chunks: Iterable<Buffer>, url: string): Generator<Buffer> {
  let [waiting, waitingBytes]: [Buffer[], number] = [[], 0];
  for (const chunk of chunks) {
    const end = 1 + Math.max(chunk.lastIndexOf(LF), chunk.subarray(0, -1).lastIndexOf(CR));
    if (end > 0) {
      yield Buffer.concat([...waiting, chunk.subarray(0, end)]);
      [waiting, waitingBytes] = [[], 0];
    }
    waiting.push(chunk.subarray(end));
    if ((waitingBytes += chunk.length - end) > LONGEST_LINE_BYTES)
      throw new RingsideError('LINE_TOO_LONG', `${url} has a line of over ${LONGEST_LINE_BYTES} bytes.`);
  }
  if (waitingBytes > 0) yield Buffer.concat(waiting);
}

/**
 * A line ends with LF, CRLF or CR. Reading starts a byte early and skips a line, which the slice before has. Each line is
 * decoded by itself: a substring would keep all of its neighbours alive.
 */
export function* linesOf({ url, start, end }: FileSlice, read: (from: number) => Iterable<Buffer>): Chunks<string> {
  let position = Math.max(0, start - 1);
  let skips = start > 0;

  for (const bytes of wholeLines(read(position), url)) {
    const encoding = isAscii(bytes) ? 'latin1' : 'utf8';
    const text = bytes.toString('latin1');
    const next = (mark: string, from: number) => text.indexOf(mark, from) >>> 0;
    const lines: string[] = [];

    for (let [at, cr, lf] = [0, -1, -1]; at < bytes.length && position + at < end;) {
      if (cr < at) cr = next('\r', at);
      if (lf < at) lf = next('\n', at);
      const stop = Math.min(cr, lf, bytes.length);
      if (!skips) lines.push(bytes.toString(encoding, at, stop));
      skips = false;
      at = stop + (cr === stop && lf === stop + 1 ? 2 : 1);
    }
    if (position === 0 && lines[0] !== undefined && start === 0) {
      checkUtf8(bytes, url);
      lines[0] = lines[0].replace(/^\ufeff/, '');
    }
    yield lines;
    if ((position += bytes.length) >= end) return;
  }
}

function jsonOf(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return (JSON as JSON & { rawJSON(text: string): unknown }).rawJSON(String(value));
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

/** An array or a plain object is JSON. All else, such as an object with a `toString` of its own, is what `String` gives. */
export function textOf(record: unknown): string {
  if (record instanceof Date) return record.toISOString();
  if (typeof record !== 'object' || record === null) return String(record);
  const { toString } = record as { toString?: () => string };
  const speaks = toString !== undefined && toString !== Object.prototype.toString && !Array.isArray(record);
  return speaks ? toString.call(record) : JSON.stringify(record, jsonOf);
}

/** Text in any encoding, to UTF-8 and back. */
import { isUtf8 } from 'node:buffer';

import type { ValueKind } from '../../../config/setting.ts';
import { RingsideError } from '../../../errors/error.ts';
import { contentError, shown, unreadable } from '../content-errors.ts';
import { asBuffer, type Blocks } from './reader.ts';

export const UTF_8 = 'utf-8';
export const UTF_8_MARK = Buffer.of(0xef, 0xbb, 0xbf);

export const encodingKind: ValueKind<string> = {
  expected: 'the name of an encoding, such as UTF-8 or windows-1252',
  parse: (name) =>
    name
      .trim()
      .toLowerCase()
      .replace(/^utf8$/, UTF_8) || undefined,
};

const marks = { '0000feff': 'utf-32be', fffe0000: 'utf-32le', feff: 'utf-16be', fffe: 'utf-16le', efbbbf: UTF_8 };

const otherFormats: readonly [RegExp, string][] = [
  [/^PAR1[\0-\x20]/, 'it is Parquet'],
  // eslint-disable-next-line no-control-regex
  [/^Obj\x01/, 'it is Avro'],
  [/^ARROW1\0/, 'it is Arrow IPC'],
  // eslint-disable-next-line no-control-regex
  [/^PK\x03\x04/, 'it is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV'],
  [/^\xd0\xcf.\xe0/, 'it is an Excel workbook. Save the sheet as CSV'],
  [/^\xfd7zXZ/, 'it is compressed with xz, which is not supported'],
];

async function library(encoding: string) {
  const iconv = (await import('iconv-lite')).default;
  if (iconv.encodingExists(encoding)) return iconv;
  throw new RingsideError(
    'INVALID_OPTION',
    `Option encoding takes ${encodingKind.expected}, not "${String(encoding)}".`,
  );
}

/** By a byte-order mark, or by the zeros that UTF-16 has in every other byte of Latin text. */
export function encodingOf(url: string, start: Buffer): string {
  const opening = start.toString('hex', 0, 4);
  const marked = Object.entries(marks).find(([mark]) => opening.startsWith(mark))?.[1];
  if (marked) return marked;

  const [, problem] = otherFormats.find(([signature]) => signature.test(start.toString('latin1', 0, 8))) ?? [];
  if (problem) throw unreadable(url, `it is not text: ${problem}`);

  const sample = start.subarray(0, 512);
  if (!sample.includes(0)) return UTF_8;
  const zeros = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const isZeroAt = (parity: number) => zeros(parity) > sample.length / 8 && zeros(1 - parity) < zeros(parity) / 4;
  return isZeroAt(1) ? 'utf-16le' : isZeroAt(0) ? 'utf-16be' : UTF_8;
}

export async function* toUtf8(blocks: Blocks, encoding: string): Blocks {
  const decoder = (await library(encoding)).getDecoder(encoding);
  for await (const block of blocks) yield Buffer.from(decoder.write(asBuffer(block)));
  yield Buffer.from(decoder.end() ?? '');
}

/** Refuses a character that the encoding lacks, where the library would write a question mark. */
export async function* fromUtf8(blocks: Blocks, encoding: string): Blocks {
  const iconv = await library(encoding);
  const [encoder, decoder] = [iconv.getEncoder(encoding), new TextDecoder(UTF_8, { ignoreBOM: true })];
  const survives = (text: string) => iconv.decode(iconv.encode(text, encoding), encoding) === text;

  for await (const block of blocks) {
    const text = decoder.decode(block, { stream: true });
    const lost =
      encoding.startsWith('utf') || survives(text) ? undefined : Array.from(text).find((one) => !survives(one));
    if (lost) throw contentError('CANNOT_WRITE_VALUE', { problem: `${encoding} has no character ${shown(lost)}` });
    yield encoder.write(text);
  }
  yield encoder.end() ?? Buffer.alloc(0);
}

/**
 * Makes whole lines valid UTF-8. One that is not is read in `encoding`, and `noted` is given how many lines come before it.
 * Going by lines suits a file that was added to on two systems.
 */
export async function mended(bytes: Buffer, encoding: string, noted?: (linesBefore: number) => void): Promise<Buffer> {
  if (isUtf8(bytes)) return bytes;

  const iconv = await library(encoding);
  const lines = bytes.toString('latin1').split(/(?<=\n|\r(?!\n))/);
  return Buffer.concat(
    lines.map((line, index) => {
      const stored = Buffer.from(line, 'latin1');
      if (isUtf8(stored)) return stored;
      noted?.(index);
      return Buffer.from(iconv.decode(stored, encoding));
    }),
  );
}

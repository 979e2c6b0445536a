/** What the start of a CSV file says about how to read all of it. */
import { open } from 'node:fs/promises';
import { constants, gunzipSync } from 'node:zlib';

import { parse } from 'csv-parse/sync';

import { messageOf } from '../../errors/error.ts';
import type { CsvDialect, CsvFile } from '../../kernel/files.ts';
import { fileError } from './errors.ts';

const HEAD_BYTES = 256 * 1024;
const DELIMITERS = [',', ';', '\t'];

export type CsvChoices = Partial<CsvDialect> & { readonly encoding?: CsvFile['encoding'] | undefined };

function malformed(path: string, problem: string): Error {
  return fileError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', { path, problem });
}

async function headBytes(path: string): Promise<Buffer> {
  try {
    await using file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    const stored = buffer.subarray(0, bytesRead);
    return path.endsWith('.gz')
      ? gunzipSync(stored.subarray(0, HEAD_BYTES / 8), { finishFlush: constants.Z_SYNC_FLUSH })
      : stored;
  } catch (error) {
    throw fileError('FAILED_FILE_ACCESS', { reason: `Cannot read ${path}: ${messageOf(error)}` });
  }
}

function decoded(path: string, bytes: Buffer, chosen: CsvChoices['encoding']) {
  const mark = bytes.subarray(0, 2).toString('hex');
  if (mark === 'feff') throw malformed(path, 'it is in big-endian UTF-16, which is not supported; save it as UTF-8');

  const encoding = chosen ?? (mark === 'fffe' ? 'utf-16' : 'utf-8');
  const text = bytes.toString(encoding === 'utf-16' ? 'utf16le' : encoding === 'utf-8' ? 'utf8' : 'latin1');
  if (text.slice(0, 1024).includes('\0'))
    throw malformed(path, `it is not text in ${encoding}; set the option encoding`);
  return { encoding, text: text.replace(/^\ufeff/, '') };
}

function firstRecord(text: string, { delimiter, quote, escape }: CsvDialect): string[] | undefined {
  try {
    return (
      parse(text, { delimiter, quote: quote || false, escape, to: 1, relax_quotes: true, skip_empty_lines: true })[0] ??
      []
    );
  } catch {
    return undefined;
  }
}

/** Spark's writer puts a backslash before a quote within a value, and nearly every other doubles it. */
function escapeIn(text: string, quote: string): string {
  const after = text.split(`\\${quote}`).slice(1);
  return quote !== '' && after.some((rest) => /^[^,;\t\r\n]/.test(rest)) ? '\\' : quote;
}

/** Where no option says otherwise, the delimiter is the first of comma, semicolon and tab that divides the first record. */
export async function inspectCsv(path: string, choices: CsvChoices): Promise<{ file: CsvFile; first: string[] }> {
  const { encoding, text } = decoded(path, await headBytes(path), choices.encoding);
  const { quote = '"', escape = escapeIn(text, quote), header = false, nullValue = '' } = choices;

  const dialectWith = (delimiter: string) => ({ delimiter, quote, escape, header, nullValue });
  const divides = (delimiter: string) => (firstRecord(text, dialectWith(delimiter))?.length ?? 0) > 1;
  const dialect = dialectWith(choices.delimiter ?? DELIMITERS.find(divides) ?? ',');

  const first = firstRecord(text, dialect);
  if (!first) throw malformed(path, `its first record has an unclosed quote, or is longer than ${HEAD_BYTES} bytes`);

  const blankLines = /^[\r\n]*/.exec(text)?.[0].match(/\r\n|\r|\n/g)?.length ?? 0;
  return { file: { path, encoding, dialect, blankLines }, first };
}

import { errorTable } from '../../errors/error.ts';

/** What can be wrong inside a file. A `place` is the file, with the line where there is one. */
export const contentError = errorTable({
  'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION': (p: { place: string; problem: string }) =>
    `In ${p.place}, ${p.problem}.`,
  AMBIGUOUS_VALUE_IN_FILE: (p: { place: string; problem: string }) => `In ${p.place}, ${p.problem}.`,
  'FAILED_READ_FILE.NO_HINT': (p: { url: string; problem: string }) => `Cannot read ${p.url}: ${p.problem}.`,
  'FAILED_READ_FILE.COLUMN_DATA_TYPE_MISMATCH': (p: { url: string; name: string; wanted: string; stored: string }) =>
    `The schema has \`${p.name}\` as ${p.wanted}, but in ${p.url} it is ${p.stored}.`,
  'FILE_LIMIT_EXCEEDED.RECORD_LENGTH': (p: { place: string; limit: number }) =>
    `The record in ${p.place} is longer than ${p.limit} bytes, or has a quote or a bracket that is never closed. ` +
    'The limit is spark.ringside.files.maxRecordBytes.',
  'FILE_LIMIT_EXCEEDED.DECOMPRESSED_SIZE': (p: { url: string; ratio: number }) =>
    `${p.url} grows to more than ${p.ratio} times its stored size. The limit is spark.ringside.files.maxCompressionRatio.`,
  'FILE_LIMIT_EXCEEDED.NESTING': (p: { place: string; limit: number }) =>
    `The values in ${p.place} are nested more than ${p.limit} deep.`,
  'FILE_LIMIT_EXCEEDED.COLUMNS': (p: { place: string; limit: number }) =>
    `There are more than ${p.limit} columns in ${p.place}.`,
  CANNOT_MERGE_SCHEMAS: (p: { first: string; other: string; problem: string }) =>
    `${p.first} and ${p.other} have different columns: ${p.problem}.`,
  CANNOT_WRITE_VALUE: (p: { problem: string }) => `${p.problem}.`,
});

/** Spark's default for CSV, which here holds for all that is inferred. */
export const MAX_COLUMNS = 20_480;
export const MAX_NESTING = 100;

export function unreadable(url: string, problem: string): Error {
  return contentError('FAILED_READ_FILE.NO_HINT', { url, problem });
}

/** A value as a message shows it. */
export function shown(text: string): string {
  return `'${(text.length > 60 ? `${text.slice(0, 60)}...` : text).replace(/\p{Cc}/gu, ' ')}'`;
}

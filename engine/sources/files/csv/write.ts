import { timeZoneOf } from '../../../config/session.ts';
import { type Field, STRING } from '../../../plan/types.ts';
import { csvWriter } from '../../../values/csv/write.ts';
import { trimBlanks } from '../../../values/documents/numbers.ts';
import type { Value } from '../../../values/value.ts';
import type { TaskRows } from '../../source.ts';
import type { TaskFormatContext } from '../format.ts';
import { parseOptions } from '../options.ts';
import { type Lines, storageOptions, type TextWrite, writeByKernel, writeLines } from '../records/writing.ts';
import { type WriteOptions, writeOptions } from './options.ts';

const kernelOptions = new Set([
  ...Object.keys(storageOptions).filter((name) => name !== 'lineSep'),
  ...['header', 'sep', 'delimiter', 'quote', 'escape', 'nullValue', 'timeZone'],
]);

/** A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first. */
function withoutFormula(text: string): string {
  return /^(?:\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r])/.test(text) ? `'${text}` : text;
}

function linesOf(fields: readonly Field[], options: WriteOptions): Lines {
  const exact = { ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false, ...options, keepsMicros: true };
  const { quote = '"' } = options;
  const texts = fields.map((field) => ({ ...field, type: STRING }));
  const [write, writeNames] = [csvWriter(fields, exact), csvWriter(texts, options)];
  const safe = (row: readonly Value[]) =>
    options.escapeFormulas ? row.map((value) => (typeof value === 'string' ? withoutFormula(value) : value)) : row;

  return {
    fields,
    header: options.header ? writeNames(safe(fields.map(({ name }) => name))) : undefined,
    line(row) {
      // No reader takes a blank line for a row.
      const line = write(safe(row)) ?? '';
      return fields.length === 1 && trimBlanks(line) === '' ? quote + line + quote : line;
    },
  };
}

export function writeCsv(
  { options: given, fields }: TextWrite,
  rows: TaskRows,
  path: string,
  context: TaskFormatContext,
) {
  const options = parseOptions(given, writeOptions, 'Writing CSV');
  const { delimiter = ',', sep = delimiter, quote = '"', escape = '\\', header = false, nullValue = '' } = options;
  const isForKernel =
    fields.length > 1 &&
    Object.keys(options).every((name) => kernelOptions.has(name)) &&
    given.timezone === timeZoneOf(context.settings) &&
    [sep, quote, escape].every((mark) => /^[\t -~]$/.test(mark));
  if (!isForKernel) return writeLines(rows, path, options, linesOf(fields, options));

  const target = {
    dialect: { delimiter: sep, quote, escape, header, nullValue },
    names: fields.map(({ name }) => name),
  };
  return writeByKernel(path, options, context, (plain) => rows.toFile({ kind: 'csv', ...target, path: plain }));
}

/** The records of a CSV file as rows of a schema. */
import { present } from '../../../errors/error.ts';
import type { CsvColumn } from '../../../kernel/record-sql.ts';
import { type DataType, type Field, sqlTypeName } from '../../../plan/types.ts';
import type { ByteRange } from '../../../stores/store.ts';
import type { ReadScalar } from '../../../values/documents/scalars.ts';
import type { Value } from '../../../values/value.ts';
import { contentError, shown } from '../content-errors.ts';
import type { TaskFormatContext } from '../format.ts';
import { type RecordScan, rowMaker } from '../records/modes.ts';
import type { Records } from '../records/reading.ts';
import type { Chunk } from '../records/text-file.ts';
import { ambiguityOf, cellReader, isStandard } from './cells.ts';
import type { CsvFile, CsvRecord } from './file.ts';
import type { ReadOptions } from './options.ts';
import type { Habits } from './spellings.ts';

export interface CsvScan extends RecordScan {
  /** The file whose header gave the columns their names, unless they were given. */
  readonly namedBy?: string | undefined;
}

function nameKey(name: string): string {
  return name.normalize().toLowerCase().replace(/\s+/g, ' ');
}

/** For each of the names, its place in the header of the file, or -1. */
export function placesByName(names: readonly string[], file: CsvFile): number[] {
  const places = new Map(file.names.map((name, index) => [nameKey(name), index]));
  return names.map((name) => places.get(nameKey(name)) ?? -1);
}

export function differentHeaders(first: string, file: CsvFile): Error {
  const problem = `the second has ${shown(file.names.join(', '))}. The option mergeSchema takes the columns of all files`;
  return contentError('CANNOT_MERGE_SCHEMAS', { first, other: file.text.file.url, problem });
}

/** Where each column is in the records of a file, and how many fields those have. */
function placesOf(
  { selection, namedBy }: CsvScan,
  file: CsvFile,
  options: ReadOptions,
  { warnings }: TaskFormatContext,
) {
  const names = selection.columns.map(({ name }) => name);
  const inOrder = { places: names.map((_name, index) => index), width: names.length };
  if (!options.header || options.enforceSchema) return inOrder;

  const places = placesByName(names, file);
  const byName = { places, width: file.names.length };
  const hasAll = !places.includes(-1);
  if (namedBy !== undefined) {
    if (options.mergeSchema || (hasAll && names.length === file.names.length)) return byName;
    throw differentHeaders(namedBy, file);
  }
  if (hasAll) return byName;

  const mismatch = `the header ${shown(file.names.join(', '))} lacks \`${String(names[places.indexOf(-1)])}\``;
  if (options.enforceSchema === false) {
    throw contentError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', {
      place: file.text.file.url,
      problem: mismatch,
    });
  }
  if (places.some((place, index) => place >= 0 && place !== index)) {
    const first = () => `${file.text.file.url}: ${mismatch}. The option enforceSchema says whether that is right`;
    warnings.add("Files read by position, although their headers have some of the schema's names elsewhere", first);
  }
  return inOrder;
}

/** `key` must say all that `read` depends on besides the type and the habits. */
export function kernelColumn(
  place: number,
  type: DataType,
  read: ReadScalar,
  key: unknown,
  options: ReadOptions,
  habits: Habits,
): CsvColumn {
  const name = `read csv ${JSON.stringify([key, habits])}`;
  return { place, type, isStandard: isStandard(type, options, habits), name, read };
}

function shapeProblem({ fields, hasOpenQuote }: CsvRecord, width: number): string | undefined {
  if (hasOpenQuote) return 'a quote is never closed';
  const fits =
    fields.length === width || (fields.length > width && fields.slice(width).every((field) => field === null));
  return fits ? undefined : `the record has ${fields.length} ${fields.length === 1 ? 'field' : 'fields'}, not ${width}`;
}

export function csvRecords(
  scan: CsvScan,
  file: CsvFile,
  range: ByteRange | undefined,
  options: ReadOptions,
  context: TaskFormatContext,
): Records {
  const { columns, parsed } = scan.selection;
  const { places, width } = placesOf(scan, file, options, context);
  const toRow = rowMaker(scan.selection, options, context);

  const cells = parsed.map((index) => {
    const [field, place] = [present(columns[index], 'column'), places[index] ?? -1];
    const own = field.type.kind === 'string' ? {} : (file.layout.habits()[place] ?? { decimalMark: options.locale });
    // Where commas part the fields, Spark's reading of a decimal such as "1,234" is the likely one.
    const groups = field.type.kind === 'decimal' && file.layout.framing.dialect.sep === ',' && !own.decimalMark;
    const habits: Habits = groups ? { ...own, decimalMark: '.' } : own;
    return { field, place, habits, read: cellReader(field.type, options, habits) };
  });

  function valueProblem(text: string, { name, type }: Field, habits: Habits, place: () => string): string {
    const ambiguity = ambiguityOf(text, type, options, habits);
    if (ambiguity)
      throw contentError('AMBIGUOUS_VALUE_IN_FILE', { place: `column \`${name}\` of ${place()}`, problem: ambiguity });
    return `the value ${shown(text)} of column \`${name}\` is not a valid ${sqlTypeName(type)}`;
  }

  function* rows(chunk: Chunk): Generator<Value[]> {
    const skipped = (start: number) =>
      context.warnings.add(
        'Rows of bare separators, passed over as blank',
        () => `${chunk.placeOf(start)}: skipBlankRows=false keeps them, as rows of NULL`,
      );

    for (const record of file.records(chunk, skipped)) {
      const place = () => chunk.placeOf(record.start);
      let problem = shapeProblem(record, width);
      const values = cells.map(({ field, place: at, habits, read }) => {
        const text = record.fields[at] ?? null;
        const value = text === null ? null : read(text);
        if (value !== undefined) return value;
        const own = valueProblem(text ?? '', field, habits, place);
        problem ??= own;
        return null;
      });
      const found = problem;
      const row = toRow(values, found === undefined ? undefined : { record: record.text, place, problem: () => found });
      if (row) yield row;
    }
  }

  const forKernel = cells.map(({ field, place, habits, read }) =>
    kernelColumn(place, field.type, read, scan.options, options, habits),
  );
  return {
    chunks: file.chunks(range),
    rows,
    shortcut: (chunk) => file.shortcut(chunk, width, forKernel),
  };
}

import { type DataType, isNested, STRING, VOID } from '../../../plan/types.ts';
import { checkColumns, nullable } from '../columns.ts';
import { fileError } from '../errors.ts';
import type { FileFormat, FormatContext, FormatRequest } from '../format.ts';
import { parseOptions, withZone } from '../options.ts';
import { cutEvenly, type Stretch } from '../pieces.ts';
import { recordScan } from '../records/modes.ts';
import { noRecords, readRecords } from '../records/reading.ts';
import { extensionOf, type TextWrite } from '../records/writing.ts';
import { cellReader } from './cells.ts';
import { CsvFile } from './file.ts';
import { ColumnGuess, inferTypes } from './inference.ts';
import { type ReadOptions, readOptions, writeOptions } from './options.ts';
import { csvRecords, type CsvScan, differentHeaders, placesByName } from './rows.ts';
import { writeCsv } from './write.ts';

function holds(type: DataType): boolean {
  return !isNested(type) && !['binary', 'void', 'calendar_interval', 'variant'].includes(type.kind);
}

function noteTitle({ layout, text }: CsvFile, { warnings }: FormatContext): void {
  const first = () => `${text.file.url}: the option skipRows says how many lines to pass over`;
  if (layout.titleRecords > 0) warnings.add('Lines above a header, passed over as a title', first, layout.titleRecords);
}

/** The names come from the first file, or with `mergeSchema` from all. */
async function columnsOf(
  { files, paths, options: given }: FormatRequest,
  options: ReadOptions,
  context: FormatContext,
) {
  const guesses: ColumnGuess[] = [];
  let namedBy: string | undefined;

  for (const stored of files) {
    const file = await CsvFile.open(stored, options, context);
    if (!file) continue;

    const known = placesByName(
      guesses.map(({ name }) => name),
      file,
    );
    const isSame = !known.includes(-1) && known.length === file.names.length;
    const takesNames = namedBy === undefined || options.mergeSchema;
    if (!takesNames && !isSame && options.header && !options.enforceSchema) throw differentHeaders(namedBy ?? '', file);
    namedBy ??= stored.url;

    const own = file.names.map(
      (name, place) => guesses[options.enforceSchema ? place : known.indexOf(place)] ?? new ColumnGuess(name),
    );
    if (takesNames) guesses.push(...own.filter((guess) => !guesses.includes(guess)));
    if (options.inferSchema) await inferTypes(file, own, given, options, context);
    else if (!options.mergeSchema) break;
  }
  if (namedBy === undefined) throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });

  for (const guess of guesses) guess.explain(context);
  return { namedBy, columns: guesses.map(({ name, type }) => ({ name, type: type === VOID ? STRING : type })) };
}

export const csvFormat: FileFormat<CsvScan, Stretch, TextWrite> = {
  name: 'csv',

  async open(request, context) {
    const given = withZone(request.options, context.settings);
    const options = parseOptions(given, readOptions, 'Reading CSV');
    if (request.schema) checkColumns(request.schema, 'csv', holds);

    const { columns, namedBy } = request.schema
      ? { columns: request.schema, namedBy: undefined }
      : await columnsOf({ ...request, options: given }, options, context);
    const all = nullable(columns);
    // A bad pattern or type is refused now, and not by the first task.
    for (const { type } of all) cellReader(type, options, {});

    return {
      fields: all,
      planScan: (wanted) => ({
        scan: { ...recordScan(all, wanted, given, options), namedBy },
        cut: (file, target, current) =>
          cutEvenly(file, target, async () => (await CsvFile.open(file, options, current))?.isDivisible === true),
      }),
    };
  },

  read(scan, pieces, context) {
    const options = parseOptions(scan.options, readOptions, 'Reading CSV');
    const expected = scan.namedBy === undefined ? scan.selection.columns.length : undefined;

    return readRecords(pieces, scan, context, async ({ file: stored, detail: { range } }) => {
      const file = await CsvFile.open(stored, options, context, expected);
      if (!file) return noRecords();
      if (!range?.[0]) noteTitle(file, context);
      return csvRecords(scan, file, range, options, context);
    });
  },

  planWrite({ options: given, fields }, settings) {
    const options = withZone(given, settings);
    const parsed = parseOptions(options, writeOptions, 'Writing CSV');
    checkColumns(fields, 'csv', holds);
    return { write: { options, fields }, extension: extensionOf('.csv', parsed) };
  },

  write: writeCsv,
};

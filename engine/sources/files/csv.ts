import { timeZoneOf } from '../../config/session.ts';
import { flag, oneOf, text, type ValueKind } from '../../config/setting.ts';
import type { Settings } from '../../config/settings.ts';
import { inferCsvTypes } from '../../kernel/csv-types.ts';
import type { CsvFile, KernelInput } from '../../kernel/files.ts';
import { type DataType, type Field, isNested, STRING } from '../../plan/types.ts';
import type { Source, SourceHost } from '../source.ts';
import { inspectCsv } from './csv-head.ts';
import { fileError } from './errors.ts';
import { listFiles } from './listing.ts';
import { parseOptions } from './options.ts';
import { scanOfPieces, splitBytes } from './packing.ts';
import { checkColumns, type FileWrite, planFileWrite, writeTaskFile } from './writing.ts';

type CsvScan = Omit<Extract<KernelInput, { kind: 'csv' }>, 'files'>;
type SizedFile = CsvFile & { readonly bytes: number };

const separator: ValueKind<string> = {
  expected: 'one to four bytes',
  parse: (value) => (value === '\\t' ? '\t' : value !== '' && Buffer.byteLength(value) <= 4 ? value : undefined),
};
const character: ValueKind<string> = {
  expected: 'one ASCII character, or none',
  parse: (value) => (Buffer.byteLength(value) <= 1 ? value : undefined),
};
const encodings = { 'UTF-8': 'utf-8', 'UTF-16': 'utf-16', 'UTF-16LE': 'utf-16', 'ISO-8859-1': 'latin-1' } as const;

const dialectOptions = {
  header: flag,
  sep: separator,
  delimiter: separator,
  quote: character,
  escape: character,
  nullValue: text,
};
const readOptions = {
  ...dialectOptions,
  inferSchema: flag,
  encoding: oneOf(...(Object.keys(encodings) as (keyof typeof encodings)[])),
  // A malformed record always fails the read, and a quoted value may always span lines.
  mode: oneOf('FAILFAST'),
  multiLine: oneOf('true'),
};

function holds(type: DataType): boolean {
  return !isNested(type) && !['binary', 'void', 'calendar_interval', 'variant'].includes(type.kind);
}

/** As in Spark, a column with no name goes by its position, and so do columns that share one. */
function columnNames(first: readonly string[], header: boolean): string[] {
  const written = first.map((name) => (header ? name.trim() : ''));
  const uses = Map.groupBy(written, (name) => name.toLowerCase());
  return written.map((name, index) => {
    if (name === '') return `_c${index}`;
    return uses.get(name.toLowerCase())?.length === 1 ? name : `${name}${index}`;
  });
}

async function inferredTypes(files: readonly CsvFile[], width: number, settings: Settings, host: SourceHost) {
  const kernel = await host.kernel();
  using connection = await kernel.connect();
  return await inferCsvTypes(connection, kernel.lowering(timeZoneOf(settings)), files, width);
}

export function csvSource(host: SourceHost): Source<CsvScan, SizedFile[], FileWrite> {
  return {
    async open({ options, paths, schema }, settings) {
      const {
        sep,
        delimiter = sep,
        encoding,
        inferSchema,
        ...dialect
      } = parseOptions(options, readOptions, 'Reading CSV');
      if (paths.length === 0) throw fileError('PATH_NOT_SPECIFIED', { format: 'csv' });
      if (schema) checkColumns(schema, 'csv', holds);

      const files: SizedFile[] = [];
      let names: string[] | undefined;
      for (const { path, bytes } of await listFiles(paths)) {
        const { file, first } = await inspectCsv(path, {
          ...dialect,
          delimiter,
          encoding: encoding && encodings[encoding],
        });
        if (first.length === 0) continue;
        const own = columnNames(first, file.dialect.header);
        if (!schema && names && own.join().toLowerCase() !== names.join().toLowerCase()) {
          throw fileError('CANNOT_MERGE_SCHEMAS', { first: files[0]?.path ?? '', other: path });
        }
        names ??= own;
        files.push({ ...file, bytes });
      }
      if (!schema && !names) throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });

      const types = !schema && names && inferSchema ? await inferredTypes(files, names.length, settings, host) : [];
      const columns = schema ?? (names ?? []).map((name, index) => ({ name, type: types[index] ?? STRING }));
      const all: Field[] = columns.map(({ name, type }) => ({ name, type, nullable: true }));
      return {
        name: `csv ${paths.join(', ')}`,
        fields: all,
        planScan({ fields, parallelism }, current) {
          const scan: CsvScan = {
            kind: 'csv',
            width: all.length,
            fields: fields.map((field) => ({ ...field, index: all.indexOf(field) })),
          };
          return Promise.resolve(scanOfPieces(scan, files, splitBytes(files, parallelism, current), current));
        },
      };
    },

    read: (scan, parts) => ({ ...scan, files: parts.flat() }),

    planWrite(request) {
      const { sep = ',', ...given } = parseOptions(request.options, dialectOptions, 'Writing CSV');
      const dialect = { delimiter: sep, quote: '"', escape: '\\', header: false, nullValue: '', ...given };
      checkColumns(request.fields, 'csv', holds);
      return planFileWrite(request, { target: { kind: 'csv', dialect }, extension: '.csv' }, host);
    },

    write: writeTaskFile,
    close: () => Promise.resolve(),
  };
}

import { timeZoneOf } from '../../config/session.ts';
import { flag, oneOf, text, type ValueKind } from '../../config/setting.ts';
import { inferCsvTypes } from '../../kernel/csv-types.ts';
import type { CsvDialect, CsvFile, KernelInput } from '../../kernel/files.ts';
import { type DataType, type Field, isNested, STRING } from '../../plan/types.ts';
import { checkColumns } from './columns.ts';
import { inspectCsv } from './csv-head.ts';
import { fileError } from './errors.ts';
import type { FileFormat, FormatContext } from './format.ts';
import { parseOptions } from './options.ts';

type CsvScan = Omit<Extract<KernelInput, { kind: 'csv' }>, 'files'>;

interface CsvWrite {
  readonly dialect: CsvDialect;
  readonly names: readonly string[];
}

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

async function inferredTypes(files: readonly CsvFile[], width: number, context: FormatContext) {
  const kernel = await context.kernel();
  using connection = await kernel.connect();
  return await inferCsvTypes(connection, kernel.lowering(timeZoneOf(context.settings)), files, width);
}

export const csvFormat: FileFormat<CsvScan, CsvFile, CsvWrite> = {
  name: 'csv',

  async open({ files, paths, options, schema }, context) {
    const {
      sep,
      delimiter = sep,
      encoding,
      inferSchema,
      ...dialect
    } = parseOptions(options, readOptions, 'Reading CSV');
    if (schema) checkColumns(schema, 'csv', holds);

    const inspected = new Map<string, CsvFile>();
    let names: string[] | undefined;
    for (const stored of files) {
      const { file, first } = await inspectCsv(await context.access.localPath(stored), {
        ...dialect,
        delimiter,
        encoding: encoding && encodings[encoding],
      });
      if (first.length === 0) continue;
      const own = columnNames(first, file.dialect.header);
      if (!schema && names && own.join().toLowerCase() !== names.join().toLowerCase()) {
        throw fileError('CANNOT_MERGE_SCHEMAS', { first: files[0]?.url ?? '', other: stored.url });
      }
      names ??= own;
      inspected.set(stored.url, file);
    }
    if (!schema && !names) throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });

    const types =
      !schema && names && inferSchema ? await inferredTypes([...inspected.values()], names.length, context) : [];
    const columns = schema ?? (names ?? []).map((name, index) => ({ name, type: types[index] ?? STRING }));
    const all: Field[] = columns.map(({ name, type }) => ({ name, type, nullable: true }));
    return {
      fields: all,
      planScan: ({ fields }) => ({
        scan: {
          kind: 'csv',
          width: all.length,
          fields: fields.map((field) => ({ ...field, index: all.indexOf(field) })),
        },
        cut({ url, bytes }) {
          const detail = inspected.get(url);
          return Promise.resolve(detail ? [{ bytes, detail }] : []);
        },
      }),
    };
  },

  async *read(scan, pieces, { access }) {
    const files = [];
    for (const { file, detail } of pieces) files.push({ ...detail, path: await access.localPath(file) });
    yield { ...scan, files };
  },

  planWrite({ options, fields }) {
    const { sep = ',', ...given } = parseOptions(options, dialectOptions, 'Writing CSV');
    const dialect = { delimiter: sep, quote: '"', escape: '\\', header: false, nullValue: '', ...given };
    checkColumns(fields, 'csv', holds);
    return { write: { dialect, names: fields.map(({ name }) => name) }, extension: '.csv' };
  },

  write: (write, rows, path) => rows.toFile({ kind: 'csv', ...write, path }),
};

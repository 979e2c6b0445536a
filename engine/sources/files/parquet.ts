import { oneOf } from '../../config/setting.ts';
import type { ParquetSlice } from '../../kernel/files.ts';
import { footerStatistics, onePerSchema, parquetFields, rowGroups } from '../../kernel/parquet-metadata.ts';
import { containsType, type DataType, type Field, sameType, sqlTypeName, storageType } from '../../plan/types.ts';
import { mapConcurrently } from '../../stores/concurrency.ts';
import type { StoredFile } from '../../stores/store.ts';
import type { TableStatistics } from '../source.ts';
import { checkColumns } from './columns.ts';
import { fileError } from './errors.ts';
import type { Cut, FileFormat, FormatContext } from './format.ts';
import { parseOptions } from './options.ts';
import { pack, totalOf } from './packing.ts';

interface Portion extends Pick<ParquetSlice, 'rows'> {
  /** How many pieces its file was cut into. */
  readonly of: number;
}

interface ParquetWrite {
  readonly compression: keyof typeof extensions;
  readonly names: readonly string[];
}

const MOST_FOOTERS = 32;

const writeOptions = { compression: oneOf('snappy', 'zstd', 'gzip', 'uncompressed', 'none') };
const extensions = { snappy: '.snappy.parquet', zstd: '.zstd.parquet', gzip: '.gz.parquet', uncompressed: '.parquet' };

/** Spark tells intervals from plain numbers by a schema of its own in the footer, which is not written here. */
function holds(type: DataType): boolean {
  const isUnfit = (part: DataType) =>
    part.kind === 'struct' ? part.fields.length === 0 : part.kind === 'void' || storageType(part) !== part;
  return !containsType(type, isUnfit);
}

function localPaths(files: readonly StoredFile[], { access }: FormatContext): Promise<string[]> {
  return mapConcurrently(files, (file) => access.localPath(file));
}

/** All files must have the same columns: the kernel would convert those of one to the types of another without a word. */
async function storedFields(files: readonly StoredFile[], context: FormatContext): Promise<Field[]> {
  using connection = await (await context.kernel()).connect();
  const [first = '', ...others] = await onePerSchema(connection, await localPaths(files, context));
  const fields = await parquetFields(connection, first);
  for (const other of others) {
    const same = sameType(
      { kind: 'struct', fields },
      { kind: 'struct', fields: await parquetFields(connection, other) },
    );
    if (!same) throw fileError('CANNOT_MERGE_SCHEMAS', { first, other });
  }
  return fields;
}

/** From the footers of some files spread among them, scaled to all. */
async function measure(
  files: readonly StoredFile[],
  fields: readonly Field[],
  context: FormatContext,
): Promise<TableStatistics> {
  const sampled = files.filter((_file, index) => index % Math.ceil(files.length / MOST_FOOTERS) === 0);
  if (sampled.length === 0) return { rows: 0, bytes: 0 };

  using connection = await (await context.kernel()).connect();
  const { rows, columns } = await footerStatistics(connection, await localPaths(sampled, context), fields);
  return { rows: (rows * totalOf(files)) / totalOf(sampled), bytes: totalOf(files), columns };
}

/** A given schema may choose among the stored columns. */
function chosenFields(given: readonly Field[], stored: readonly Field[]): Field[] {
  return given.map(({ name, type }) => {
    const match = stored.find((field) => field.name.toLowerCase() === name.toLowerCase());
    if (match && sameType(match.type, type)) return { name, type, nullable: true };
    const details = { name, wanted: sqlTypeName(type), stored: match ? sqlTypeName(match.type) : 'missing' };
    throw fileError('FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH', details);
  });
}

/** A large file is cut between its row groups. */
async function piecesOf(file: StoredFile, target: number, context: FormatContext): Promise<Cut<Portion>[]> {
  if (file.bytes <= target) return [{ bytes: file.bytes, detail: { of: 1 } }];

  using connection = await (await context.kernel()).connect();
  const runs = pack(await rowGroups(connection, await context.access.localPath(file)), target);
  let end = 0;
  return runs.map((groups): Cut<Portion> => {
    const start = end;
    for (const { rows } of groups) end += rows;
    return { bytes: totalOf(groups), detail: { rows: [start, end], of: runs.length } };
  });
}

/** A task that was given all the pieces of a file reads it whole. */
function slicesOf(pieces: readonly (Portion & ParquetSlice)[]): ParquetSlice[] {
  const slices: ParquetSlice[] = [];
  for (let index = 0; index < pieces.length; index++) {
    const { path, rows, of } = pieces[index] as Portion & ParquetSlice;
    const whole = !rows || (rows[0] === 0 && pieces[index + of - 1]?.path === path);
    slices.push(whole ? { path } : { path, rows });
    if (whole) index += of - 1;
  }
  return slices;
}

export const parquetFormat: FileFormat<readonly Field[], Portion, ParquetWrite> = {
  name: 'parquet',

  async open({ files, paths, options, schema }, context) {
    parseOptions(options, {}, 'Reading Parquet');
    if (files.length === 0 && !schema) throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });

    const stored = files.length > 0 ? await storedFields(files, context) : (schema ?? []);
    return {
      fields: schema ? chosenFields(schema, stored) : stored,
      measure: (current) => measure(files, stored, current),
      planScan: ({ fields }) => ({ scan: fields, cut: piecesOf }),
    };
  },

  async *read(fields, pieces, { access }) {
    const local = await mapConcurrently(pieces, async ({ file, detail }) => ({
      ...detail,
      path: await access.localPath(file),
    }));
    yield { kind: 'parquet', fields, slices: slicesOf(local) };
  },

  planWrite({ options, fields }) {
    const { compression: chosen = 'snappy' } = parseOptions(options, writeOptions, 'Writing Parquet');
    const compression = chosen === 'none' ? 'uncompressed' : chosen;
    checkColumns(fields, 'parquet', holds);
    return { write: { compression, names: fields.map(({ name }) => name) }, extension: extensions[compression] };
  },

  write: (write, rows, path) => rows.toFile({ kind: 'parquet', ...write, path }),
};

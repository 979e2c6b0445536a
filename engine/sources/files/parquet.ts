import { oneOf } from '../../config/setting.ts';
import type { ParquetSlice } from '../../kernel/files.ts';
import { footerStatistics, onePerSchema, parquetFields, rowGroups } from '../../kernel/parquet-metadata.ts';
import { containsType, type DataType, type Field, sameType, sqlTypeName, storageType } from '../../plan/types.ts';
import type { Source, SourceHost, TableStatistics } from '../source.ts';
import { fileError } from './errors.ts';
import { type DataFile, listFiles } from './listing.ts';
import { parseOptions } from './options.ts';
import { pack, scanOfPieces, splitBytes, totalOf } from './packing.ts';
import { checkColumns, type FileWrite, planFileWrite, writeTaskFile } from './writing.ts';

interface Piece extends ParquetSlice {
  readonly bytes: number;
  /** How many pieces its file was cut into. */
  readonly of: number;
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

/** All files must have the same columns: the kernel would convert those of one to the types of another without a word. */
async function storedFields(files: readonly DataFile[], host: SourceHost): Promise<Field[]> {
  using connection = await (await host.kernel()).connect();
  const [first = '', ...others] = await onePerSchema(
    connection,
    files.map(({ path }) => path),
  );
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
  files: readonly DataFile[],
  fields: readonly Field[],
  host: SourceHost,
): Promise<TableStatistics> {
  const sampled = files.filter((_file, index) => index % Math.ceil(files.length / MOST_FOOTERS) === 0);
  if (sampled.length === 0) return { rows: 0, bytes: 0 };

  using connection = await (await host.kernel()).connect();
  const { rows, columns } = await footerStatistics(
    connection,
    sampled.map(({ path }) => path),
    fields,
  );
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
async function piecesOf(file: DataFile, target: number, host: SourceHost): Promise<Piece[]> {
  if (file.bytes <= target) return [{ ...file, of: 1 }];

  using connection = await (await host.kernel()).connect();
  const runs = pack(await rowGroups(connection, file.path), target);
  let end = 0;
  return runs.map((groups): Piece => {
    const start = end;
    for (const { rows } of groups) end += rows;
    return {
      path: file.path,
      rows: [start, end],
      bytes: groups.reduce((total, { bytes }) => total + bytes, 0),
      of: runs.length,
    };
  });
}

/** A task that was given all the pieces of a file reads it whole. */
function slicesOf(pieces: readonly Piece[]): ParquetSlice[] {
  const slices: ParquetSlice[] = [];
  for (let index = 0; index < pieces.length; index++) {
    const { path, rows, of } = pieces[index] as Piece;
    const whole = !rows || (rows[0] === 0 && pieces[index + of - 1]?.path === path);
    slices.push(whole ? { path } : { path, rows });
    if (whole) index += of - 1;
  }
  return slices;
}

export function parquetSource(host: SourceHost): Source<readonly Field[], Piece[], FileWrite> {
  return {
    async open({ options, paths, schema }) {
      parseOptions(options, {}, 'Reading Parquet');
      if (paths.length === 0) throw fileError('PATH_NOT_SPECIFIED', { format: 'parquet' });
      const files = await listFiles(paths);
      if (files.length === 0 && !schema) throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });

      const stored = files.length > 0 ? await storedFields(files, host) : (schema ?? []);
      let statistics: Promise<TableStatistics> | undefined;
      return {
        name: `parquet ${paths.join(', ')}`,
        fields: schema ? chosenFields(schema, stored) : stored,
        measure: () => (statistics ??= measure(files, stored, host)),
        async planScan({ fields, parallelism }, settings) {
          const target = splitBytes(files, parallelism, settings);
          const pieces = [];
          for (const file of files) pieces.push(...(await piecesOf(file, target, host)));
          return scanOfPieces(fields, pieces, target, settings);
        },
      };
    },

    read: (fields, parts) => ({ kind: 'parquet', fields, slices: slicesOf(parts.flat()) }),

    planWrite(request) {
      const { compression: chosen = 'snappy' } = parseOptions(request.options, writeOptions, 'Writing Parquet');
      const compression = chosen === 'none' ? 'uncompressed' : chosen;
      checkColumns(request.fields, 'parquet', holds);
      return planFileWrite(
        request,
        { target: { kind: 'parquet', compression }, extension: extensions[compression] },
        host,
      );
    },

    write: writeTaskFile,
    close: () => Promise.resolve(),
  };
}

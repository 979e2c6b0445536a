import { flag } from '../../../config/setting.ts';
import type { ParquetCodec } from '../../../kernel/files.ts';
import { footerStatistics, meantFields, nanosecondColumns, schemaKeys } from '../../../kernel/parquet-metadata.ts';
import { containsType, type DataType, type Field } from '../../../plan/types.ts';
import type { StoredFile } from '../../../stores/store.ts';
import type { TableStatistics } from '../../source.ts';
import { compressionKind } from '../bytes/compression.ts';
import { checkColumns } from '../columns.ts';
import type { FileFormat, FormatContext } from '../format.ts';
import { parseOptions } from '../options.ts';
import { totalOf } from '../packing.ts';
import { cutEvenly, type Stretch } from '../pieces.ts';
import { type FileSchema, tableSchema, typedScan } from '../schemas.ts';
import { withFooters } from './footers.ts';
import { type ParquetScan, readParquetRuns } from './read.ts';

interface ParquetWrite {
  readonly compression: ParquetCodec;
  readonly names: readonly string[];
}

const MOST_FOOTERS = 32;

/** Parquet's first framing of LZ4 is deprecated, and readers disagree on it, so both names give the second. */
const codecs = {
  snappy: ['snappy', '.snappy'],
  zstd: ['zstd', '.zstd'],
  gzip: ['gzip', '.gz'],
  lz4: ['lz4_raw', '.lz4raw'],
  lz4_raw: ['lz4_raw', '.lz4raw'],
  none: ['uncompressed', ''],
} as const;

export const readOptions = { mergeSchema: flag };
export const writeOptions = { compression: compressionKind('snappy', 'zstd', 'gzip', 'lz4', 'lz4_raw') };

function holds(type: DataType): boolean {
  const isUnfit = (part: DataType) =>
    (part.kind === 'struct' && part.fields.length === 0) ||
    (part.kind === 'time' && part.precision > 6) ||
    ['void', 'variant', 'calendar_interval'].includes(part.kind);
  return !containsType(type, isUnfit);
}

async function* distinctSchemas(files: readonly StoredFile[], context: FormatContext): AsyncGenerator<FileSchema> {
  using connection = await (await context.kernel()).connect();
  const seen = new Set<string | undefined>();

  for await (const { paths, located } of withFooters(files, (file) => file, context.access)) {
    const keys = files.length > 1 ? await schemaKeys(connection, paths) : undefined;
    for (const {
      item: { url },
      path,
    } of located) {
      if (seen.has(keys?.get(path))) continue;
      seen.add(keys?.get(path));

      for (const name of await nanosecondColumns(connection, path)) {
        context.warnings.add('Columns of nanoseconds, read as microseconds', () => `${url}: \`${name}\``);
      }
      yield { url, fields: await meantFields(connection, path) };
    }
  }
}

/** From the footers of some files spread among them, scaled to all. */
async function measure(
  files: readonly StoredFile[],
  fields: readonly Field[],
  context: FormatContext,
): Promise<TableStatistics> {
  const sampled = files.filter((_file, index) => index % Math.ceil(files.length / MOST_FOOTERS) === 0);
  const [footers] = await Array.fromAsync(withFooters(sampled, (file) => file, context.access));
  if (!footers) return { rows: 0, bytes: 0 };

  using connection = await (await context.kernel()).connect();
  const { rows, columns } = await footerStatistics(connection, footers.paths, fields);
  return { rows: (rows * totalOf(files)) / totalOf(sampled), bytes: totalOf(files), columns };
}

export const parquetFormat: FileFormat<ParquetScan, Stretch, ParquetWrite> = {
  name: 'parquet',

  async open(request, context) {
    const { mergeSchema } = parseOptions(request.options, readOptions, 'Reading Parquet');
    const schema = await tableSchema(request, mergeSchema, (files) => distinctSchemas(files, context));
    return {
      fields: schema.fields,
      measure: (current) => measure(request.files, schema.fields, current),
      planScan: (wanted) => ({
        scan: { ...typedScan(schema, wanted), filters: wanted.filters ?? [] },
        readsByColumn: true,
        cut: (file, target) => cutEvenly(file, target),
      }),
    };
  },

  readRuns: readParquetRuns,

  async *read(scan, pieces, context) {
    for await (const { rows } of readParquetRuns(scan, [pieces], context)) yield rows;
  },

  planWrite({ options, fields }) {
    const [compression, mark] = codecs[parseOptions(options, writeOptions, 'Writing Parquet').compression ?? 'snappy'];
    checkColumns(fields, 'parquet', holds);
    return { write: { compression, names: fields.map(({ name }) => name) }, extension: `${mark}.parquet` };
  },

  write: (write, rows, path) => rows.toFile({ kind: 'parquet', ...write, path }),
};

/** What the footers of Parquet files say. */
import duckdb from '@duckdb/node-bindings';

import { unsupported } from '../errors/error.ts';
import { quote, type Sql } from '../functions/sql-text.ts';
import * as types from '../plan/types.ts';
import { BIGINT, type DataType, decimal, type Field, STRING } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import type { Connection } from './connection.ts';
import { INT96, pathsSql, readParquetSql } from './file-sql.ts';
import { remembered } from './footer-cache.ts';
import { SPARK_SCHEMA_KEY, withSparkTypes } from './spark-footer.ts';

const { Type } = duckdb;

/** As in Spark, an unsigned integer becomes the next wider signed type. */
const atomicTypes = new Map<duckdb.Type, DataType>([
  [Type.BOOLEAN, types.BOOLEAN],
  [Type.TINYINT, types.TINYINT],
  [Type.SMALLINT, types.SMALLINT],
  [Type.INTEGER, types.INT],
  [Type.BIGINT, BIGINT],
  [Type.UTINYINT, types.SMALLINT],
  [Type.USMALLINT, types.INT],
  [Type.UINTEGER, BIGINT],
  [Type.UBIGINT, decimal(20, 0)],
  [Type.FLOAT, types.FLOAT],
  [Type.DOUBLE, types.DOUBLE],
  [Type.VARCHAR, STRING],
  [Type.BLOB, types.BINARY],
  [Type.UUID, STRING],
  [Type.SQLNULL, types.VOID],
  [Type.DATE, types.DATE],
  [Type.TIME, types.TIME],
  [Type.TIME_NS, types.TIME],
  [Type.TIME_TZ, types.TIME],
  [Type.TIMESTAMP_NS, types.TIMESTAMP_NTZ],
  [Type.TIMESTAMP_TZ, types.TIMESTAMP],
]);

/**
 * `zoneless` gives the type of each timestamp that the kernel reads with no zone, in the order of the file's columns. A
 * `column` is named if it is to be read, and then a type that is not supported is refused.
 */
function columnType(type: duckdb.LogicalType, column: string | undefined, zoneless: () => DataType): DataType {
  const part = (child: duckdb.LogicalType) => columnType(child, column, zoneless);
  const id = duckdb.get_type_id(type);

  if (id === Type.TIMESTAMP) return zoneless();
  if (id === Type.DECIMAL) return decimal(duckdb.decimal_width(type), duckdb.decimal_scale(type));
  if (id === Type.LIST) return { kind: 'array', element: part(duckdb.list_type_child_type(type)) };
  if (id === Type.MAP) {
    return { kind: 'map', key: part(duckdb.map_type_key_type(type)), value: part(duckdb.map_type_value_type(type)) };
  }
  if (id === Type.STRUCT) {
    const fields = Array.from({ length: duckdb.struct_type_child_count(type) }, (_unused, index) => ({
      name: duckdb.struct_type_child_name(type, index),
      type: part(duckdb.struct_type_child_type(type, index)),
      nullable: true,
    }));
    return { kind: 'struct', fields };
  }

  const atomic = atomicTypes.get(id);
  if (!atomic && column !== undefined) throw unsupported(`The Parquet type ${Type[id]} of column \`${column}\``);
  return atomic ?? types.VOID;
}

function footerRows(connection: Connection, paths: readonly string[], query: Sql, columns: readonly DataType[]) {
  return remembered(paths, query, () => connection.rows(query, columns));
}

/** Of the columns that are not `wanted`, only the names are sure to be right. */
export async function parquetFields(
  connection: Connection,
  path: string,
  wanted?: readonly string[],
): Promise<Field[]> {
  const ask = async () => [await readFields(connection, path, wanted)];
  return (await remembered([path], JSON.stringify([path, wanted]), ask)).flat();
}

async function readFields(connection: Connection, path: string, wanted?: readonly string[]): Promise<Field[]> {
  // INT96 holds instants, although nothing in the file says so.
  const stored = await connection.rows(
    `SELECT type FROM parquet_schema(${pathsSql([path])}) WHERE duckdb_type = 'TIMESTAMP'`,
    [STRING],
  );
  const zoneless = () => (stored.shift()?.[0] === 'INT96' ? INT96 : types.TIMESTAMP_NTZ);

  const result = await connection.run(`SELECT * FROM ${readParquetSql([path])} LIMIT 0`);
  const names = wanted && new Set(wanted.map((name) => name.toLowerCase()));
  return Array.from({ length: duckdb.column_count(result) }, (_unused, index) => {
    const name = duckdb.column_name(result, index);
    const read = !names || names.has(name.toLowerCase()) ? name : undefined;
    return { name, type: columnType(duckdb.column_logical_type(result, index), read, zoneless), nullable: true };
  });
}

/** The columns as their writer meant them. */
export async function meantFields(connection: Connection, path: string): Promise<Field[]> {
  const [[schema] = []] = await connection.rows(
    `SELECT value FROM parquet_kv_metadata(${pathsSql([path])}) WHERE key = '${SPARK_SCHEMA_KEY}'`,
    [types.BINARY],
  );
  return withSparkTypes(await parquetFields(connection, path), schema as Uint8Array | undefined);
}

export async function nanosecondColumns(connection: Connection, path: string): Promise<string[]> {
  const query = `SELECT name FROM parquet_schema(${pathsSql([path])}) WHERE contains(logical_type, 'NanoSeconds()')`;
  return (await connection.rows(query, [STRING])).flat() as string[];
}

/** For each path, text that is the same for files with the same schema. */
export async function schemaKeys(connection: Connection, paths: readonly string[]): Promise<Map<string, string>> {
  const column = '(name, type, repetition_type, num_children, converted_type, duckdb_type)';
  const rows = await footerRows(
    connection,
    paths,
    `SELECT file_name, md5(CAST(list(${column} ORDER BY column_id) AS VARCHAR))
     FROM parquet_schema(${pathsSql(paths)}) GROUP BY file_name`,
    [STRING, STRING],
  );
  return new Map(rows as readonly [string, string][]);
}

export interface Extent {
  readonly start: number;
  readonly bytes?: number | undefined;
}

export interface ColumnChunk extends Extent {
  /** The names on the way to it, with a comma and a space between them. */
  readonly column: string;
  readonly min: string | null;
  readonly max: string | null;
  readonly nulls: number | undefined;
  readonly bloomFilter: Extent | undefined;
  readonly codec: string;
}

export interface RowGroup {
  readonly firstRow: number;
  readonly rows: number;
  /** The offset of its middle byte. */
  readonly middle: number;
  readonly chunks: ColumnChunk[];
}

/** Some writers give 0 as the offset of a dictionary that is not there. */
const CHUNK_START = 'least(nullif(dictionary_page_offset, 0), nullif(data_page_offset, 0))';

/** By path, the row groups that have rows, each with the chunks of these columns. */
export async function rowGroups(connection: Connection, paths: readonly string[], columns: readonly string[]) {
  const top = (path: string) => `lower(split_part(${path}, ', ', 1))`;
  const isWanted = `${top('path_in_schema')} IN (${[...columns.map((name) => top(quote(name))), 'NULL'].join(', ')})`;
  const found = await footerRows(
    connection,
    paths,
    `SELECT file_name, row_group_id, row_group_num_rows, CAST(min(${CHUNK_START}) OVER own + sum(total_compressed_size) OVER own // 2 AS BIGINT),
       if(${isWanted}, path_in_schema, NULL), stats_min_value, stats_max_value, compression,
       stats_null_count, ${CHUNK_START}, total_compressed_size, bloom_filter_offset, bloom_filter_length
     FROM parquet_metadata(${pathsSql(paths)}) WHERE row_group_num_rows > 0
     WINDOW own AS (PARTITION BY file_name, row_group_id) QUALIFY column_id = 0 OR ${isWanted} ORDER BY row_group_id`,
    [STRING, BIGINT, BIGINT, BIGINT, STRING, STRING, STRING, STRING, BIGINT, BIGINT, BIGINT, BIGINT, BIGINT],
  );

  const byPath = new Map<string, (RowGroup & { id: Value | undefined })[]>();
  for (const [path, id, rows, middle, column, min, max, codec, ...numbers] of found) {
    const groups = byPath.get(path as string) ?? [];
    const last = groups.at(-1);
    const firstRow = last ? last.firstRow + last.rows : 0;
    if (last?.id !== id)
      groups.push({ id, firstRow, rows: Number(rows), middle: Math.max(0, Number(middle)), chunks: [] });
    byPath.set(path as string, groups);
    if (typeof column !== 'string') continue;

    const [nulls, start = 0, bytes, filterStart, filterBytes] = numbers.map((number) =>
      number === null ? undefined : Number(number),
    );
    const bloomFilter = filterStart === undefined ? undefined : { start: filterStart, bytes: filterBytes };
    groups.at(-1)?.chunks.push({
      column,
      min: min as string | null,
      max: max as string | null,
      nulls,
      start,
      bytes,
      bloomFilter,
      codec: codec as string,
    });
  }
  return byPath as ReadonlyMap<string, readonly RowGroup[]>;
}

const chunkColumns: readonly [string, DataType, string][] = [
  ['row_group', BIGINT, 'row_group_id'],
  ['rows', BIGINT, 'row_group_num_rows'],
  ['column', STRING, "replace(path_in_schema, ', ', '.')"],
  ['type', STRING, 'type'],
  ['compression', STRING, 'compression'],
  ['encodings', STRING, 'encodings'],
  ['bytes', BIGINT, 'total_compressed_size'],
  ['uncompressed_bytes', BIGINT, 'total_uncompressed_size'],
  ['nulls', BIGINT, 'stats_null_count'],
  ['min', STRING, 'coalesce(stats_min_value, stats_min)'],
  ['max', STRING, 'coalesce(stats_max_value, stats_max)'],
];

export const CHUNK_COLUMNS = chunkColumns.map(([name, type]) => ({ name, type }));

/** A row of `CHUNK_COLUMNS` for each column of each row group. */
export function describeChunks(connection: Connection, path: string): Promise<Value[][]> {
  return connection.rows(
    `SELECT ${chunkColumns.map(([, , sql]) => sql).join(', ')} FROM parquet_metadata(${pathsSql([path])}) ORDER BY row_group_id, column_id`,
    CHUNK_COLUMNS.map(({ type }) => type),
  );
}

/** The number of rows, and the least and greatest value of each column of whole numbers or dates. */
export async function footerStatistics(connection: Connection, paths: readonly string[], fields: readonly Field[]) {
  const number = (text: string) =>
    `coalesce(TRY_CAST(${text} AS BIGINT), TRY_CAST(${text} AS DATE) - DATE '1970-01-01')`;
  const found = await footerRows(
    connection,
    paths,
    `SELECT path_in_schema, CAST(sum(row_group_num_rows) AS BIGINT), min(${number('stats_min_value')}), max(${number('stats_max_value')})
     FROM parquet_metadata(${pathsSql(paths)}) GROUP BY path_in_schema`,
    [STRING, BIGINT, BIGINT, BIGINT],
  );
  const counted = new Set(
    fields.filter(({ type }) => types.isIntegral(type) || type.kind === 'date').map(({ name }) => name),
  );
  const ranges = found.map(([name, , min, max]) => [name as string, { min, max }] as const);
  return { rows: Number(found[0]?.[1] ?? 0), columns: new Map(ranges.filter(([name]) => counted.has(name))) };
}

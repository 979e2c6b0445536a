/** What the footers of Parquet files say. */
import duckdb from '@duckdb/node-bindings';

import { unsupported } from '../errors/error.ts';
import * as types from '../plan/types.ts';
import { BIGINT, type DataType, decimal, type Field, STRING } from '../plan/types.ts';
import type { Connection } from './connection.ts';
import { pathsSql, readParquetSql } from './file-sql.ts';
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
  [Type.DATE, types.DATE],
  [Type.TIMESTAMP_TZ, types.TIMESTAMP],
]);

/** `zoneless` gives the type of each timestamp that the kernel reads with no zone, in the order of the file's columns. */
function columnType(type: duckdb.LogicalType, column: string, zoneless: () => DataType): DataType {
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
  if (!atomic) throw unsupported(`The Parquet type ${Type[id]} of column \`${column}\``);
  return atomic;
}

export async function parquetFields(connection: Connection, path: string): Promise<Field[]> {
  // INT96 holds instants, although nothing in the file says so.
  const stored = await connection.rows(
    `SELECT type FROM parquet_schema(${pathsSql([path])}) WHERE duckdb_type = 'TIMESTAMP'`,
    [STRING],
  );
  const zoneless = () => (stored.shift()?.[0] === 'INT96' ? types.TIMESTAMP : types.TIMESTAMP_NTZ);

  const result = await connection.run(`SELECT * FROM ${readParquetSql([path])} LIMIT 0`);
  const fields = Array.from({ length: duckdb.column_count(result) }, (_unused, index) => {
    const name = duckdb.column_name(result, index);
    return { name, type: columnType(duckdb.column_logical_type(result, index), name, zoneless), nullable: true };
  });

  const [[schema] = []] = await connection.rows(
    `SELECT value FROM parquet_kv_metadata(${pathsSql([path])}) WHERE key = '${SPARK_SCHEMA_KEY}'`,
    [types.BINARY],
  );
  return withSparkTypes(fields, schema as Uint8Array | undefined);
}

/** The first file with each schema that occurs among them. */
export async function onePerSchema(connection: Connection, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 1) return [...paths];
  const rows = await connection.rows(
    `SELECT min(file_name) AS path FROM (
       SELECT file_name, list((name, type, duckdb_type) ORDER BY column_id) AS columns
       FROM parquet_schema(${pathsSql(paths)}) WHERE column_id > 0 GROUP BY file_name
     ) GROUP BY columns ORDER BY path`,
    [STRING],
  );
  return rows.map(([path]) => path as string);
}

export async function rowGroups(connection: Connection, path: string): Promise<{ rows: number; bytes: number }[]> {
  const groups = await connection.rows(
    `SELECT any_value(row_group_num_rows), CAST(sum(total_compressed_size) AS BIGINT)
     FROM parquet_metadata(${pathsSql([path])}) GROUP BY row_group_id ORDER BY row_group_id`,
    [BIGINT, BIGINT],
  );
  return groups.map(([rows, bytes]) => ({ rows: Number(rows), bytes: Number(bytes) }));
}

/** The number of rows, and the least and greatest value of each column of whole numbers or dates. */
export async function footerStatistics(connection: Connection, paths: readonly string[], fields: readonly Field[]) {
  const number = (text: string) =>
    `coalesce(TRY_CAST(${text} AS BIGINT), TRY_CAST(${text} AS DATE) - DATE '1970-01-01')`;
  const found = await connection.rows(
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

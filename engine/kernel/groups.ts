/** A task's result in a table that can spill, ordered so that each file of a write is a run of its rows. */
import { present } from '../errors/error.ts';
import { orderedSql } from '../functions/ordering.ts';
import type { Sql } from '../functions/sql-text.ts';
import type { Attribute } from '../plan/expressions.ts';
import { BIGINT } from '../plan/types.ts';
import type { Grouping, RowGroup, TaskRows } from '../sources/source.ts';
import { columnSql, type ExpressionLowering, selectList } from './lower-expression.ts';
import type { Connection } from './connection.ts';

const TABLE = 'grouped_result';

/** Rows that are equal in the keys and in `sortBy` keep the order that they came in. */
export function groupingSql(
  query: Sql,
  output: readonly Attribute[],
  { keys, sortBy }: Grouping,
  lowering: ExpressionLowering,
): Sql {
  const orders = [...keys, ...sortBy].map((place) => {
    const column = present(output[place], 'column');
    return `${orderedSql(columnSql(column), column.type, lowering)} NULLS FIRST`;
  });
  if (orders.length === 0) return `CREATE TEMP TABLE ${TABLE} AS ${query}`;

  const numbered = `SELECT *, row_number() OVER () AS place FROM (${query})`;
  return `CREATE TEMP TABLE ${TABLE} AS SELECT * EXCLUDE (place) FROM (${numbered}) ORDER BY ${orders.join(', ')}, place`;
}

/** The groups of the table that `groupingSql` made. */
export async function groupsOf(
  connection: Connection,
  output: readonly Attribute[],
  grouping: Grouping,
  rowsOf: (query: Sql, columns: readonly Attribute[]) => TaskRows,
): Promise<RowGroup[]> {
  const at = (places: readonly number[]) => places.map((place) => present(output[place], 'column'));
  const [keys, columns] = [at(grouping.keys), at(grouping.columns)];
  const names = keys.map(columnSql);

  const found = await connection.rows(
    `SELECT ${['min(rowid)', 'count(*)', ...names].join(', ')} FROM ${TABLE} GROUP BY (${names.join(', ')}) ORDER BY 1`,
    [BIGINT, BIGINT, ...keys.map(({ type }) => type)],
  );
  const selected = `SELECT ${selectList(columns.map(columnSql))} FROM ${TABLE}`;
  return found.map(([first, count, ...key]) => ({
    key,
    count: Number(count),
    slice: (start, end) =>
      rowsOf(`${selected} WHERE rowid >= ${Number(first) + start} AND rowid < ${Number(first) + end}`, columns),
  }));
}

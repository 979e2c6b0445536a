import { literalSql, type Sql } from '../functions/sql-text.ts';
import type { InputPart } from '../sources/source.ts';
import { selectList } from './lower-expression.ts';

export function partSql(query: Sql, { types, columns }: InputPart): Sql {
  if (columns.length === types.length && columns.every((column, index) => column === index)) return query;

  const items = columns.map((column) =>
    typeof column === 'number' ? `p${column}` : literalSql(column.value, column.type),
  );
  const names = types.map((_type, index) => `p${index}`);
  return `SELECT ${selectList(items)} FROM (${query}) AS part${names.length > 0 ? `(${names.join(', ')})` : ''}`;
}

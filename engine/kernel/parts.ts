import { literalSql, type Sql } from '../functions/sql-text.ts';
import type { InputPart } from '../sources/source.ts';
import type { Connection } from './connection.ts';
import { selectList } from './lower-expression.ts';

/** The kernel's time and memory for one query grow faster than the number of its branches. */
const MOST_BRANCHES = 32;
const SMALL_PART_BYTES = 2 ** 20;

function partSql(query: Sql, { types, columns }: InputPart): Sql {
  if (columns.length === types.length && columns.every((column, index) => column === index)) return query;

  const items = columns.map((column) =>
    typeof column === 'number' ? `p${column}` : literalSql(column.value, column.type),
  );
  const names = types.map((_type, index) => `p${index}`);
  return `SELECT ${selectList(items)} FROM (${query}) AS part${names.length > 0 ? `(${names.join(', ')})` : ''}`;
}

/** Queries that give the rows of the parts in order. Long runs of small parts are read at once, each into one table. */
export async function partQueries(
  parts: AsyncIterable<InputPart>,
  connection: Connection,
  queriesOf: (part: InputPart) => Promise<Sql[]>,
): Promise<Sql[]> {
  const queries: Sql[] = [];
  let small = 0;
  for await (const part of parts) {
    for (const query of await queriesOf(part)) {
      queries.push(partSql(query, part));
      small = (part.bytes ?? Infinity) <= SMALL_PART_BYTES ? small + 1 : 0;
      if (small < MOST_BRANCHES) continue;
      queries.push(await connection.keep(queries.splice(-small).join(' UNION ALL ')));
      small = 0;
    }
  }
  return queries;
}

import { quote, type Sql } from '../functions/sql-text.ts';
import { blockFormat } from './blocks.ts';
import type { Connection } from './connection.ts';
import { selectList } from './lower-expression.ts';

/**
 * Writes a query's rows as a file for an input of `blocks`. The query has `width` columns, and `output` has the places of
 * those to keep, with -1 for text that is always NULL. The others are computed all the same, since that may fail.
 */
export async function writeBlock(
  connection: Connection,
  query: Sql,
  width: number,
  output: readonly number[],
  path: string,
) {
  const names = Array.from({ length: Math.max(width, 1) }, (_unused, index) => `a${index}`);
  const kept = output.map((place, index) => `${names[place] ?? 'CAST(NULL AS VARCHAR)'} AS b${index}`);
  const unused = names.slice(0, width).filter((_name, place) => !output.includes(place));
  const forced = unused.length > 0 ? ` WHERE hash(${unused.join(', ')}) % 2 < random() + 2` : '';

  const rows = `SELECT ${selectList(kept)} FROM (${query}) AS block(${names.join(', ')})${forced}`;
  return connection.write(`COPY (${rows}) TO ${quote(path)} (${blockFormat()})`);
}

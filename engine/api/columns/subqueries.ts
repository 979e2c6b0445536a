/** A DataFrame as a subquery. In the syntax it is a table, which is known by the identity of its node. */
import type { Relation } from '../../plan/analyzer/relation.ts';
import type { Expression, Subquery, TableName } from '../../sql/syntax.ts';

/** Keys the inside of a DataFrame, which only the rest of the API may see. */
export const frame = Symbol('frame');

export interface HasRows {
  readonly [frame]: { readonly relation: Relation };
}

const relations = new WeakMap<TableName, Relation>();

export function hasRows(given: unknown): given is HasRows {
  return typeof given === 'object' && given !== null && frame in given;
}

export function subquerySyntax(use: Subquery['use'], rows: HasRows, values: readonly Expression[] = []): Subquery {
  const query: TableName = { kind: 'table', name: [] };
  relations.set(query, rows[frame].relation);
  return { kind: 'subquery', use, query, values };
}

export function relationBehind(table: TableName): Relation | undefined {
  return relations.get(table);
}

/** The defaults of columns and variables, and the word DEFAULT that stands for them. */
import { errorTable } from '../errors/error.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { resolveExpression } from '../plan/analyzer/expression.ts';
import type { Environment } from '../plan/analyzer/relation.ts';
import { type Expr, literal } from '../plan/expressions.ts';
import { plainType } from '../sql/column-types.ts';
import { parseExpression } from '../sql/parse.ts';
import type { Column } from '../sql/statements.ts';
import type { Expression, Query } from '../sql/syntax.ts';
import { partsOf } from '../sql/table-names.ts';
import { storedAs } from './assignment.ts';

const defaultError = errorTable({
  'INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION': (p: { name: string }) =>
    `The default of ${p.name} cannot hold a subquery.`,
});

export function hasSubquery(expression: Expression): boolean {
  return partsOf(expression).some(({ kind }) => kind === 'subquery');
}

export function checkDefault(expression: Expression, name: readonly string[]): void {
  if (hasSubquery(expression))
    throw defaultError('INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION', { name: quotedName(name) });
}

export function defaultOf({ name, type, default: text }: Column, environment: Environment): Expr {
  if (text === undefined) return literal(null, plainType(type));
  const expression = parseExpression(text);
  checkDefault(expression, [name]);
  return storedAs(
    resolveExpression(expression, { environment: { ...environment, variable: () => undefined }, scopes: [] }).expr,
    plainType(type),
    name,
  );
}

function isDefault(item: Expression): boolean {
  return item.kind === 'name' && item.parts.join('.').toLowerCase() === 'default';
}

/** Puts what `fallback` gives for its place in the stead of each DEFAULT that is a whole item of VALUES or of a bare SELECT. */
export function withDefaults(query: Query, fallback: (index: number) => Expression | undefined): Query {
  const filled = (item: Expression, index: number) => (isDefault(item) ? (fallback(index) ?? item) : item);
  if (query.kind === 'select' && !query.from) return { ...query, items: query.items.map(filled) };
  if (query.kind !== 'values') return query;
  const rows = query.rows.map((row) =>
    row.kind === 'row' ? { ...row, items: row.items.map(filled) } : filled(row, 0),
  );
  return { ...query, rows };
}

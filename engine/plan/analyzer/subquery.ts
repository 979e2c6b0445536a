import { hash } from 'node:crypto';

import { errorTable, type Position, present } from '../../errors/error.ts';
import { implicitCast, quotedType } from '../../functions/signatures.ts';
import type { Query, Subquery } from '../../sql/syntax.ts';
import { isOrderable, widerType } from '../coercion.ts';
import { isCorrelated, type Parameter, usedBy, usesAny } from '../decorrelation/correlation.ts';
import { partsOf } from '../expressions.ts';
import { type Plan, preserves } from '../nodes.ts';
import { expressionsOf, nodesOf } from '../traversal.ts';
import { BOOLEAN } from '../types.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import type { SubqueryDefinition } from './lift.ts';
import { OuterQuery } from './outer-query.ts';
import { castColumns, type Relation, visiblePlan } from './relation.ts';

const UNSUPPORTED = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY';

export const subqueryError = errorTable({
  'INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN': (p: { count: number }) =>
    `A subquery that stands for a value must have one column, not ${p.count}.`,
  'DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH': (p: { left: number; right: number }) =>
    `IN has ${p.left} values on its left, and its subquery has ${p.right} columns.`,
  'DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH': (p: { left: string; right: string }) =>
    `IN cannot compare ${p.left} with its subquery's ${p.right}.`,
  'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE': (p: { type: string }) => `IN cannot compare values of type ${p.type}.`,
  [`${UNSUPPORTED}.CORRELATED_REFERENCE` as const]: (p: { place: string }) =>
    `A subquery cannot use a column of the outer query in ${p.place}.`,
  [`${UNSUPPORTED}.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED` as const]: () =>
    'A subquery cannot use a column of the outer query in a side of a join whose rows the join can leave out.',
  [`${UNSUPPORTED}.HIGHER_ORDER_FUNCTION` as const]: () => 'A subquery cannot stand in a lambda.',
});

const closedPlaces = new Map([
  ['aggregate', 'GROUP BY or an aggregate'],
  ['sort', 'ORDER BY'],
  ['values', 'VALUES'],
]);

/** Spark's limits on where a subquery may use the outer query. */
function checkCorrelation(plan: Plan, parameters: readonly Parameter[], position: Position | undefined): void {
  for (const node of nodesOf(plan)) {
    const place = closedPlaces.get(node.kind);
    if (place && expressionsOf(node).some((expr) => usesAny(expr, parameters))) {
      throw subqueryError(`${UNSUPPORTED}.CORRELATED_REFERENCE`, { place }, { position });
    }
    if (node.kind !== 'join' || !node.written || node.type === 'inner') continue;

    const closed = [
      ...(preserves(node.type, 'right') ? [node.left] : []),
      ...(node.type === 'right' ? [] : [node.right]),
    ];
    if (closed.some((side) => isCorrelated(side, parameters))) {
      throw subqueryError(`${UNSUPPORTED}.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED`, {}, { position });
    }
  }
}

/** Analyses a query that may use the names of `context`. */
export function analyzeCorrelated(query: Query, { scopes, environment }: Context, position?: Position) {
  const outer = new OuterQuery(scopes);
  const relation: Relation = environment.query(query, { ...environment, outer, hints: undefined });
  checkCorrelation(relation.plan, outer.parameters, position);
  return { relation, parameters: usedBy(relation.plan, outer.parameters) };
}

/** The two sides of IN, with the types that they are compared as. */
function comparable(values: readonly Labelled[], body: Plan, { environment }: Context, position: Position | undefined) {
  if (values.length !== body.output.length) {
    const counts = { left: values.length, right: body.output.length };
    throw subqueryError('DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH', counts, { position });
  }
  const cast = values.map(({ expr }, index) => {
    const other = present(body.output[index], 'column').type;
    const type = widerType(expr.type, other, environment.ansi);
    if (type && isOrderable(type)) return implicitCast(expr, type, environment);
    if (type) throw subqueryError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', { type: quotedType(type) }, { position });
    const types = { left: quotedType(expr.type), right: quotedType(other) };
    throw subqueryError('DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH', types, { position });
  });
  const types = cast.map(({ type }) => type);
  return { values: cast, body: castColumns(body, types, environment) };
}

function leftLabel(values: readonly Labelled[]): string {
  if (values.length === 1) return values.map(({ label }) => label).join();
  const fields = values.map(({ expr, label }, index) => `'${expr.kind === 'column' ? label : `_${index}`}', ${label}`);
  return `named_struct(${fields.join(', ')})`;
}

function spellingOf({ use, query }: Subquery): string {
  const text = JSON.stringify([use, query], (key, value: unknown) =>
    key === 'position' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );
  return hash('sha256', text, 'base64');
}

export function resolveSubquery(syntax: Subquery, context: Context, resolve: Resolve): Labelled {
  const { use, position } = syntax;
  if (context.scopes.some(({ bindings }) => bindings[0]?.variable)) {
    throw subqueryError(`${UNSUPPORTED}.HIGHER_ORDER_FUNCTION`, {}, { position });
  }

  const left = syntax.values.map((value) => resolve(value, context));
  const { relation, parameters } = analyzeCorrelated(syntax.query, context, position);
  const plan = visiblePlan(relation);
  const { values, body } = use === 'in' ? comparable(left, plan, context, position) : { values: [], body: plan };
  if (use === 'scalar' && body.output.length !== 1) {
    const condition = 'INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN';
    throw subqueryError(condition, { count: body.output.length }, { position });
  }

  const uses = nodesOf(plan)
    .flatMap(expressionsOf)
    .flatMap((expr) => partsOf(expr, 'variable'));
  const names = uses.flatMap(({ id }) => parameters.find(({ variable }) => variable.id === id)?.name ?? []).join(', ');
  const labels = {
    scalar: `scalarsubquery(${names})`,
    exists: `exists(${names})`,
    in: `(${leftLabel(left)} IN (listquery(${names})))`,
  };
  return {
    expr: {
      kind: 'subquery',
      id: spellingOf(syntax),
      args: [...values, ...parameters.map(({ expr }) => expr)],
      definition: { use, body, parameters } satisfies SubqueryDefinition,
      type: use === 'scalar' ? present(body.output[0], 'column').type : BOOLEAN,
      nullable: use !== 'exists',
    },
    label: labels[use],
  };
}

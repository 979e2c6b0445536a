/** Subqueries in expressions, as joins. */
import { present } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { type AggregateCall, and, assign, type Expr, intLiteral, literal, newVariable } from '../expressions.ts';
import { aggregate, filter, limit, type Plan, project } from '../nodes.ts';
import { renumber } from '../renumber.ts';
import { BIGINT } from '../types.ts';
import type { Parameter } from './correlation.ts';
import { dependentJoin } from './dependent-join.ts';
import { isWholeAggregate } from './whole-aggregate.ts';

export interface Subquery {
  readonly use: 'scalar' | 'exists' | 'in';
  readonly body: Plan;
  readonly parameters: readonly Parameter[];
  /** The left side of IN, with the types of the body's columns. */
  readonly values: readonly Expr[];
}

/** The rows that a subquery is about. `outside` is a part of them that has all the columns that it uses. */
export interface Rows {
  readonly left: Plan;
  readonly outside: Plan;
}

export interface Attached {
  readonly plan: Plan;
  readonly expr: Expr;
}

/** How many rows a plan is sure to give, by its form alone. */
export function rowsByForm(plan: Plan): 'one' | 'at most one' | undefined {
  if (isWholeAggregate(plan) || (plan.kind === 'values' && plan.rows.length === 1)) return 'one';
  if (plan.kind === 'limit' && plan.count !== undefined && plan.count <= 1) return 'at most one';
  if (plan.kind === 'project' || plan.kind === 'sort') return rowsByForm(plan.child);
  return plan.kind === 'filter' || plan.kind === 'limit' ? rowsByForm(plan.child) && 'at most one' : undefined;
}

function aggregated(name: string, arg: Expr) {
  return assign(name, bindCall(name, [arg]) as AggregateCall);
}

function rowCount() {
  return aggregated('count', intLiteral(1));
}

function positive(count: Expr): Expr {
  return bindCall('>', [count, literal(0n, BIGINT)]);
}

/** Adds the columns of a plan that has at most one row for each of `left`'s. */
function beside(rows: Rows, right: Plan, parameters: readonly Parameter[]): Plan {
  return dependentJoin({ ...rows, type: rowsByForm(right) === 'one' ? 'inner' : 'left', right, parameters });
}

/** What decides neither whether there are rows nor which values they have. */
function asSet(body: Plan): Plan {
  return body.kind === 'sort' ? asSet(body.child) : body;
}

function copied(body: Plan): Plan {
  return renumber(body).plan;
}

function equalities(values: readonly Expr[], body: Plan): Expr {
  return and(values.map((value, index) => bindCall('=', [value, present(body.output[index], 'column')])));
}

function scalar(rows: Rows, { body: given, parameters }: Subquery): Attached {
  const body = copied(given);
  const value = present(body.output[0], 'column');
  if (rowsByForm(body)) return { plan: beside(rows, body, parameters), expr: { ...value, nullable: true } };

  const [only, count] = [aggregated('$only', value), rowCount()];
  const plan = beside(rows, aggregate(body, [], [only, count]), parameters);
  return { plan, expr: bindCall('$scalar', [only.attribute, count.attribute]) };
}

/** Whether the body has a row that passes `test`, which is given the left side of IN. */
function anyRow(rows: Rows, subquery: Subquery, test: (values: Expr[], body: Plan) => Expr): Attached {
  const body = asSet(copied(subquery.body));
  const values = subquery.values.map((expr) => ({ variable: newVariable(expr.type), expr }));
  const condition = test(
    values.map(({ variable }) => variable),
    body,
  );

  const count = rowCount();
  const counted = aggregate(filter(body, values.length > 0 ? [condition] : []), [], [count]);
  return { plan: beside(rows, counted, [...subquery.parameters, ...values]), expr: positive(count.attribute) };
}

/** Whether IN is NULL, given that no row is equal: it is if a NULL on either side hides whether some row is. */
function unknown(rows: Rows, subquery: Subquery): Attached {
  const { values, parameters } = subquery;
  const [value, second] = values;
  if (second || !value) return anyRow(rows, subquery, (...sides) => bindCall('isnull', [equalities(...sides)]));

  const body = asSet(copied(subquery.body));
  const [all, known] = [rowCount(), aggregated('count', present(body.output[0], 'column'))];
  const hidden = bindCall('or', [bindCall('isnull', [value]), bindCall('<', [known.attribute, all.attribute])]);
  return {
    plan: beside(rows, aggregate(body, [], [all, known]), parameters),
    expr: and([positive(all.attribute), hidden]),
  };
}

/**
 * The same rows, with the columns from which the subquery's value follows. As in Spark, IN is never NULL here: where it would
 * be, it is false, or true if it is `negated`, so that a filter still drops the row.
 */
export function attachValue(rows: Rows, subquery: Subquery, negated: boolean): Attached {
  if (subquery.use === 'scalar') return scalar(rows, subquery);

  const found = anyRow(rows, subquery, equalities);
  if (subquery.use === 'exists' || !negated) return found;

  const doubt = unknown({ ...rows, left: found.plan }, subquery);
  return { plan: doubt.plan, expr: bindCall('or', [found.expr, doubt.expr]) };
}

/** The rows for which EXISTS or IN is `wanted`. */
export function keepWhere(rows: Rows, subquery: Subquery, wanted: boolean): Plan {
  const { use, values, parameters } = subquery;
  const body = asSet(copied(subquery.body));
  const right = use === 'exists' && parameters.length === 0 ? limit(project(body, []), 1) : body;
  const condition = equalities(values, right);

  const left = dependentJoin({ ...rows, type: wanted ? 'semi' : 'anti', right, parameters, condition });
  if (wanted || use === 'exists') return left;

  const doubt = unknown({ ...rows, left }, subquery);
  return filter(doubt.plan, [bindCall('not', [doubt.expr])]);
}

/** What acts on a finished result: ORDER BY, LIMIT, and a DataFrame's `filter`. */
import { quotedType } from '../../functions/signatures.ts';
import type { Expression, LimitClause, SortItem } from '../../sql/syntax.ts';
import { isOrderable } from '../coercion.ts';
import { assign, containsAggregate, type Expr, idsOf, type SortOrder, usesOnly } from '../expressions.ts';
import { limit, type Plan, sort } from '../nodes.ts';
import { mapChildren } from '../traversal.ts';
import { expectBoolean } from './conditions.ts';
import type { Labelled } from './context.ts';
import { analysisError } from './errors.ts';
import { resolveExpression, resolveInTurn } from './expression.ts';
import { meansAll, ordinalOf } from './grouping.ts';
import { keepRows, lift, pin, subqueriesIn } from './lift.ts';
import { refuseWindows } from './placement.ts';
import { columnsOf, type Environment, type Relation, wrapped } from './relation.ts';

function resolveOver(relation: Relation, syntax: Expression, place: string, environment: Environment): Labelled {
  const { scope, beneath, windows } = relation;
  const below = beneath?.scopes() ?? [];
  const context = { environment, scopes: [scope, ...below], aggregateScopes: [...below, scope], windows };
  const resolved = resolveInTurn(syntax, [context, { ...context, scopes: below }]);
  if (containsAggregate(resolved.expr) && !beneath?.grouped) {
    const at = { position: syntax.position };
    throw analysisError('UNSUPPORTED_EXPR_FOR_OPERATOR', { text: resolved.label, place }, at);
  }
  return resolved;
}

/** Puts a node that uses `exprs` on a relation. Those that its own columns do not suffice for are computed beneath it. */
function using(relation: Relation, exprs: readonly Expr[], wrap: (plan: Plan, exprs: Expr[]) => Plan): Relation {
  const own = idsOf(relation.plan.output);
  const extra = exprs.map((expr) =>
    usesOnly(expr, own) && !containsAggregate(expr) ? undefined : assign('key', expr),
  );
  const usable = exprs.map((expr, index) => extra[index]?.attribute ?? expr);
  const added = extra.filter((column) => column !== undefined);

  const { beneath } = relation;
  if (!beneath || added.length === 0) return wrapped(relation, (plan) => wrap(plan, usable));

  const extend: typeof beneath.extend = (more) => beneath.extend([...added, ...more]);
  return wrapped({ ...relation, plan: extend([]), beneath: { ...beneath, extend } }, (plan) => wrap(plan, usable));
}

export function keepResultWhere(relation: Relation, test: Expr): Relation {
  return using(relation, [test], (plan, [usable = test]) => keepRows(plan, usable));
}

export function filterResult(relation: Relation, condition: Expression, environment: Environment): Relation {
  const test = expectBoolean(resolveOver(relation, condition, 'a filter', environment), condition.position);
  refuseWindows(test, 'WHERE', condition.position);
  return keepResultWhere(relation, test);
}

function sortKey(relation: Relation, syntax: Expression, environment: Environment): Expr {
  const ordinal = ordinalOf(syntax);
  if (ordinal === undefined) {
    const { expr } = resolveOver(relation, syntax, 'ORDER BY', environment);
    const refused = subqueriesIn(expr).find(({ use, parameters }) => use !== 'scalar' || parameters.length > 0);
    if (!refused) return expr;
    const subclass =
      refused.use === 'scalar' ? 'UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY' : 'UNSUPPORTED_IN_EXISTS_SUBQUERY';
    throw analysisError(`UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.${subclass}`, {}, { position: syntax.position });
  }

  const columns = columnsOf(relation);
  const column = columns[ordinal - 1];
  if (column) return column;
  const details = { position: ordinal, count: columns.length };
  throw analysisError('ORDER_BY_POS_OUT_OF_RANGE', details, { position: syntax.position });
}

/** Puts a node that has keys, such as a sort, on a relation. */
export function withOrders(
  relation: Relation,
  items: readonly SortItem[],
  environment: Environment,
  wrap: (plan: Plan, orders: readonly SortOrder[]) => Plan,
): Relation {
  const all = meansAll(
    items.map((item) => item.expression),
    [relation.scope],
  );
  const orders = items.flatMap(({ expression, descending, nullsFirst = !descending }) => {
    const keys = all ? columnsOf(relation) : [sortKey(relation, expression, environment)];
    return keys.map((expr) => {
      if (isOrderable(expr.type)) return { expr, descending, nullsFirst };
      const details = { type: quotedType(expr.type) };
      throw analysisError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', details, { position: expression.position });
    });
  });

  const keys = orders.map(({ expr }) => expr);
  return using(relation, keys, (below, usable) => {
    const { plan, exprs } = pin(lift(below, usable));
    const keyed = orders.map((order, index) => ({ ...order, expr: exprs[index] ?? order.expr }));
    return wrap(plan, keyed);
  });
}

/** With `local`, each partition is ordered by itself. */
export function orderResult(
  relation: Relation,
  items: readonly SortItem[],
  environment: Environment,
  { local = false } = {},
) {
  return withOrders(relation, items, environment, (plan, orders) => ({ ...sort(plan, orders), local }));
}

function rowCount(
  clause: 'LIMIT' | 'OFFSET',
  syntax: Expression,
  { scope }: Relation,
  environment: Environment,
): number {
  const { expr } = resolveExpression(syntax, { environment, scopes: [scope] });
  const at = { position: syntax.position };
  const value = environment.constant(expr);
  if (value === undefined) throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE', { clause }, at);
  if (expr.type.kind !== 'int') {
    throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE', { clause, type: quotedType(expr.type) }, at);
  }

  if (typeof value !== 'number') throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.IS_NULL', { clause }, at);
  if (value < 0) throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE', { clause, value }, at);
  return value;
}

/** LIMIT ALL says that a recursion is meant to give as many rows as it does. */
function withoutRowLimits(plan: Plan): Plan {
  const node = mapChildren(plan, withoutRowLimits);
  return node.kind === 'recursion' ? { ...node, most: { ...node.most, rows: Infinity } } : node;
}

export function limitResult(
  relation: Relation,
  clause: Pick<LimitClause, 'count' | 'offset' | 'all'>,
  environment: Environment,
) {
  const count = clause.count && rowCount('LIMIT', clause.count, relation, environment);
  const offset = clause.offset && rowCount('OFFSET', clause.offset, relation, environment);
  const all = clause.all ? wrapped(relation, withoutRowLimits) : relation;
  return count === undefined && offset === undefined ? all : wrapped(all, (plan) => limit(plan, count, offset));
}

/** What acts on a finished result: ORDER BY, LIMIT, and a DataFrame's `filter`. */
import { quotedType } from '../../functions/signatures.ts';
import type { Expression, LimitClause, SortItem } from '../../sql/syntax.ts';
import { isOrderable } from '../coercion.ts';
import { assign, containsAggregate, type Expr, idsOf, usesOnly } from '../expressions.ts';
import { filter, limit, type Plan, sort } from '../nodes.ts';
import { expectBoolean } from './calls.ts';
import type { Labelled } from './context.ts';
import { analysisError } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { meansAll, ordinalOf } from './grouping.ts';
import { columnsOf, type Environment, type Relation, wrapped } from './relation.ts';

function resolveOver(
  { scope, beneath }: Relation,
  syntax: Expression,
  place: string,
  environment: Environment,
): Labelled {
  const below = beneath?.scopes() ?? [];
  const context = { environment, scopes: [scope, ...below], aggregateScopes: [...below, scope] };
  const resolved = resolveExpression(syntax, context);
  if (containsAggregate(resolved.expr) && !beneath?.grouped) {
    throw analysisError(
      'UNSUPPORTED_EXPR_FOR_OPERATOR',
      { text: resolved.label, place },
      { position: syntax.position },
    );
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

export function filterResult(relation: Relation, condition: Expression, environment: Environment): Relation {
  const test = expectBoolean(resolveOver(relation, condition, 'a filter', environment), condition.position);
  return using(relation, [test], filter);
}

function sortKey(relation: Relation, syntax: Expression, environment: Environment): Expr {
  const ordinal = ordinalOf(syntax);
  if (ordinal === undefined) return resolveOver(relation, syntax, 'ORDER BY', environment).expr;

  const columns = columnsOf(relation);
  const column = columns[ordinal - 1];
  if (column) return column;
  const details = { position: ordinal, count: columns.length };
  throw analysisError('ORDER_BY_POS_OUT_OF_RANGE', details, { position: syntax.position });
}

export function orderResult(relation: Relation, items: readonly SortItem[], environment: Environment): Relation {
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

  return using(
    relation,
    orders.map(({ expr }) => expr),
    (plan, exprs) =>
      sort(
        plan,
        orders.map((order, index) => ({ ...order, expr: exprs[index] ?? order.expr })),
      ),
  );
}

function rowCount(clause: 'LIMIT' | 'OFFSET', syntax: Expression, environment: Environment): number {
  const { expr } = resolveExpression(syntax, { environment, scopes: [] });
  const at = { position: syntax.position };
  if (expr.type.kind !== 'int') {
    throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE', { clause, type: quotedType(expr.type) }, at);
  }

  const value = environment.constant(expr);
  if (typeof value !== 'number') throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.IS_NULL', { clause }, at);
  if (value < 0) throw analysisError('INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE', { clause, value }, at);
  return value;
}

export function limitResult(
  relation: Relation,
  clause: Pick<LimitClause, 'count' | 'offset'>,
  environment: Environment,
) {
  const count = clause.count && rowCount('LIMIT', clause.count, environment);
  const offset = clause.offset && rowCount('OFFSET', clause.offset, environment);
  return wrapped(relation, (plan) => limit(plan, count, offset));
}

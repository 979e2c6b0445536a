import { unsupported } from '../../errors/error.ts';
import { isPositional } from '../../functions/context.ts';
import type { Dialect } from '../../functions/definition.ts';
import { bindCall } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { Expression, JoinClause, JoinCriteria } from '../../sql/syntax.ts';
import { dependentJoin } from '../decorrelation/dependent-join.ts';
import { rowsByForm } from '../decorrelation/subqueries.ts';
import {
  and,
  assign,
  type Attribute,
  cast,
  type Expr,
  FALSE,
  idsOf,
  keep,
  replace,
  TRUE,
  usesOnly,
} from '../expressions.ts';
import { join, type JoinType, type Plan, project } from '../nodes.ts';
import { expressionsOf, nodesOf } from '../traversal.ts';
import { definedIds } from '../renumber.ts';
import { BOOLEAN } from '../types.ts';
import { analysisError, quotedName } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { keepRows, lift, needsLifting, subqueriesIn } from './lift.ts';
import { expectRowWise } from './placement.ts';
import { copyOf, type Environment, type Relation } from './relation.ts';
import { type Binding, sameName, Scope } from './scope.ts';
import { analyzeCorrelated } from './subquery.ts';

const ON_BOTH_SIDES = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION';

/** The right side, with new ids for whatever it shares with the left, as it does when a DataFrame meets itself. */
export function apartFrom(left: Relation, right: Relation): { right: Relation; sharedIds: Set<number> } {
  const clashing = definedIds(left.plan).intersection(definedIds(right.plan));
  const shared = clashing.intersection(idsOf(right.plan.output));
  return {
    right: copyOf(right, clashing),
    sharedIds: shared.union(left.scope.sharedIds).union(right.scope.sharedIds),
  };
}

/** The bindings whose columns the plan gives, as it gives them: an outer join makes them nullable. */
function asIn(plan: Plan, bindings: readonly Binding<Attribute>[]): Binding<Attribute>[] {
  const columns = new Map(plan.output.map((column) => [column.id, column]));
  return bindings.flatMap((binding) => {
    const expr = columns.get(binding.expr.id);
    return expr ? [{ ...binding, expr }] : [];
  });
}

function resolveCondition(condition: Expression, scope: Scope, environment: Environment): Expr {
  const { expr, label: text } = resolveExpression(condition, { environment, scopes: [scope] });
  const at = { position: condition.position };
  expectRowWise({ expr, label: text }, 'a join', at.position);
  if (expr.type.kind === 'boolean' || expr.type.kind === 'void') return cast(expr, BOOLEAN);
  throw analysisError('JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE', { text, type: quotedType(expr.type) }, at);
}

/** IN by itself is never NULL, and NOT IN likewise. It is NULL, by SQL's rule, where neither of the two holds. */
function withUnknown(subquery: Expr): Expr {
  if (subqueriesIn(subquery)[0]?.use !== 'in') return subquery;
  return bindCall('$case', [subquery, TRUE, bindCall('not', [subquery]), FALSE]);
}

/** A subquery in the condition is computed on the side whose columns it uses, or else after an inner join. */
function joinOn(type: JoinType, left: Plan, right: Plan, condition: Expr): Plan {
  const sides = { left, right };
  const placed = replace(condition, (part) => {
    if (part.kind !== 'subquery') return undefined;
    const side = (['left', 'right'] as const).find((name) => usesOnly(part, idsOf(sides[name].output)));
    if (!side && subqueriesIn(part)[0]?.use !== 'scalar') throw analysisError(ON_BOTH_SIDES, {});
    if (!side || type === 'inner') return part;
    const { plan, exprs } = lift(sides[side], [withUnknown(part)]);
    sides[side] = plan;
    return exprs[0];
  });

  if (isPositional(placed)) throw analysisError('INVALID_NON_DETERMINISTIC_EXPRESSIONS', {});
  if (!needsLifting(placed)) return { ...join(type, sides.left, sides.right, placed), written: true };
  if (type === 'inner') return keepRows(join(type, left, right, TRUE), placed);
  throw analysisError(ON_BOTH_SIDES, {});
}

function keyColumn(name: string, { scope }: Relation, side: string): Binding<Attribute> {
  const found = new Scope(scope.visible).find({ kind: 'name', parts: [name] });
  if (found) return found.binding;
  const columns = scope.visible.map((column) => quotedName([column.name]));
  throw analysisError('UNRESOLVED_USING_COLUMN_FOR_JOIN', { name: quotedName([name]), side, columns });
}

/** Each key appears once, first. The sides' own keys stay within reach of a qualified name. */
function joinUsing(
  type: JoinType,
  left: Relation,
  right: Relation,
  names: readonly string[],
  sharedIds: Set<number>,
  dialect: Dialect,
) {
  const pairs = names.map((name) => [keyColumn(name, left, 'left'), keyColumn(name, right, 'right')] as const);
  const origin = { dialect, text: () => `USING (${names.join(', ')})` };
  const equalities = pairs.map(([a, b]) => bindCall('=', [a.expr, b.expr], origin));
  const joined = joinOn(type, left.plan, right.plan, and(equalities));

  const merged =
    type === 'full'
      ? pairs.map(([a, b]) => assign(a.name, { ...bindCall('coalesce', [a.expr, b.expr], origin), nullable: true }))
      : [];
  const plan = merged.length > 0 ? project(joined, [...merged, ...joined.output.map(keep)]) : joined;

  const keys = new Set(pairs.flat());
  const first =
    type === 'full'
      ? Scope.of(merged.map(({ attribute }) => attribute)).bindings
      : pairs.map(([a, b]) => (type === 'right' ? b : a));
  const others = [...left.scope.bindings, ...right.scope.bindings]
    .filter((binding) => !first.includes(binding))
    .map((binding) => (keys.has(binding) ? { ...binding, hidden: true } : binding));
  return { plan, scope: new Scope(asIn(plan, [...first, ...others]), sharedIds) };
}

export function joinRelations(
  type: JoinType,
  left: Relation,
  other: Relation,
  criteria: JoinCriteria | undefined,
  environment: Environment,
): Relation {
  const { right, sharedIds } = apartFrom(left, other);

  if (criteria?.kind === 'using') return joinUsing(type, left, right, criteria.columns, sharedIds, environment);
  if (criteria?.kind === 'natural') {
    const inRight = (name: string) => right.scope.visible.some((column) => sameName(column.name, name));
    return joinUsing(
      type,
      left,
      right,
      left.scope.visible.map(({ name }) => name).filter(inRight),
      sharedIds,
      environment,
    );
  }

  const bindings = [...left.scope.bindings, ...right.scope.bindings];
  const condition = criteria ? resolveCondition(criteria.condition, new Scope(bindings, sharedIds), environment) : TRUE;
  const plan = joinOn(type, left.plan, right.plan, condition);
  return {
    plan,
    scope: new Scope(asIn(plan, bindings), type === 'semi' || type === 'anti' ? left.scope.sharedIds : sharedIds),
  };
}

export function joinLateral(left: Relation, clause: JoinClause, environment: Environment): Relation {
  const { type, criteria, position } = clause;
  const at = { position };
  const source = clause.right.kind === 'table-alias' && clause.right.name ? clause.right.input : clause.right;
  if (source.kind !== 'table-alias' && source.kind !== 'table-function') {
    throw analysisError('INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC', {}, at);
  }
  if (criteria?.kind === 'natural') throw analysisError('INCOMPATIBLE_JOIN_TYPES', {}, at);
  if (criteria?.kind === 'using') throw analysisError('UNSUPPORTED_FEATURE.LATERAL_JOIN_USING', {}, at);
  if (type !== 'inner' && type !== 'left') throw analysisError('INVALID_LATERAL_JOIN_TYPE', { type }, at);

  const { relation: right, parameters } = analyzeCorrelated(
    clause.right,
    { environment, scopes: [left.scope] },
    position,
  );
  const bindings = [...left.scope.bindings, ...right.scope.bindings];
  const condition = criteria ? resolveCondition(criteria.condition, new Scope(bindings), environment) : TRUE;
  if (type === 'left' && needsLifting(condition))
    throw unsupported('A subquery in the condition of a LEFT JOIN LATERAL', position);

  if (isPositional(condition)) {
    throw analysisError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.LATERAL_JOIN_CONDITION_NON_DETERMINISTIC', {}, at);
  }
  if (!rowsByForm(left.plan) && nodesOf(right.plan).flatMap(expressionsOf).some(isPositional)) {
    throw analysisError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.NON_DETERMINISTIC_LATERAL_SUBQUERIES', {}, at);
  }

  const request = { type, left: left.plan, right: right.plan, parameters };
  const plan = needsLifting(condition)
    ? keepRows(dependentJoin(request), condition)
    : dependentJoin({ ...request, condition });
  return { plan, scope: new Scope(asIn(plan, bindings), left.scope.sharedIds) };
}

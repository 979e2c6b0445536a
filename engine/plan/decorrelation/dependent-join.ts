/** Joins each row with what a correlated plan gives for it, by ordinary joins, so that it is distributed as any other. */
import { RingsideError } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { isOrderable } from '../coercion.ts';
import {
  and,
  assign,
  type Assignment,
  conjuncts,
  type Expr,
  FALSE,
  inliner,
  isCall,
  keep,
  mapOperands,
  newVariable,
  references,
  TRUE,
} from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { extend, filter, generate, join, type JoinType, type Plan, project, select } from '../nodes.ts';
import { mapChildren } from '../traversal.ts';
import { isCorrelated, type Parameter, substituter, usedBy, usesAny } from './correlation.ts';
import { pullUp } from './pull-up.ts';
import { sameKeys, Unnester } from './unnest.ts';
import { isWholeAggregate, withAggregates } from './whole-aggregate.ts';

export interface DependentJoin {
  readonly type: Exclude<JoinType, 'right' | 'full'>;
  readonly left: Plan;
  readonly right: Plan;
  readonly parameters: readonly Parameter[];
  readonly condition?: Expr | undefined;
  /** A part of `left` that has all the values of the parameters, and is cheaper to compute again. */
  readonly outside?: Plan | undefined;
}

/** Makes one parameter of each `outer + 1` in a filter's `inner = outer + 1`, so that the equality can be a join's key. */
function withWholeOperands(plan: Plan, given: readonly Parameter[]) {
  const added = new Map<string, Parameter>();
  const asParameter = (side: Expr): Expr => {
    if (side.kind === 'variable' || !usesAny(side, given) || references(side).length > 0) return side;
    const parameter = added.get(fingerprint(side)) ?? {
      variable: newVariable(side.type),
      expr: substituter(given)(side),
    };
    added.set(fingerprint(side), parameter);
    return parameter.variable;
  };
  const inTest = (test: Expr) =>
    isCall(test, '=') && references(test).length > 0 ? mapOperands(test, asParameter) : test;
  const inPlan = (node: Plan): Plan => {
    const below = mapChildren(node, inPlan);
    return below.kind === 'filter' ? filter(below.child, conjuncts(below.condition).map(inTest)) : below;
  };

  const changed = inPlan(plan);
  return { plan: changed, parameters: usedBy(changed, [...given, ...added.values()]) };
}

function onlyWhere(matches: Expr, columns: readonly Assignment[]): Assignment[] {
  return columns.map(({ attribute, expr }) => ({
    attribute: { ...attribute, nullable: true },
    expr: conjuncts(matches).length > 0 ? bindCall('$case', [matches, expr]) : expr,
  }));
}

/** The join's result, from rows that each have their one row of the right side beside them. */
function decided({ type, left }: DependentJoin, paired: Plan, matches: Expr, columns: readonly Assignment[]): Plan {
  const kept = left.output.map(keep);
  switch (type) {
    case 'left':
      return project(paired, [...kept, ...onlyWhere(matches, columns)]);
    case 'inner':
      return project(filter(paired, conjuncts(matches)), [...kept, ...columns]);
    case 'semi':
      return select(filter(paired, conjuncts(matches)), left.output);
    case 'anti':
      return select(filter(paired, [bindCall('not', [bindCall('coalesce', [matches, FALSE])])]), left.output);
  }
}

function isOneRow(plan: Plan): boolean {
  return plan.kind === 'values' && plan.rows.length === 1 && plan.output.length === 0;
}

function unnesterOf(core: Plan, all: readonly Parameter[], outside: Plan) {
  const parameters = usedBy(core, all);
  if (!parameters.every(({ expr }) => isOrderable(expr.type))) {
    const condition = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_REFERENCE_DATA_TYPE';
    throw new RingsideError(condition, 'This subquery cannot use a map from the outer query.');
  }
  return { unnester: new Unnester(parameters, outside), values: parameters.map(({ expr }) => expr) };
}

export function dependentJoin(request: DependentJoin): Plan {
  const { type, left, condition = TRUE, outside = left } = request;
  if (!isCorrelated(request.right, request.parameters)) return join(type, left, request.right, condition);

  const { plan: right, parameters } = withWholeOperands(request.right, request.parameters);
  const { core, conditions, computed } = pullUp(right, parameters);
  const [bind, inline] = [substituter(parameters), inliner(computed)];
  const matches = and([...conditions, ...conjuncts(inline(condition))].map(bind));
  const columns = right.output.map((attribute) => ({ attribute, expr: bind(inline(attribute)) }));

  if (isOneRow(core)) return decided(request, left, matches, columns);
  if (core.kind === 'generate' && isOneRow(core.child) && type === 'inner') {
    return decided(request, generate(left, bind(core.array), core.element, core.outer), matches, columns);
  }

  const correlated = isCorrelated(core, parameters);
  const { unnester, values } = unnesterOf(core, parameters, outside);
  if (correlated && isWholeAggregate(core)) {
    const paired = withAggregates(left, core, (aggregates) => {
      const groups = unnester.grouped({ ...core, aggregates });
      return { plan: groups.plan, condition: sameKeys(values, groups.keys) };
    });
    return decided(request, paired, matches, columns);
  }

  const { plan, keys } = correlated ? unnester.unnest(core) : { plan: core, keys: [] };
  const test = and([sameKeys(values, keys), matches].flatMap(conjuncts));
  if (type === 'semi' || type === 'anti') return join(type, left, plan, test);
  if (type === 'inner') return decided(request, join(type, left, plan, test), TRUE, columns);

  const found = assign('found', TRUE);
  const needsMark = computed.length > 0;
  const joined = join(type, left, needsMark ? extend(plan, [found]) : plan, test);
  return decided(request, joined, needsMark ? { ...found.attribute, nullable: true } : TRUE, columns);
}

import { bindCall } from '../../functions/registry.ts';
import {
  and,
  conjuncts,
  disjuncts,
  type Expr,
  idsOf,
  inliner,
  isCall,
  or,
  references,
  usesOnly,
} from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { joinKeys, opposite, type Side } from '../join-keys.ts';
import { filter, join, type Join, type Plan, preserves } from '../nodes.ts';
import { isFloating } from '../types.ts';
import { isPlainTest } from '../plain-test.ts';
import { bottomUp } from './rule.ts';

/** Plain tests that every row of the plan is known to pass. */
function knownOf(plan: Plan): Expr[] {
  switch (plan.kind) {
    case 'filter':
      return [...knownOf(plan.child), ...conjuncts(plan.condition).filter(isPlainTest)];
    case 'project':
    case 'aggregate': {
      const columns = plan.kind === 'project' ? plan.columns : plan.keys;
      const copies = columns.flatMap(({ attribute, expr }) =>
        expr.kind === 'column' ? [{ attribute: expr, expr: attribute }] : [],
      );
      const ids = idsOf(copies.map(({ attribute }) => attribute));
      return knownOf(plan.child)
        .filter((test) => usesOnly(test, ids))
        .map(inliner(copies));
    }
    case 'join':
      return [
        ...(preserves(plan.type, 'right') ? [] : knownOf(plan.left)),
        ...(plan.type === 'inner' || plan.type === 'right' ? knownOf(plan.right) : []),
      ];
    default:
      return [];
  }
}

/** What is known of the other side's keys holds for those of this side, in the rows that match. */
function fromKeys(node: Join, side: Side): Expr[] {
  const keys = joinKeys(node);
  const pairs = keys[opposite[side]].flatMap((other, index) => {
    const own = keys[side][index];
    return other.kind === 'column' && own?.kind === 'column' && !isFloating(own.type)
      ? [{ attribute: other, expr: own }]
      : [];
  });
  const ids = idsOf(pairs.map(({ attribute }) => attribute));
  return knownOf(node[opposite[side]])
    .filter((test) => usesOnly(test, ids) && references(test).length > 0)
    .map(inliner(pairs));
}

/** What a condition over both sides implies for the columns `ids`: `(a AND x) OR (b AND y)` implies `a OR b`. */
function implied(test: Expr, ids: ReadonlySet<number>): Expr[] {
  if (usesOnly(test, ids)) return isPlainTest(test) ? [test] : [];
  const branches = disjuncts(test);
  if (branches.length < 2) return [];

  const parts = branches.map((branch) => conjuncts(branch).flatMap((part) => implied(part, ids)));
  return parts.every(({ length }) => length > 0) ? [or(parts.map(and))] : [];
}

/** The sets of columns of the tables that are joined in a plan. */
function tablesOf(plan: Plan): Set<number>[] {
  return plan.kind === 'join' && plan.type === 'inner'
    ? [plan.left, plan.right].flatMap(tablesOf)
    : [idsOf(plan.output)];
}

function filtered(node: Join, side: Side): Plan {
  if (preserves(node.type, side)) return node[side];

  const fromCondition = tablesOf(node[side]).flatMap((ids) =>
    conjuncts(node.condition).flatMap((test) => implied(test, ids)),
  );
  const tests = new Map([...fromKeys(node, side), ...fromCondition].map((test) => [fingerprint(test), test]));
  for (const test of knownOf(node[side])) tests.delete(fingerprint(test));
  return filter(node[side], [...tests.values()]);
}

/** A decorrelated subquery leaves `a = a` behind, which would be taken for a test that few rows pass. */
function withoutSelfEquality(test: Expr): Expr {
  const [a, b] = isCall(test, '=') ? test.args : [];
  return a?.kind === 'column' && b?.kind === 'column' && a.id === b.id ? bindCall('isnotnull', [a]) : test;
}

/** Filters each side of a join by what follows from the condition, and from the filters of the other side. */
export const inferFilters = bottomUp('infer-filters', (node) => {
  if (node.kind === 'filter') return { ...node, condition: and(conjuncts(node.condition).map(withoutSelfEquality)) };
  return node.kind === 'join' ? join(node.type, filtered(node, 'left'), filtered(node, 'right'), node.condition) : node;
});

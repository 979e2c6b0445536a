import { estimate } from '../cost/estimate.ts';
import { idsOf, usesOnly } from '../expressions.ts';
import { join, type Join, type Plan } from '../nodes.ts';
import { mapChildren } from '../traversal.ts';
import { isPlainTest } from '../plain-test.ts';
import { bottomUp } from './rule.ts';

/** The parts of a plan of inner joins that have all the columns that `semi` tests, the plan itself first. */
function places(plan: Plan, semi: Join): Plan[] {
  if (!usesOnly(semi.condition, idsOf([...plan.output, ...semi.right.output]))) return [];
  if (plan.kind === 'join' && plan.type === 'inner')
    return [plan, ...places(plan.left, semi), ...places(plan.right, semi)];

  const onlyPicks =
    plan.kind === 'project' &&
    plan.columns.every(({ attribute, expr }) => expr.kind === 'column' && expr.id === attribute.id);
  return onlyPicks ? [plan, ...places(plan.child, semi)] : [plan];
}

/** EXISTS and IN are tested where the joins below them have the fewest rows. */
export const pushSemiJoins = bottomUp('push-semi-joins', (node) => {
  if (node.kind !== 'join' || (node.type !== 'semi' && node.type !== 'anti') || !isPlainTest(node.condition))
    return node;

  const best = places(node.left, node).reduce((a, b) => (estimate(b).rows <= estimate(a).rows ? b : a), node.left);
  const placed = (plan: Plan): Plan =>
    plan === best ? join(node.type, plan, node.right, node.condition) : mapChildren(plan, placed);
  return placed(node.left);
});

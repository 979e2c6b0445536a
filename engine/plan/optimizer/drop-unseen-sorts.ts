import { mapChildren, type Plan } from '../nodes.ts';
import type { Rule } from './rule.ts';

function drop(plan: Plan, orderIsSeen: boolean): Plan {
  if (plan.kind === 'sort' && !orderIsSeen) return drop(plan.child, false);

  const keepsOrder = plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'union';
  return mapChildren(plan, (child) => drop(child, plan.kind === 'limit' || (keepsOrder && orderIsSeen)));
}

/** A sort goes when a join, an aggregate or another sort undoes it before a limit or the user sees it. */
export const dropUnseenSorts: Rule = { name: 'drop-unseen-sorts', apply: (plan) => drop(plan, true) };

import { isPositional } from '../../functions/context.ts';
import { definitionOf } from '../../functions/registry.ts';
import type { AggregateCall } from '../expressions.ts';
import type { Plan } from '../nodes.ts';
import { expressionsOf, mapChildren } from '../traversal.ts';
import type { Rule } from './rule.ts';

export function dependsOnOrder({ name }: AggregateCall): boolean {
  const definition = definitionOf(name);
  return definition.kind === 'aggregate' && definition.ordered === true;
}

function drop(plan: Plan, orderIsSeen: boolean): Plan {
  if (plan.kind === 'sort' && !orderIsSeen) return drop(plan.child, false);

  const keepsOrder = ['project', 'filter', 'union', 'generate', 'hint'].includes(plan.kind);
  const usesOrder =
    plan.kind === 'limit' ||
    plan.kind === 'apply' ||
    expressionsOf(plan).some(isPositional) ||
    (plan.kind === 'aggregate' && plan.aggregates.some(({ expr }) => dependsOnOrder(expr)));
  return mapChildren(plan, (child) => drop(child, usesOrder || (keepsOrder && orderIsSeen)));
}

/** A sort goes when a join, an aggregate or another sort undoes it before a limit or the user sees it. */
export const dropUnseenSorts: Rule = { name: 'drop-unseen-sorts', apply: (plan) => drop(plan, true) };

import { isPositional } from '../../functions/context.ts';
import { definitionOf } from '../../functions/registry.ts';
import type { AggregateCall, WindowCall } from '../expressions.ts';
import type { Plan } from '../nodes.ts';
import { expressionsOf, mapChildren } from '../traversal.ts';
import type { Rule } from './rule.ts';

export function dependsOnOrder({ name }: AggregateCall): boolean {
  const definition = definitionOf(name);
  return definition.kind === 'aggregate' && definition.ordered === true;
}

/** Whether its rows come out in the order in which they went in. */
function keepsOrder(plan: Plan): boolean {
  if (plan.kind === 'repartition') return plan.scheme === 'coalesce' || plan.count === 1;
  return ['project', 'filter', 'union', 'generate', 'hint'].includes(plan.kind);
}

/** A window over all the rows, with no order of its own, takes them as they come. */
function takesRowsInTurn({ partitionBy, orderBy }: WindowCall): boolean {
  return partitionBy.length === 0 && orderBy.every(({ expr }) => expr.kind === 'literal');
}

/** Whether the order of its input decides which rows or values it gives. */
function usesOrder(plan: Plan): boolean {
  if (plan.kind === 'limit' || plan.kind === 'apply' || expressionsOf(plan).some(isPositional)) return true;
  if (plan.kind === 'window') return plan.columns.some(({ expr }) => takesRowsInTurn(expr));
  return plan.kind === 'aggregate' && plan.aggregates.some(({ expr }) => dependsOnOrder(expr));
}

function drop(plan: Plan, orderIsSeen: boolean): Plan {
  if (plan.kind === 'sort' && !orderIsSeen) return drop(plan.child, false);

  const isSeenBelow = usesOrder(plan) || (keepsOrder(plan) && orderIsSeen);
  return mapChildren(plan, (child) => drop(child, isSeenBelow));
}

/** A sort goes when a join, an aggregate or another sort undoes it before a limit or the user sees it. */
export const dropUnseenSorts: Rule = { name: 'drop-unseen-sorts', apply: (plan) => drop(plan, true) };

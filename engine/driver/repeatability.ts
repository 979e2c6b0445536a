/** What a task of a query gives when it runs again. */
import { usesChance } from '../closures/chance.ts';
import type { Plan } from '../plan/nodes.ts';
import { dependsOnOrder } from '../plan/optimizer/drop-unseen-sorts.ts';
import { usesPlaces } from '../plan/stages/numbering.ts';
import { plansOf, type StagePlan } from '../plan/stages/stage.ts';
import { nodesOf } from '../plan/traversal.ts';
import type { Dataset } from './datasets.ts';

const REORDERING = new Set<Plan['kind']>(['join', 'aggregate', 'window', 'sort']);

/** Whether its values can change with the order of its input, as a window's do among ties. */
function seesOrder(node: Plan): boolean {
  return (
    usesPlaces(node) ||
    node.kind === 'window' ||
    (node.kind === 'aggregate' && node.aggregates.some(({ expr }) => dependsOnOrder(expr)))
  );
}

/** `repeatable` if the rows are sure to be the same, and `isOrdered` if they keep their order. */
export function repeatability(stage: StagePlan, read: readonly Dataset[]): { repeatable: boolean; isOrdered: boolean } {
  const nodes = plansOf(stage).flatMap((plan) => nodesOf(plan));
  const origins = [...stage.inputs.values()];

  // A map task that ran again may have written the rows of a block in another order.
  const isOrdered =
    !nodes.some(({ kind }) => REORDERING.has(kind)) &&
    !origins.some(({ kind }) => kind === 'shuffle') &&
    read.every((dataset) => dataset.isOrdered !== false);

  const repeatable =
    !nodes.some((node) => node.kind === 'limit' || (!isOrdered && seesOrder(node))) &&
    !origins.some((origin) => origin.kind === 'applied' && usesChance(origin.code)) &&
    read.every((dataset) => dataset.repeatable !== false);
  return { repeatable, isOrdered };
}

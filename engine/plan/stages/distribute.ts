/**
 * Cuts a plan into stages. There is no plan made in advance: each stage is run as soon as a node above it needs its rows
 * elsewhere, and what comes next is decided from the sizes that it really had.
 */
import { present, RingsideError } from '../../errors/error.ts';
import { estimate, estimatedBytes } from '../cost/estimate.ts';
import { references } from '../expressions.ts';
import { limit, type Limit, type Plan, sort, type Sort } from '../nodes.ts';
import { expressionsOf } from '../traversal.ts';
import { planAggregate, planWindow } from './aggregate.ts';
import { planApply } from './apply.ts';
import { gather, rangeShuffle } from './exchange.ts';
import { type Fragment, isWhole, type Planning, sealed } from './fragment.ts';
import { planJoin } from './join.ts';
import { onEachPartition } from './numbering.ts';
import { through, withKeysOf } from './partitioning.ts';
import { cannotSpill, inPortions } from './portions.ts';
import { planRecursion } from './recursion.ts';
import { planRepartition } from './repartition.ts';
import { filteredScan, planScan } from './scan.ts';
import { reread, storedRows } from './stored.ts';
import { planUnion } from './union.ts';

/** Above this many rows, each task's best are too many for one task to sort. */
const LARGEST_TOP_K = 100_000;

async function planSort(node: Sort, input: Fragment, planning: Planning): Promise<Fragment> {
  if (node.local) return { ...input, plan: { ...sort(input.plan, node.orders), local: true } };

  const ranged = isWhole(input) ? input : await rangeShuffle(input, node.orders, planning);
  return { ...ranged, plan: sort(ranged.plan, node.orders), partitioning: undefined };
}

/** Each task keeps only the rows that can make the cut, and one task cuts. */
async function planLimit({ child, count, offset }: Limit, planning: Planning): Promise<Fragment> {
  const most = count === undefined ? undefined : count + offset;
  const orders =
    child.kind === 'sort' && !child.local && most !== undefined && most <= LARGEST_TOP_K ? child.orders : undefined;
  const ordered = (plan: Plan) => (orders ? sort(plan, orders) : plan);

  const input = await distribute(orders && child.kind === 'sort' ? child.child : child, planning);
  const all = isWhole(input) ? input : await gather({ ...input, plan: limit(ordered(input.plan), most) }, planning);
  return { ...all, plan: limit(ordered(all.plan), count, offset) };
}

async function planNode(plan: Plan, planning: Planning): Promise<Fragment> {
  const below = (child: Plan) => distribute(child, planning);

  switch (plan.kind) {
    case 'scan':
      return planScan(present(filteredScan(plan), 'scan'), planning);
    case 'filter': {
      const scan = filteredScan(plan);
      return scan ? planScan(scan, planning) : onEachPartition(plan, await below(plan.child), planning);
    }
    case 'values':
      return { plan, inputs: new Map(), partitions: [{ reads: [], bytes: 0 }], shared: [], bytes: 0 };
    case 'project': {
      const scan = filteredScan(plan.child, expressionsOf(plan).flatMap(references));
      const result = onEachPartition(plan, await (scan ? planScan(scan, planning) : below(plan.child)), planning);
      return { ...result, partitioning: through(result.partitioning, plan.columns) };
    }
    case 'apply':
      return planApply(plan, await below(plan.child), planning);
    case 'hint':
      return below(plan.child);
    case 'window':
      return planWindow(plan, await below(plan.child), planning);
    case 'repartition':
      return planRepartition(plan, await below(plan.child), planning);
    case 'recursion':
      return planRecursion(plan, planning, distribute);
    case 'stored':
      return reread(storedRows(plan, planning), planning);
    case 'generate':
      return onEachPartition(plan, await below(plan.child), planning);
    case 'aggregate': {
      const small = cannotSpill(plan) ? inPortions(plan.child, planning) : undefined;
      if (!small) return planAggregate(plan, await below(plan.child), planning);
      return sealed(await planAggregate(plan, await distribute(plan.child, small), small), small);
    }
    case 'sort':
      return planSort(plan, await below(plan.child), planning);
    case 'limit':
      return planLimit(plan, planning);
    case 'join':
      return planJoin(plan, planning, distribute);
    case 'union':
      return planUnion(plan, await Promise.all(plan.children.map(below)), planning);
    case 'input':
      throw new RingsideError('INTERNAL_ERROR', 'A plan was cut into stages twice.');
  }
}

/** Runs all of a plan's stages but the last, and gives that one. */
export async function distribute(plan: Plan, planning: Planning): Promise<Fragment> {
  const fragment = await planNode(plan, withKeysOf(plan, planning));
  return planning.runner.dry
    ? { ...fragment, guess: { rows: estimate(plan).rows, bytes: estimatedBytes(plan) } }
    : fragment;
}

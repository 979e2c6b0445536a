/**
 * Cuts a plan into stages. There is no plan made in advance: each stage is run as soon as a node above it needs its rows
 * elsewhere, and what comes next is decided from the sizes that it really had.
 */
import { RingsideError } from '../../errors/error.ts';
import { estimate, estimatedBytes } from '../cost/estimate.ts';
import { limit, type Limit, type Plan, type Scan, sort, type Sort } from '../nodes.ts';
import { planAggregate, planWindow } from './aggregate.ts';
import { gather, rangeShuffle } from './exchange.ts';
import { type Fragment, isWhole, merged, type Partition, type Planning, sealed } from './fragment.ts';
import { planJoin } from './join.ts';
import { onEachPartition } from './numbering.ts';
import { through } from './partitioning.ts';
import { cannotSpill, inPortions } from './portions.ts';
import { planRecursion } from './recursion.ts';
import { planRepartition } from './repartition.ts';
import { reread, storedRows } from './stored.ts';
import { planUnion } from './union.ts';

/** Above this many rows, each task's best are too many for one task to sort. */
const LARGEST_TOP_K = 100_000;

async function planScan(
  { source, table, fields, output, limit: rowLimit }: Scan,
  planning: Planning,
): Promise<Fragment> {
  const { settings, parallelism, oneExecutor, keepsSplits } = planning;
  const { scan, splits, bytes, estimatedBytes: guessed } = await table.planScan({ fields, parallelism }, settings);

  const id = planning.newInput();
  const partitions = splits.map((split): Partition => ({
    reads: [{ kind: 'split', input: id, split }],
    bytes: undefined,
  }));
  const small =
    !keepsSplits &&
    bytes !== undefined &&
    bytes <= settings.get('spark.sql.adaptive.coalescePartitions.minPartitionSize');
  return {
    plan: { kind: 'input', id, output },
    inputs: new Map([[id, { kind: 'scan', source, table: table.name, scan, limit: rowLimit }]]),
    partitions: oneExecutor || small || splits.length === 0 ? [merged(partitions)] : partitions,
    shared: [],
    bytes: bytes ?? guessed,
  };
}

async function planSort(node: Sort, input: Fragment, planning: Planning): Promise<Fragment> {
  if (node.local) return { ...input, plan: sort(input.plan, node.orders) };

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
      return planScan(plan, planning);
    case 'values':
      return { plan, inputs: new Map(), partitions: [{ reads: [], bytes: 0 }], shared: [], bytes: 0 };
    case 'project': {
      const result = onEachPartition(plan, await below(plan.child), planning);
      return { ...result, partitioning: through(result.partitioning, plan.columns) };
    }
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
    case 'filter':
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
  const fragment = await planNode(plan, planning);
  return planning.runner.dry
    ? { ...fragment, guess: { rows: estimate(plan).rows, bytes: estimatedBytes(plan) } }
    : fragment;
}

/** The ways of moving a fragment's rows between tasks. Each runs the fragment as a stage, and gives one that reads it. */
import { directionSql } from '../../functions/ordering.ts';
import { bindCall } from '../../functions/registry.ts';
import { BUCKET_HASH } from '../../sources/source.ts';
import { assign, type Expr, intLiteral, keep, literal, type SortOrder } from '../expressions.ts';
import { filter, project, select } from '../nodes.ts';
import { BINARY, DOUBLE, STRING } from '../types.ts';
import {
  type Fragment,
  isWhole,
  KERNEL_HASH,
  merged,
  type Partition,
  type Planning,
  sumOf,
  toStage,
} from './fragment.ts';
import type { Materialized } from './stage.ts';

const SAMPLES_PER_PARTITION = 100;
const PARTITIONS_PER_TASK_OF_UNKNOWN_SIZE = 4;

export async function materialize(
  fragment: Fragment,
  planning: Planning,
  count = 1,
  partition?: Expr,
): Promise<Materialized> {
  const stage = toStage(fragment, { kind: 'shuffle', count, partition: count > 1 ? partition : undefined }, planning);
  const shuffled = await planning.runner.shuffle(stage, fragment.guess ?? { rows: 1, bytes: fragment.bytes ?? 1 });

  const total = (sizes: readonly (number | undefined)[]) => sumOf(sizes) ?? 0;
  const mapBytes = shuffled.blockBytes.map(total);
  const partitionBytes = Array.from({ length: count }, (_unused, index) =>
    total(shuffled.blockBytes.map((sizes) => sizes[index])),
  );
  return { ...shuffled, output: fragment.plan.output, bytes: total(mapBytes), mapBytes, partitionBytes };
}

function reading(
  rows: Materialized,
  planning: Planning,
  partitions: (input: number) => Partition[],
  broadcast = false,
): Fragment {
  const id = planning.newInput();
  return {
    plan: { kind: 'input', id, output: rows.output },
    inputs: new Map([[id, { kind: 'shuffle', stage: rows.stage, broadcast }]]),
    partitions: partitions(id),
    shared: [],
    bytes: rows.bytes,
    guess: rows,
  };
}

/** One partition for each of the shuffle's. */
export function byPartition(rows: Materialized, planning: Planning): Fragment {
  return reading(rows, planning, (input) =>
    rows.partitionBytes.map((bytes, from) => ({ reads: [{ kind: 'blocks', input, from, to: from + 1 }], bytes })),
  );
}

/** One partition for each task that wrote the rows. */
export function byMapTask(rows: Materialized, planning: Planning): Fragment {
  const to = rows.partitionBytes.length;
  return reading(rows, planning, (input) =>
    rows.mapBytes.map((bytes, map) => ({ reads: [{ kind: 'blocks', input, from: 0, to, map }], bytes })),
  );
}

/** All the rows, for every task of another fragment to read. */
export function asBroadcast(rows: Materialized, planning: Planning): Fragment {
  const all = { kind: 'blocks', from: 0, to: rows.partitionBytes.length } as const;
  return reading(rows, planning, (input) => [{ reads: [{ ...all, input }], bytes: rows.bytes }], true);
}

/** All the rows in one partition, in the order of the partitions that they were in. */
export async function gather(fragment: Fragment, planning: Planning): Promise<Fragment> {
  return isWhole(fragment) ? fragment : byPartition(await materialize(fragment, planning), planning);
}

/** Every block costs a file, so the default number of partitions is only a ceiling. Below it, no core is left idle. */
export function partitionCount(fragments: readonly Fragment[], { settings, parallelism }: Planning): number {
  const most = settings.get('spark.sql.shuffle.partitions');
  if (settings.isSet('spark.sql.shuffle.partitions')) return most;

  const advisory = settings.get('spark.sql.adaptive.advisoryPartitionSizeInBytes');
  const needs = fragments.map(({ bytes, partitions }) =>
    bytes === undefined ? partitions.length * PARTITIONS_PER_TASK_OF_UNKNOWN_SIZE : bytes / Math.max(1, advisory),
  );
  const rounds = Math.ceil((sumOf(needs) ?? 0) / parallelism);
  return Math.min(most, Math.max(2, rounds) * parallelism);
}

/** Whether `hashShuffle` can bring other rows into partitions of this hash. */
export function canShuffleBy(hash: string): boolean {
  return hash === KERNEL_HASH || hash === BUCKET_HASH;
}

export function hashShuffle(
  fragment: Fragment,
  keys: readonly Expr[],
  count: number,
  planning: Planning,
  hash = KERNEL_HASH,
) {
  const partition =
    hash === BUCKET_HASH
      ? bindCall('pmod', [bindCall('hash', [...keys]), intLiteral(count)])
      : bindCall('$hash_partition', [intLiteral(count), ...keys]);
  return materialize(fragment, planning, count, partition);
}

/** Reads rows that `hashShuffle` wrote with these keys. */
export function hashed(rows: Materialized, keys: readonly Expr[], planning: Planning, hash = KERNEL_HASH): Fragment {
  const columns = keys.map((key) => (key.kind === 'column' ? [key.id] : []));
  return { ...byPartition(rows, planning), partitioning: { hash, keys: columns } };
}

/** The number of bounds that are below the key, found by halving. */
function rangeOf(key: Expr, bounds: readonly Uint8Array[], first = 0): Expr {
  const middle = Math.floor(bounds.length / 2);
  const bound = bounds[middle];
  if (!bound) return intLiteral(first);
  return bindCall('$case', [
    bindCall('<=', [key, literal(bound, BINARY)]),
    rangeOf(key, bounds.slice(0, middle), first),
    rangeOf(key, bounds.slice(middle + 1), first + middle + 1),
  ]);
}

/** Partitions that follow each other in this order. The rows are stored first, so that sampling does not compute them twice. */
export async function rangeShuffle(
  fragment: Fragment,
  orders: readonly SortOrder[],
  planning: Planning,
  wanted?: number,
): Promise<Fragment> {
  const rows = await materialize(fragment, planning);
  const stored = byMapTask(rows, planning);
  if (!wanted && rows.bytes <= planning.settings.get('spark.sql.adaptive.coalescePartitions.minPartitionSize')) {
    return { ...stored, partitions: [merged(stored.partitions)] };
  }

  const count = wanted ?? partitionCount([stored], planning);
  const key = bindCall(
    '$sort_key',
    orders.flatMap((order) => [order.expr, literal(directionSql(order), STRING)]),
  );
  const chosen = bindCall('<', [
    bindCall('$random', []),
    literal((SAMPLES_PER_PARTITION * count) / Math.max(1, rows.rows), DOUBLE),
  ]);
  const keys = { ...stored, plan: project(filter(stored.plan, [chosen]), [assign('key', key)]) };
  const sampling = toStage(keys, { kind: 'collect' }, planning);
  const sample = (await planning.runner.sample(sampling, { isHint: true })) as Uint8Array[];

  sample.sort((a, b) => Buffer.compare(a, b));
  const ranks = Array.from({ length: count - 1 }, (_unused, index) =>
    Math.floor(((index + 1) * sample.length) / count),
  );
  const bounds = [...new Set(ranks)].flatMap((rank) => (sample[rank] ? [sample[rank]] : []));

  const computed = assign('key', key);
  const keyed = { ...stored, plan: project(stored.plan, [...rows.output.map(keep), computed]) };
  const ranged = byPartition(
    await materialize(keyed, planning, bounds.length + 1, rangeOf(computed.attribute, bounds)),
    planning,
  );
  return { ...ranged, plan: select(ranged.plan, rows.output) };
}

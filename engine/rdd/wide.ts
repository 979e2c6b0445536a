/** Nodes that bring equal keys together, by a shuffle unless they already are. */
import type { Job } from '../driver/job.ts';
import { invalidArgument } from '../errors/arguments.ts';
import { type Compare, compareKeys } from '../records/keys.ts';
import { aligned } from './narrow.ts';
import { Node } from './node.ts';
import type { Operation } from './operators/index.ts';
import type { Combination } from './operators/keyed.ts';
import type { Reservoir } from './operators/summaries.ts';
import {
  checkPartitions,
  HashPartitioner,
  type Partitioner,
  RangePartitioner,
  samePartitioner,
} from './partitioners.ts';
import { runOn } from './running.ts';

/** A partitioner, or the number of partitions of a hash. */
export type Partitioning<Key = never> = Partitioner<Key> | number;

type Choose = (job: Job) => Partitioner | Promise<Partitioner>;

const SAMPLES_PER_PARTITION = 60;
const MOST_SAMPLES = 1_000_000;
/** As in Spark, a parent's partitioner is passed over if it has far fewer partitions than another parent. */
const MOST_SHRINKING = 10;

function checked(given: Partitioning): Partitioner {
  if (typeof given === 'number') return new HashPartitioner(given);
  if (typeof (given as Partial<Partitioner> | null)?.getPartition !== 'function')
    throw invalidArgument('Give a number of partitions, or an object with numPartitions and getPartition.');
  checkPartitions(given.numPartitions);
  return given;
}

function defaultPartitioner(parents: readonly Node[], job: Job): Partitioner {
  const most = Math.max(1, ...parents.map(({ partitions }) => partitions));
  const count = job.settings.get('spark.default.parallelism') ?? most;
  const [largest] = parents
    .flatMap(({ partitioner }) => partitioner ?? [])
    .sort((a, b) => b.numPartitions - a.numPartitions);
  const suits = largest && (largest.numPartitions * MOST_SHRINKING > most || largest.numPartitions >= count);
  return suits ? largest : new HashPartitioner(count);
}

function chooser(parents: readonly Node[], given: Partitioning | undefined): Choose {
  const partitioner = given === undefined ? undefined : checked(given);
  return async (job) => {
    for (const parent of parents) await parent.resolve(job);
    return partitioner ?? defaultPartitioner(parents, job);
  };
}

function exchange(parent: Node, label: string, choose: Choose): Node {
  return new Node(parent.session, label, [parent], async ({ job }) => {
    const partitioner = await choose(job);
    const shape = { partitions: partitioner.numPartitions, partitioner };
    return samePartitioner(parent.partitioner, partitioner)
      ? { ...shape, operation: ['concat', null] }
      : { ...shape, shuffle: shape };
  });
}

export function partitioned(parent: Node, label: string, given: Partitioning | undefined): Node {
  return exchange(parent, label, chooser([parent], given));
}

export function dealt(parent: Node, label: string, count: number): Node {
  const partitions = checkPartitions(count);
  return new Node(parent.session, label, [parent], () => ({
    partitions,
    shuffle: { partitions, partitioner: undefined },
  }));
}

/** Grouping gains nothing by combining before the shuffle. */
export function combined(parent: Node, label: string, combination: Combination, given: Partitioning | undefined): Node {
  const traits = { keepsKeys: true, order: 'lost' } as const;
  if (combination.kind === 'group')
    return aligned([partitioned(parent, label, given)], label, ['combineValues', combination], traits);

  const partial = aligned([parent], label, ['combinePartly', combination], traits);
  return aligned([partitioned(partial, label, given)], label, ['combineTotals', combination], traits);
}

export function cogrouped(
  parents: readonly [Node, ...Node[]],
  label: string,
  operation: Operation,
  given: Partitioning | undefined,
): Node {
  const choose = chooser(parents, given);
  const sides = parents.map((parent) => exchange(parent, label, choose)) as [Node, ...Node[]];
  return aligned(sides, label, operation, { keepsKeys: operation[0] !== 'intersect', order: 'lost' });
}

/** Bounds that share the keys out evenly, from a sample of each partition that is weighted by the partition's size. */
export async function sampledRanges(
  pairs: Node,
  count: number,
  ascending: boolean,
  job: Job,
): Promise<RangePartitioner> {
  if (count === 1 || pairs.partitions === 0) return new RangePartitioner([], ascending);
  const size = Math.ceil(Math.min(MOST_SAMPLES, SAMPLES_PER_PARTITION * count) / pairs.partitions);
  const keys = aligned([pairs], 'keys', ['side', { index: 0 }]);
  const reservoirs = (await runOn(keys, ['reservoir', { size, seed: pairs.id }], job)).flat() as Reservoir[];

  const samples = reservoirs.flatMap(({ count: all, sample }) =>
    sample.map((key) => ({ key, weight: all / sample.length })),
  );
  const step = reservoirs.reduce((total, reservoir) => total + reservoir.count, 0) / count;
  const bounds: unknown[] = [];
  let passed = 0;
  for (const { key, weight } of samples.sort((a, b) => compareKeys(a.key, b.key))) {
    const isDue = (passed += weight) >= step * (bounds.length + 1) && bounds.length < count - 1;
    if (isDue && (bounds.length === 0 || compareKeys(key, bounds.at(-1)) > 0)) bounds.push(key);
  }
  return new RangePartitioner(bounds, ascending);
}

export function sortedWithin(parent: Node, label: string, ascending: boolean, compare?: Compare): Node {
  return aligned([parent], label, ['sort', { ascending, compare }], { keepsKeys: true });
}

export function sorted(parent: Node, label: string, ascending: boolean, count: number | undefined): Node {
  if (typeof ascending !== 'boolean') throw invalidArgument(`\`ascending\` of ${label} is true or false.`);
  if (count !== undefined) checkPartitions(count);
  const ranges: Choose = (job) => sampledRanges(parent, count ?? Math.max(1, parent.partitions), ascending, job);
  return sortedWithin(exchange(parent, label, ranges), label, ascending);
}

import type { Settings } from '../../config/settings.ts';
import type { Layout } from '../../sources/source.ts';
import type { Plan } from '../nodes.ts';
import type { Guess, InputOrigin, Materialized, Read, Sink, Stage, StageRunner } from './stage.ts';

export interface Partition {
  readonly reads: readonly Read[];
  /** Known for shuffled rows. Partitions with no size are never combined: their source has already sized them. */
  readonly bytes: number | undefined;
}

export const KERNEL_HASH = 'kernel';

/**
 * Rows that are equal in the keys are in one partition. Two fragments are co-partitioned only when the hash, the count, the
 * bounds and the types of the keys all agree.
 */
export interface HashPartitioning {
  /** `KERNEL_HASH`, or that of a table. */
  readonly hash: string;
  readonly bounds?: unknown;
  /** For each key, the ids of the columns that hold it. */
  readonly keys: readonly (readonly number[])[];
}

/** A stage that is still being built: a plan that can run on each partition by itself. */
export interface Fragment {
  readonly plan: Plan;
  readonly inputs: ReadonlyMap<number, InputOrigin>;
  /** At least one. */
  readonly partitions: readonly Partition[];
  /** What every task reads besides its partitions. */
  readonly shared: readonly Read[];
  readonly partitioning?: HashPartitioning | undefined;
  /** The size of what it reads. */
  readonly bytes: number | undefined;
  readonly guess?: Guess | undefined;
}

/** What planning depends on. */
export interface Planning {
  readonly settings: Settings;
  readonly runner: StageRunner;
  /** The cores of all the executors that the job may have. */
  readonly parallelism: number;
  /** An executor's memory, over the tasks that it runs at once. */
  readonly taskMemoryBytes: number;
  /** Whether the job can only ever have one executor, in which case no exchange is of any use. */
  readonly oneExecutor: boolean;
  /** Whether the splits of even a small table stay apart, because the query can tell. */
  readonly keepsSplits: boolean;
  /** The rows of `stored` nodes, by their ids. */
  readonly stored?: ReadonlyMap<number, Materialized>;
  /** The ids of the columns by which some node above groups or joins. */
  readonly keyColumns?: ReadonlySet<number>;
  /** The partitions of the other side of a join, for a table with the same hash to follow. */
  readonly joinedTo?: { readonly hash: string; readonly layout: Layout } | undefined;
  newInput(): number;
}

/** Runs all of a plan's stages but the last, and gives that one. */
export type Distribute = (plan: Plan, planning: Planning) => Promise<Fragment>;

export function isWhole({ partitions }: Fragment): boolean {
  return partitions.length === 1;
}

export function sumOf(sizes: readonly (number | undefined)[]): number | undefined {
  return sizes.reduce((total, size) => (total === undefined || size === undefined ? undefined : total + size), 0);
}

/** What several of them read, such as the other side of a split partition, is read once. */
export function merged(partitions: readonly Partition[]): Partition {
  return {
    reads: [...new Set(partitions.flatMap(({ reads }) => reads))],
    bytes: sumOf(partitions.map(({ bytes }) => bytes)),
  };
}

/** Combines neighbours up to the advisory size, while that leaves work for every core. Order and grouping are kept. */
export function coalesced(partitions: readonly Partition[], { settings, parallelism }: Planning): Partition[] {
  const total = sumOf(partitions.map(({ bytes }) => bytes));
  if (total === undefined || !settings.get('spark.sql.adaptive.coalescePartitions.enabled')) return [...partitions];

  const advisory = settings.get('spark.sql.adaptive.advisoryPartitionSizeInBytes');
  const least = settings.get('spark.sql.adaptive.coalescePartitions.minPartitionSize');
  return packed(partitions, Math.min(advisory, Math.max(least, total / parallelism)));
}

export function taskCount({ partitions }: Fragment, planning: Planning): number {
  return coalesced(partitions, planning).length;
}

/** Combines neighbours up to about `target` bytes. */
export function packed(partitions: readonly Partition[], target: number): Partition[] {
  const groups: Partition[][] = [];
  let filled = Infinity;
  for (const partition of partitions) {
    const bytes = partition.bytes ?? 0;
    if (groups.length === 0 || (filled > 0 && bytes > 0 && filled + bytes / 2 > target)) {
      groups.push([]);
      filled = 0;
    }
    groups.at(-1)?.push(partition);
    filled += bytes;
  }
  return groups.map(merged);
}

/** The fragment with the tasks that it would have now. With their sizes forgotten, they are never combined later. */
export function sealed(fragment: Fragment, planning: Planning): Fragment {
  const partitions = coalesced(fragment.partitions, planning).map(({ reads }) => ({ reads, bytes: undefined }));
  const partitioning = partitions.length === fragment.partitions.length ? fragment.partitioning : undefined;
  return { ...fragment, partitions, partitioning };
}

export function toStage({ plan, inputs, partitions, shared }: Fragment, sink: Sink, planning: Planning): Stage {
  const tasks = coalesced(partitions, planning).map(({ reads }) => [...reads, ...shared]);
  return { plan, inputs, sink, tasks, partitions: partitions.length };
}

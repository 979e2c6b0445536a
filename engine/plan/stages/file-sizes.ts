/** Before a write to files: gives each task the rows for a few files of a good size. */
import type { Expr } from '../expressions.ts';
import type { Plan } from '../nodes.ts';
import { nodesOf } from '../traversal.ts';
import { byMapTask, byPartition, hashShuffle, materialize, partitionCount } from './exchange.ts';
import { type Fragment, isWhole, merged, packed, type Partition, type Planning } from './fragment.ts';
import { observesPartitions } from './numbering.ts';
import { splitByMapTask } from './skew.ts';

/** To keep every core busy, files may be this many times smaller than their target. */
const MOST_SHRINKING = 8;

function taskBytes(total: number, { settings, parallelism }: Planning): number {
  const target = settings.get('spark.ringside.files.targetSize');
  return Math.min(target, Math.max(target / MOST_SHRINKING, total / parallelism));
}

/** Whether it gives about as much as it reads, so that nothing need be measured. */
function keepsSize(plan: Plan): boolean {
  return !observesPartitions(plan) && nodesOf(plan).every(({ kind }) => kind === 'input' || kind === 'project');
}

/** With their sizes forgotten, partitions are not combined again. */
function inTasks(fragment: Fragment, partitions: readonly Partition[], target: number): Fragment {
  const tasks = packed(partitions, target).map(({ reads }) => ({ reads, bytes: undefined }));
  return { ...fragment, partitions: tasks, partitioning: undefined };
}

/** Rows that are equal in the keys share a task, unless they are too many for one. */
export async function sizedForFiles(keys: readonly Expr[], input: Fragment, planning: Planning): Promise<Fragment> {
  if (isWhole(input)) return input;

  const known = keepsSize(input.plan) ? input.bytes : undefined;
  if (known !== undefined && known <= taskBytes(known, planning)) {
    return { ...input, partitions: [merged(input.partitions)], partitioning: undefined };
  }
  if (keys.length > 0) {
    const rows = await hashShuffle(input, keys, partitionCount([input], planning), planning);
    const [read, target] = [byPartition(rows, planning), taskBytes(rows.bytes, planning)];
    const parts = read.partitions.flatMap((partition, index) =>
      (partition.bytes ?? 0) > 2 * target ? splitByMapTask(rows, read, index, target) : [partition],
    );
    return inTasks(read, parts, target);
  }
  if (known !== undefined) {
    const parts = input.partitions.map(({ reads, bytes }) => ({
      reads,
      bytes: bytes ?? known / input.partitions.length,
    }));
    return inTasks(input, parts, taskBytes(known, planning));
  }

  const rows = await materialize(input, planning);
  const read = byMapTask(rows, planning);
  return inTasks(read, read.partitions, taskBytes(rows.bytes, planning));
}

/** Operators that bring records into a task, or send them to a shuffle. */
import { RingsideError } from '../../errors/error.ts';
import { fromFrames } from '../../records/frames.ts';
import { assemble } from '../../shuffle/assembler.ts';
import { bypassWriter, sortWriter } from '../../shuffle/writers.ts';
import { checkpointLost } from '../../storage/errors.ts';
import { pairOf, shown } from '../chunks.ts';
import type { Partitioner } from '../partitioners.ts';
import { randomFor } from '../random.ts';
import type { OperatorTable, Work } from './operator.ts';

const RANGE_CHUNK = 4096;

/** With no partitioner, records are dealt out in turn. */
export interface ShuffleTarget {
  readonly partitions: number;
  readonly partitioner: Partitioner | undefined;
}

function router({ partitions, partitioner }: ShuffleTarget, from: number): (record: unknown) => number {
  let turn = Math.floor(randomFor(0, from)() * partitions);
  if (!partitioner) return () => (turn = (turn + 1) % partitions);

  return (record) => {
    const [key] = pairOf(record);
    const partition = partitioner.getPartition(key);
    if (Number.isInteger(partition) && partition >= 0 && partition < partitions) return partition;
    const message = `The partitioner gave ${shown(partition)} for the key ${shown(key)}, but partitions go from 0 to ${partitions - 1}.`;
    throw new RingsideError('INVALID_PARTITION', message);
  };
}

export const exchangeOperators = {
  *range(
    { partition }: Work,
    { start, step, count, partitions }: Record<'start' | 'step' | 'count' | 'partitions', number>,
  ) {
    const edge = (index: number) => Number((BigInt(index) * BigInt(count)) / BigInt(partitions));
    for (let at = edge(partition), end = edge(partition + 1); at < end;) {
      const chunk: number[] = [];
      for (const stop = Math.min(end, at + RANGE_CHUNK); at < stop; at++) chunk.push(start + at * step);
      yield chunk;
    }
  },

  driverData: ({ partition, task }: Work, { dataset }: { dataset: number }) =>
    fromFrames(task.read({ kind: 'data', dataset, partition })),

  readShuffle: ({ partition, task }: Work, { stage }: { stage: number }) =>
    fromFrames(task.read({ kind: 'shuffle', stage, partition })),

  writeShuffle({ input, partition, task }: Work, target: ShuffleTarget) {
    const { settings } = task;
    const route = router(target, partition);
    let rows = 0;
    const options = {
      partitions: target.partitions,
      partitionOf: (record: unknown) => (rows++, route(record)),
      frameBytes: settings.get('spark.shuffle.file.buffer'),
      compression: task.compression('spark.shuffle.compress'),
    };

    const bypasses = target.partitions <= settings.get('spark.shuffle.sort.bypassMergeThreshold');
    const partitionBytes = assemble(
      bypasses ? bypassWriter(input, options) : sortWriter(input, options, task.grant()),
      {
        partitions: target.partitions,
        checked: settings.get('spark.shuffle.checksum.enabled'),
        dataPath: task.call('beginShuffle', null),
        scratchPath: () => task.call('newPath', 'unsorted'),
      },
    );
    task.call('endShuffle', { rows, partitionBytes });
    return [];
  },

  /** Reached only if the block that stands in the place of the lineage is gone. */
  lostCheckpoint({ partition }: Work, _none: null): never {
    throw checkpointLost(partition);
  },
} satisfies OperatorTable;

/** Runs one task: an RDD's in its thread, and a query's in the kernel, whose result goes into the stage's sink. */
import type { RecordBatch } from 'apache-arrow';

import { encodeBatches } from '../arrow/ipc.ts';
import { PIECE_BYTES } from '../protocol/frames.ts';
import type { TaskResult } from '../protocol/tasks.ts';
import type { Attempt } from './attempt.ts';
import { inThread, type OpenQuery, openQuery } from './query-run.ts';

const ROOMY_TASK_BYTES = 512 * 2 ** 20;

async function deliverAll(batches: AsyncIterable<RecordBatch>, { task, services, metrics }: Attempt): Promise<void> {
  let piece: RecordBatch[] = [];
  let bytes = 0;
  const send = async () => {
    if (piece.length > 0) await services.driver.deliver({ attempt: task.attempt, bytes: encodeBatches(piece) });
    [piece, bytes] = [[], 0];
  };

  for await (const batch of batches) {
    piece.push(batch);
    metrics.rowsReturned += batch.numRows;
    bytes += batch.data.byteLength;
    if (bytes >= PIECE_BYTES) await send();
  }
  await send();
}

async function drain({ run, stage: { sink }, context }: OpenQuery, attempt: Attempt): Promise<TaskResult> {
  const { task, services } = attempt;
  const { settings } = context;
  switch (sink.kind) {
    case 'shuffle': {
      const dir = attempt.newPath('output');
      // Blocks are read once, soon, from a fast disk: compressing them costs more than it saves unless the network is slow.
      const compression = settings.get('spark.shuffle.compress')
        ? settings.get('spark.io.compression.codec')
        : undefined;
      const smallGroups = services.pool.totalBytes / services.cores < ROOMY_TASK_BYTES;
      const { rows, files } = await run.toBlocks(sink.partition, dir, { compression, smallGroups });
      const checked = settings.get('spark.shuffle.checksum.enabled');
      return {
        kind: 'shuffled',
        rows,
        partitionBytes: await services.shuffles.write(task, sink.count, files, checked),
      };
    }
    case 'collect':
      await deliverAll(run.batches(), attempt);
      return { kind: 'collected' };
    case 'write': {
      const source = await services.sources.get(sink.source);
      return { kind: 'written', staged: await source.write(sink.write, run, context) };
    }
  }
}

export async function runTask(attempt: Attempt): Promise<TaskResult> {
  const { work, task } = attempt.task;
  if (work.kind === 'query') return drain(await openQuery(work, task, attempt), attempt);
  return (await inThread(work.code, work.partition, undefined, attempt)).result;
}

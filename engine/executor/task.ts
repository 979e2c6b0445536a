/** Runs one task: inputs into the kernel, and the kernel's result into the stage's sink. */
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';

import type { RecordBatch } from 'apache-arrow';

import { encodeBatches } from '../arrow/ipc.ts';
import { timeZoneOf } from '../config/session.ts';
import { present } from '../errors/error.ts';
import { FragmentRun } from '../kernel/fragment.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { Input } from '../plan/nodes.ts';
import { nodesOf } from '../plan/traversal.ts';
import { decodeStage } from '../plan/stages/code.ts';
import type { StagePlan } from '../plan/stages/stage.ts';
import { newTaskMetrics, type TaskMetrics } from '../protocol/metrics.ts';
import type { LocatedBlocks, ResultPiece, TaskDescription, TaskInput, TaskResult } from '../protocol/tasks.ts';
import { type Warning, Warnings } from '../protocol/warnings.ts';
import type { ShuffleStore } from '../shuffle/store.ts';
import type { Sources } from '../sources/registry.ts';
import type { TaskContext } from '../sources/source.ts';

const RESULT_PIECE_BYTES = 4 * 2 ** 20;

/** What an executor lends a task. */
export interface TaskHost {
  readonly kernel: Kernel;
  readonly sources: Sources;
  readonly store: ShuffleStore;
  /** The task's own folder, which is removed afterwards. It does not exist until something is put in it. */
  readonly scratchDir: string;
  readonly signal: AbortSignal;
  fetch(blocks: readonly LocatedBlocks[], dir: string): Promise<string[]>;
  fetchBroadcast(stage: number, blocks: readonly LocatedBlocks[]): Promise<string[]>;
  deliver(piece: ResultPiece): Promise<void>;
}

async function provide(
  run: FragmentRun,
  share: TaskInput,
  stage: StagePlan,
  context: TaskContext,
  host: TaskHost,
): Promise<void> {
  if (share.kind === 'gate') {
    run.open(share.input, share.partition);
    return;
  }

  const isThisInput = (node: Input | { kind: string }): node is Input => 'id' in node && node.id === share.input;
  const node = present(nodesOf(stage.plan).find(isThisInput), 'input');
  const origin = present(stage.inputs.get(share.input), 'origin of an input');

  if (share.kind === 'splits' && origin.kind === 'scan') {
    const source = await host.sources.get(origin.source);
    const rows = origin.keys
      ? present(source.lookUp?.(origin.scan, run.batches(origin.keys), context), 'look-up')
      : source.read(origin.scan, share.parts, context);
    return run.provide(node, rows, origin.limit);
  }
  if (share.kind === 'blocks' && origin.kind === 'shuffle') {
    const paths = origin.broadcast
      ? await host.fetchBroadcast(origin.stage, share.blocks)
      : await host.fetch(share.blocks, join(host.scratchDir, `input-${share.input}`));
    return run.provide(node, { kind: 'blocks', paths });
  }
}

async function deliverAll(batches: AsyncIterable<RecordBatch>, attempt: number, host: TaskHost): Promise<void> {
  let piece: RecordBatch[] = [];
  let bytes = 0;
  const send = async () => {
    if (piece.length > 0) await host.deliver({ attempt, bytes: encodeBatches(piece) });
    [piece, bytes] = [[], 0];
  };

  for await (const batch of batches) {
    piece.push(batch);
    bytes += batch.data.byteLength;
    if (bytes >= RESULT_PIECE_BYTES) await send();
  }
  await send();
}

async function drain(
  run: FragmentRun,
  task: TaskDescription,
  { sink }: StagePlan,
  context: TaskContext,
  host: TaskHost,
): Promise<TaskResult> {
  switch (sink.kind) {
    case 'shuffle': {
      const dir = join(host.scratchDir, 'output');
      await mkdir(dir, { recursive: true });
      const { rows, files } = await run.toBlocks(sink.partition, dir);
      return { kind: 'shuffled', rows, partitionBytes: await host.store.write(task, sink.count, files) };
    }
    case 'collect':
      await deliverAll(run.batches(), task.attempt, host);
      return { kind: 'collected' };
    case 'write': {
      const source = await host.sources.get(sink.source);
      return { kind: 'written', staged: await source.write(sink.write, run, context) };
    }
  }
}

export async function runTask(
  task: TaskDescription,
  host: TaskHost,
): Promise<{ result: TaskResult; metrics: TaskMetrics; warnings: Warning[] }> {
  const stage = decodeStage(task.code);
  const context: TaskContext = {
    attemptId: task.attempt,
    partition: task.task,
    settings: stage.settings,
    localReplicas: task.localReplicas,
    signal: host.signal,
    metrics: newTaskMetrics(),
    warnings: new Warnings(),
    scratchDir: host.scratchDir,
  };

  using connection = await host.kernel.connect(host.signal);
  const run = new FragmentRun(stage.plan, connection, host.kernel.lowering(timeZoneOf(stage.settings)));
  for (const share of task.inputs) await provide(run, share, stage, context, host);
  return {
    result: await drain(run, task, stage, context, host),
    metrics: context.metrics,
    warnings: context.warnings.take(),
  };
}

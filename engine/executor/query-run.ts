/** Gives the kernel a task's inputs. Some are made here and now: by the task's thread, or by a query that fills a cache. */
import { join } from 'node:path';

import type { RecordBatch } from 'apache-arrow';

import { decodeBatches, encodeBatches } from '../arrow/ipc.ts';
import { timeZoneOf } from '../config/session.ts';
import type { Settings } from '../config/settings.ts';
import { present } from '../errors/error.ts';
import { inputBytes, inputRows } from '../events/counts.ts';
import { FragmentRun } from '../kernel/fragment.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { LEAST_KERNEL_BYTES } from '../memory/budget.ts';
import type { Input } from '../plan/nodes.ts';
import { decodeStage } from '../plan/stages/code.ts';
import { type InputOrigin, plansOf, type StagePlan } from '../plan/stages/stage.ts';
import { nodesOf } from '../plan/traversal.ts';
import type { Block } from '../protocol/storage.ts';
import type { QueryWork, TaskInput } from '../protocol/tasks.ts';
import { CACHE_SOURCE, type CacheScan, RDD_SOURCE } from '../sources/own.ts';
import type { InputPart, ScanInput, TaskContext } from '../sources/source.ts';
import type { Lease } from '../storage/block-store.ts';
import { diskContent, pathOf, tableContent } from '../storage/contents.ts';
import { StorageLevel } from '../storage/levels.ts';
import { type Attempt, unlessMissing } from './attempt.ts';
import { framesInFile } from './cache.ts';
import type { Pieces } from './streams.ts';
import { runInThread, type ThreadOutput } from './thread-host.ts';

/** A query that has all of its inputs, and whose result has yet to be taken. */
export interface OpenQuery extends Disposable {
  readonly run: FragmentRun;
  readonly stage: StagePlan;
  readonly context: TaskContext;
}

type Provided = Omit<OpenQuery, keyof Disposable>;

/** The rows are all computed once this resolves, so that reading them needs nothing more of the task. */
async function computed(batches: AsyncGenerator<RecordBatch>, whenRead?: Disposable): Promise<Pieces> {
  let next = await batches.next();
  return (async function* () {
    using _source = whenRead;
    for (; !next.done; next = await batches.next()) yield [encodeBatches([next.value])];
  })();
}

export function inThread(
  code: Uint8Array,
  partition: number,
  settings: Settings | undefined,
  attempt: Attempt,
  args?: Pieces,
): Promise<ThreadOutput> {
  const keptQuery = async (dataset: number, index: number) => {
    const query = await openKept(dataset, index, attempt);
    return computed(query.run.batches(), query);
  };
  return runInThread({ code, partition, settings, arguments: args, keptQuery }, attempt);
}

async function* batchesIn({ batchFiles }: ThreadOutput): AsyncGenerator<RecordBatch> {
  for (const path of batchFiles) for await (const pieces of framesInFile(path)) yield* pieces.flatMap(decodeBatches);
}

async function* rddBatches(code: Uint8Array, partitions: readonly number[], settings: Settings, attempt: Attempt) {
  for (const partition of partitions) yield* batchesIn(await inThread(code, partition, settings, attempt));
}

async function fillCache(block: Block, attempt: Attempt): Promise<Lease> {
  const [{ cache }, { signal }] = [attempt.services, attempt];
  const earlierUpdates = attempt.updates.length;
  using query = await openKept(block.dataset, block.partition, attempt);
  const updates = attempt.updates.splice(earlierUpdates);
  if (StorageLevel[block.level].useMemory)
    return await cache.offer(
      block,
      tableContent(await query.run.keep(await attempt.services.kernel())),
      updates,
      signal,
    );

  const path = attempt.newPath('block');
  await query.run.save(path);
  attempt.spare(path);
  return await cache.offer(block, await diskContent(path), updates, signal);
}

async function* cachedParts(
  scan: CacheScan,
  partitions: readonly number[],
  attempt: Attempt,
): AsyncGenerator<InputPart> {
  for (const partition of partitions) {
    const block = { dataset: scan.dataset, partition, level: scan.level, holds: 'rows' } as const;
    const found = await attempt.services.cache.find(block);
    attempt.metrics[found ? 'cacheHits' : 'cacheMisses']++;

    const { content } = attempt.hold(found ?? (await fillCache(block, attempt)));
    const rows: ScanInput =
      content.form === 'table'
        ? { kind: 'kept', table: content.table.name }
        : { kind: 'blocks', paths: [pathOf(content)] };
    yield { rows, types: scan.types, columns: scan.columns };
  }
}

async function scanned(
  origin: Extract<InputOrigin, { kind: 'scan' }>,
  parts: readonly unknown[],
  query: Provided,
  attempt: Attempt,
): Promise<ScanInput> {
  const { run, context } = query;
  if (origin.source === RDD_SOURCE)
    return {
      kind: 'batches',
      batches: rddBatches(origin.scan as Uint8Array, parts as number[], context.settings, attempt),
    };
  if (origin.source === CACHE_SOURCE)
    return {
      kind: 'parts',
      parts: cachedParts(origin.scan as CacheScan, parts as number[], attempt),
      close: () => undefined,
    };

  const source = await attempt.services.sources.get(origin.source);
  return origin.keys
    ? present(source.lookUp?.(origin.scan, run.batches(origin.keys), context), 'look-up')
    : source.read(origin.scan, parts, context);
}

async function provide(share: TaskInput, query: Provided, attempt: Attempt): Promise<void> {
  const { run, stage, context } = query;
  const { services, signal, metrics } = attempt;
  const origin = stage.inputs.get(share.input);
  if (!origin) {
    run.open(share.input, share.kind === 'gate' ? share.partition : undefined);
    return;
  }

  const isThisInput = (node: { kind: string }): node is Input =>
    node.kind === 'input' && (node as Input).id === share.input;
  const node = present(
    plansOf(stage)
      .flatMap((plan) => nodesOf(plan))
      .find(isThisInput),
    'input',
  );

  if (origin.kind === 'applied') {
    const output = await inThread(origin.code, 0, context.settings, attempt, await computed(run.batches(origin.plan)));
    return run.provide(node, { kind: 'batches', batches: batchesIn(output) });
  }
  if (origin.kind === 'scan' && share.kind === 'splits')
    return run.provide(node, await scanned(origin, share.parts, query, attempt), origin.limit);
  if (origin.kind === 'shuffle' && share.kind === 'blocks') {
    const shared = () => join(services.shuffles.dirOf(origin.stage), `broadcast-${context.attemptId}`);
    const paths = origin.broadcast
      ? await services.broadcasts.stage(origin.stage, share.blocks, () =>
          services.fetcher(context.settings, undefined, metrics).land(share.blocks, shared()),
        )
      : await services.fetcher(context.settings, signal, metrics).land(share.blocks, attempt.newPath('input'));
    return run.provide(node, { kind: 'blocks', paths });
  }
}

/** Inputs are provided one after another, so what the counters gain meanwhile is that input's. */
async function provideMeasured(share: TaskInput, query: Provided, attempt: Attempt): Promise<void> {
  const { metrics } = attempt;
  const bytesSoFar = () => inputBytes(metrics) + metrics.shuffleReadBytes;
  const before = { rows: inputRows(metrics), bytes: bytesSoFar() };
  await provide(share, query, attempt);

  const [rows, bytes] = [inputRows(metrics) - before.rows, bytesSoFar() - before.bytes];
  if (rows + bytes > 0) attempt.inputs.push({ input: share.input, bytes, ...(rows > 0 && { rows }) });
}

/** The kernel has all that the pool's other users leave, and never less than it needs to work. */
async function withMemory({ services, task }: Attempt): Promise<Kernel> {
  const { pool, cores } = services;
  await pool.acquire(task.attempt, 'kernel', Math.min(LEAST_KERNEL_BYTES, pool.totalBytes / 2) / cores);
  const kernel = await services.kernel();
  await kernel.limitMemory(Math.max(LEAST_KERNEL_BYTES, pool.kernelBytes));
  return kernel;
}

export async function openQuery(work: QueryWork, partition: number, attempt: Attempt): Promise<OpenQuery> {
  const { task, signal, metrics, warnings, traffic } = attempt;
  const stage = decodeStage(work.code);
  const { settings } = stage;
  const context: TaskContext = {
    attemptId: task.attempt,
    partition,
    settings,
    localReplicas: task.localReplicas,
    signal,
    metrics,
    warnings,
    traffic,
    scratchDir: attempt.newPath('task'),
  };

  const kernel = await withMemory(attempt);
  attempt.hold(attempt.services.spills.watch(metrics));
  const connection = attempt.hold(await kernel.connect(signal));
  const run = new FragmentRun(stage.plan, connection, kernel.lowering(timeZoneOf(settings)));
  const give = work === task.work ? provideMeasured : provide;
  for (const share of work.inputs) await give(share, { run, stage, context }, attempt);
  return { run, stage, context, [Symbol.dispose]: () => connection[Symbol.dispose]() };
}

async function openKept(dataset: number, partition: number, attempt: Attempt): Promise<OpenQuery> {
  return openQuery(
    unlessMissing(await attempt.services.driver.describeQuery({ dataset, partition })),
    partition,
    attempt,
  );
}

import type { RecordBatch } from 'apache-arrow';

import { decodeBatches } from '../arrow/ipc.ts';
import { rowsOf } from '../arrow/values.ts';
import { timeZoneOf } from '../config/session.ts';
import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import { evaluate } from '../kernel/evaluate.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { atInstant } from '../plan/clock.ts';
import { limit, type Plan } from '../plan/nodes.ts';
import type { Evaluate } from '../plan/optimizer/fold-constants.ts';
import { optimize } from '../plan/optimizer/optimize.ts';
import { distribute } from '../plan/stages/distribute.ts';
import { DryRun, type ExplainMode, explanation } from '../plan/stages/explain.ts';
import { type Planning, sumOf, toStage } from '../plan/stages/fragment.ts';
import { observesPartitions } from '../plan/stages/numbering.ts';
import { ReusingRunner } from '../plan/stages/reuse.ts';
import type { Shuffled, Sink, Stage, StageRunner } from '../plan/stages/stage.ts';
import type { WriteJob } from '../sources/source.ts';
import { withFunctionsApplied } from '../udf/extract.ts';
import type { Value } from '../values/value.ts';
import type { Appends } from './appends.ts';
import type { Datasets } from './datasets.ts';
import { Execution } from './execution.ts';
import { Job, type JobHost, LIMIT_SCALE_UP } from './job.ts';
import type { QueryCache } from './query-cache.ts';
import { querySketch } from './query-outline.ts';
import { type KeptQuery, queryWork } from './query-work.ts';
import type { FinishedTask, StageRun } from './stage-run.ts';

const FINER_TASK_COUNTS = [64, 512];

export type { ExplainMode };

/** What a query needs of its driver. */
export interface QueryHost extends JobHost {
  readonly datasets: Datasets;
  readonly caches: QueryCache;
  readonly appends: Pick<Appends, 'begin'>;
  readonly maxExecutors: number;
  readonly executorCores: number;
  readonly executorMemoryBytes: number;
  kernel(): Promise<Kernel>;
}

function batchesOf({ pieces }: FinishedTask): RecordBatch[] {
  return pieces.flatMap(decodeBatches);
}

/** One run of a plan. Disposing it kills what still runs and deletes its shuffle files. */
export class Query implements StageRunner, AsyncDisposable {
  readonly #host: QueryHost;
  readonly #settings: Settings;
  /** That of the first job, which holds for any that takes its place. */
  readonly #signal: AbortSignal;
  readonly #execution: Execution;
  #job: Job;
  /** How many tasks a scan aims for at least, once the query has run out of memory. */
  #leastTasks: number | undefined;

  constructor(host: QueryHost, settings: Settings, signal?: AbortSignal, sql?: string) {
    this.#host = host;
    this.#settings = settings;
    this.#execution = new Execution(host, sql);
    this.#job = new Job(host, settings, signal, this.#execution);
    this.#signal = this.#job.signal;
  }

  /** The result, a task's rows at a time. With `lazily`, a task runs only when the rows before its own have been taken. */
  async *collect(plan: Plan, { lazily = false } = {}): AsyncGenerator<RecordBatch[]> {
    const { first, rest } = await this.#withinMemory(async () => {
      const tasks = this.#results(plan, lazily);
      return { first: await tasks.next(), rest: tasks };
    });
    if (!first.done) yield first.value;
    yield* rest;
  }

  async *#results(given: Plan, lazily: boolean): AsyncGenerator<RecordBatch[], undefined> {
    const plan = await this.#optimized(given);

    // The first rows of an unsorted result can come from the first tasks alone.
    const wanted = plan.kind === 'limit' && plan.offset === 0 && plan.child.kind !== 'sort' ? plan.count : undefined;
    const stage =
      wanted === undefined || plan.kind !== 'limit'
        ? await this.#lastStage(plan, { kind: 'collect' }, this)
        : await this.#lastStage(plan.child, { kind: 'collect' }, this).then((last) => ({
            ...last,
            plan: limit(last.plan, wanted),
          }));

    let admitted = lazily || wanted !== undefined ? 1 : Infinity;
    const run = this.#submit(stage, admitted);
    let remaining = wanted ?? Infinity;
    if (admitted === Infinity) await this.#job.finished(run);

    for (let task = 0; task < run.taskCount && remaining > 0; task++) {
      if (task >= admitted) this.#job.admit(run, (admitted = lazily ? task + 1 : task * LIMIT_SCALE_UP));
      const batches = batchesOf(await run.finished(task)).map((batch) => {
        const kept = batch.numRows > remaining ? batch.slice(0, remaining) : batch;
        remaining -= kept.numRows;
        return kept;
      });
      if (lazily) run.release(task);
      yield batches;
    }
  }

  async write(plan: Plan, source: string, job: WriteJob): Promise<void> {
    let begun: Promise<void> | undefined;
    const announce = async () => job.append !== undefined && (await this.#host.appends.begin(job.append));
    // A write that cannot be undone takes effect as it goes, and any other at its commit.
    const begin = async () => {
      if (job.aftermath) await announce();
      await job.begin?.();
    };
    const run = async () => {
      const stage = await this.#lastStage(
        await this.#optimized(plan),
        { kind: 'write', source, write: job.write },
        this,
      );
      await (begun ??= begin());
      return this.#job.finished(this.#submit(stage, Infinity, job.speculable));
    };

    try {
      const tasks = await this.#withinMemory(run, () => !begun || job.aftermath === undefined);
      await announce();
      await job.commit(tasks.flatMap(({ result }) => (result.kind === 'written' ? result.staged : [])));
    } catch (error) {
      this.#job.noteFailure(error);
      // No task may still be writing when its files are cleared away.
      await this[Symbol.asyncDispose]();
      await job.abort();
      throw error;
    }
  }

  /** The stages that would run if every guess at a size were right. */
  async explain(plan: Plan, mode: ExplainMode = 'simple'): Promise<string> {
    const [dryRun, optimized] = [new DryRun(), await this.#optimized(plan, { costed: true })];
    const last = await this.#lastStage(optimized, { kind: 'collect' }, dryRun);
    return explanation(mode, plan, optimized, [...dryRun.stages, last]);
  }

  /** How many tasks the last stage has. To learn that, it runs those before it. */
  async partitionCount(plan: Plan): Promise<number> {
    return (await this.#lastStage(await this.#optimized(plan), { kind: 'collect' }, this, true)).tasks.length;
  }

  /** Runs all of the stages but the last, and keeps their output. */
  keep(given: Plan, { usesCaches = true } = {}): Promise<KeptQuery> {
    return this.#withinMemory(async () => {
      const plan = await this.#optimized(given, { usesCaches });
      const stage = await this.#lastStage(plan, { kind: 'collect' }, this, true);
      const { datasets } = this.#host;
      const [work, sketch] = [queryWork(stage, this.#settings, datasets), querySketch(stage, datasets, false)];
      return { plan, work, sketch, stages: this.#job.retain() };
    });
  }

  async shuffle(stage: Stage): Promise<Shuffled> {
    const run = this.#submit(stage);
    const outputs = (await this.#job.finished(run)).flatMap(({ result }) =>
      result.kind === 'shuffled' ? [result] : [],
    );
    const rows = sumOf(outputs.map((output) => output.rows)) ?? 0;
    return { stage: run.id, rows, blockBytes: outputs.map(({ partitionBytes }) => partitionBytes) };
  }

  async sample(stage: Stage): Promise<Value[]> {
    const batches = (await this.#job.finished(this.#submit(stage))).flatMap(batchesOf);
    const types = stage.plan.output.map(({ type }) => type);
    return batches.flatMap((batch) => rowsOf(batch, types)).map(([value = null]) => value);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#job[Symbol.asyncDispose]();
  }

  /** The kernel cannot spill everything, and sizes are only guessed until a stage has run. So the query starts over, in smaller tasks. */
  async #withinMemory<Result>(run: () => Promise<Result>, mayRepeat = () => true): Promise<Result> {
    for (const tasks of FINER_TASK_COUNTS) {
      try {
        return await run();
      } catch (error) {
        this.#job.noteFailure(error);
        const ranOut = error instanceof RingsideError && error.condition === 'UNABLE_TO_ACQUIRE_MEMORY';
        if (!ranOut || !mayRepeat() || this.#job.hasAccumulated) throw error;
      }
      this.#host.log.warn({ tasks }, `A task ran out of memory, so its query starts again with ${tasks} smaller ones.`);
      await this.#job[Symbol.asyncDispose]();
      [this.#job, this.#leastTasks] = [new Job(this.#host, this.#settings, this.#signal, this.#execution), tasks];
    }
    return run();
  }

  async #optimized(given: Plan, { costed = false, usesCaches = true } = {}): Promise<Plan> {
    const plan = usesCaches ? this.#host.caches.substituted(given) : given;
    this.#job.hold(plan);
    const constants: Evaluate = async (exprs) => evaluate(await this.#host.kernel(), exprs, timeZoneOf(this.#settings));
    return withFunctionsApplied(await optimize(atInstant(plan, Date.now()), this.#settings, constants, costed));
  }

  async #lastStage(plan: Plan, sink: Sink, runner: StageRunner, observed = observesPartitions(plan)): Promise<Stage> {
    const { maxExecutors, executorCores, executorMemoryBytes } = this.#host;
    const parallelism = this.#settings.get('spark.default.parallelism') ?? maxExecutors * executorCores;
    let inputs = 0;
    const planning: Planning = {
      settings: this.#settings,
      runner: this.#settings.get('spark.sql.exchange.reuse') ? new ReusingRunner(runner) : runner,
      parallelism: Math.max(parallelism, this.#leastTasks ?? 1),
      taskMemoryBytes: executorMemoryBytes / executorCores,
      oneExecutor: maxExecutors === 1 && !observed && this.#leastTasks === undefined,
      keepsSplits: observed,
      newInput: () => inputs++,
    };
    return toStage(await distribute(plan, planning), sink, planning);
  }

  #submit(stage: Stage, admitted = Infinity, speculable = true): StageRun {
    return this.#job.submit(queryWork(stage, this.#settings, this.#host.datasets, speculable), admitted);
  }
}

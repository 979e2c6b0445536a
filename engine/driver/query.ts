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
import { Job, type JobHost } from './job.ts';
import type { QueryCache } from './query-cache.ts';
import { querySketch } from './query-outline.ts';
import { type KeptQuery, type QueryStageWork, queryWork } from './query-work.ts';
import type { FinishedTask } from './stage-run.ts';

const FINER_TASK_COUNTS = [64, 512];
const MOST_FRESH_STARTS = 3;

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

function counted(task: FinishedTask) {
  const part = batchesOf(task);
  return { part, count: part.reduce((rows, { numRows }) => rows + numRows, 0) };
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
    const { first, rest } = await this.#persistently(async () => {
      const tasks = this.#results(plan, lazily);
      return { first: await tasks.next(), rest: tasks };
    });
    if (!first.done) yield first.value;
    yield* rest;
  }

  async *#results(given: Plan, lazily: boolean): AsyncGenerator<RecordBatch[], undefined> {
    const plan = await this.#optimized(given);

    // The first rows of an unsorted result can come from the first tasks alone.
    const count = plan.kind === 'limit' && plan.offset === 0 && plan.child.kind !== 'sort' ? plan.count : undefined;
    const searched = count !== undefined && plan.kind === 'limit' ? plan.child : undefined;
    const last = await this.#lastStage(searched ?? plan, { kind: 'collect' }, this);
    const work = this.#work(searched ? { ...last, plan: limit(last.plan, count) } : last);

    let remaining = count ?? Infinity;
    const wanted = (batches: RecordBatch[]) =>
      batches.map((batch) => {
        const kept = batch.numRows > remaining ? batch.slice(0, remaining) : batch;
        remaining -= kept.numRows;
        return kept;
      });

    if (lazily) {
      for await (const task of this.#job.oneByOne(work)) {
        yield wanted(batchesOf(task));
        if (remaining === 0) break;
      }
    } else if (searched) {
      for (const batches of await this.#job.search(work, remaining, counted)) yield wanted(batches);
    } else {
      for (const task of await this.#job.finished(this.#job.submit(work))) yield batchesOf(task);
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
      const work = { ...this.#work(stage, job.speculable), irrevocable: job.aftermath !== undefined };
      return this.#job.finished(this.#job.submit(work));
    };

    try {
      const tasks = await this.#persistently(run, () => !begun || job.aftermath === undefined);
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
    return this.#persistently(async () => {
      const plan = await this.#optimized(given, { usesCaches });
      const stage = await this.#lastStage(plan, { kind: 'collect' }, this, true);
      const { datasets } = this.#host;
      const [work, sketch] = [queryWork(stage, this.#settings, datasets), querySketch(stage, datasets, false)];
      return { plan, work, sketch, stages: this.#job.retain() };
    });
  }

  async shuffle(stage: Stage): Promise<Shuffled> {
    const run = this.#job.submit(this.#work(stage));
    const outputs = (await this.#job.finished(run)).flatMap(({ result }) =>
      result.kind === 'shuffled' ? [result] : [],
    );
    const rows = sumOf(outputs.map((output) => output.rows)) ?? 0;
    // The planner leaves out what would work on no rows.
    if (rows === 0) this.#job.spend(run.id);
    return { stage: run.id, rows, blockBytes: outputs.map(({ partitionBytes }) => partitionBytes) };
  }

  async sample(stage: Stage, { isHint = false } = {}): Promise<Value[]> {
    const work = this.#work(stage);
    const batches = (await this.#job.finished(this.#job.submit(work))).flatMap(batchesOf);
    if (!isHint) this.#planOnInputsOf(work);

    const types = stage.plan.output.map(({ type }) => type);
    return batches.flatMap((batch) => rowsOf(batch, types)).map(([value = null]) => value);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#job[Symbol.asyncDispose]();
  }

  /** Starts the query over for as long as that may mend what failed it. */
  async #persistently<Result>(run: () => Promise<Result>, mayRepeat = () => true): Promise<Result> {
    const finer = [...FINER_TASK_COUNTS];
    for (let freshStarts = 0; ;) {
      try {
        return await run();
      } catch (error) {
        this.#job.noteFailure(error);
        if (!(error instanceof RingsideError) || !mayRepeat() || this.#job.hasAccumulated) throw error;

        const { log } = this.#host;
        if (error.condition === 'UNABLE_TO_ACQUIRE_MEMORY' && finer.length > 0) {
          // The kernel cannot spill everything, and sizes are only guessed until a stage has run.
          const tasks = (this.#leastTasks = finer.shift());
          log.warn({ tasks }, `A task ran out of memory, so its query starts again with ${tasks ?? 0} smaller ones.`);
        } else if (error.condition === 'INDETERMINATE_STAGE_LOST' && freshStarts++ < MOST_FRESH_STARTS) {
          log.warn({}, 'A query was planned on rows that are lost and may not come again, so it starts again.');
        } else throw error;
      }
      await this.#job[Symbol.asyncDispose]();
      this.#job = new Job(this.#host, this.#settings, this.#signal, this.#execution);
    }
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

  #work(stage: Stage, speculable = true): QueryStageWork {
    const work = queryWork(stage, this.#settings, this.#host.datasets, speculable);
    // A look-up has no task for the token ranges that had no keys.
    const looksUp = stage.inputs.values().some((origin) => origin.kind === 'scan' && origin.keys);
    if (looksUp) this.#planOnInputsOf(work);
    return work;
  }

  /** Says that the plan is cut to fit the rows that this work reads, so their stages cannot be rolled back. */
  #planOnInputsOf(work: QueryStageWork): void {
    for (const parent of work.parents('as if empty')) this.#job.spend(parent);
  }
}

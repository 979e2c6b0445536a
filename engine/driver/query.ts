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
import type { Value } from '../values/value.ts';
import type { Dispatcher } from './dispatcher.ts';
import { type FinishedTask, StageRun } from './stage-run.ts';

/** As in Spark, a search for a few rows tries one task, and then four times as many each round. */
const LIMIT_SCALE_UP = 4;

export type { ExplainMode };

/** What a query needs of its driver. */
export interface QueryHost {
  readonly dispatcher: Dispatcher;
  readonly maxExecutors: number;
  readonly executorCores: number;
  readonly executorMemoryBytes: number;
  kernel(): Promise<Kernel>;
  /** Ids are unique among all the queries and stages of a driver. */
  newId(of: 'query' | 'stage'): number;
}

function batchesOf({ pieces }: FinishedTask): RecordBatch[] {
  return pieces.flatMap(decodeBatches);
}

/** One run of a plan. Disposing it kills what still runs and deletes its shuffle files. */
export class Query implements StageRunner, AsyncDisposable {
  readonly #id: number;
  readonly #host: QueryHost;
  readonly #settings: Settings;
  #ended: RingsideError | undefined;

  constructor(host: QueryHost, settings: Settings) {
    this.#id = host.newId('query');
    this.#host = host;
    this.#settings = settings;
  }

  /** The result, a task's rows at a time. With `lazily`, a task runs only when the rows before its own have been taken. */
  async *collect(given: Plan, { lazily = false } = {}): AsyncGenerator<RecordBatch[]> {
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

    for (let task = 0; task < run.taskCount && remaining > 0; task++) {
      if (task >= admitted) this.#host.dispatcher.admit(run, (admitted = lazily ? task + 1 : task * LIMIT_SCALE_UP));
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
    try {
      const stage = await this.#lastStage(
        await this.#optimized(plan),
        { kind: 'write', source, write: job.write },
        this,
      );
      await job.begin?.();
      const tasks = await this.#runAll(this.#submit(stage));
      await job.commit(tasks.flatMap(({ result }) => (result.kind === 'written' ? result.staged : [])));
    } catch (error) {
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

  async shuffle(stage: Stage): Promise<Shuffled> {
    const run = this.#submit(stage);
    const outputs = (await this.#runAll(run)).flatMap(({ result }) => (result.kind === 'shuffled' ? [result] : []));
    const rows = sumOf(outputs.map((output) => output.rows)) ?? 0;
    return { stage: run.id, rows, blockBytes: outputs.map(({ partitionBytes }) => partitionBytes) };
  }

  async sample(stage: Stage): Promise<Value[]> {
    const batches = (await this.#runAll(this.#submit(stage))).flatMap(batchesOf);
    const types = stage.plan.output.map(({ type }) => type);
    return batches.flatMap((batch) => rowsOf(batch, types)).map(([value = null]) => value);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#ended) return;
    this.#ended = new RingsideError('QUERY_ENDED', 'The query has ended.');
    await this.#host.dispatcher.endQuery(this.#id, this.#ended);
  }

  #optimized(plan: Plan, { costed = false } = {}): Promise<Plan> {
    const constants: Evaluate = async (exprs) => evaluate(await this.#host.kernel(), exprs, timeZoneOf(this.#settings));
    return optimize(atInstant(plan, Date.now()), this.#settings, constants, costed);
  }

  async #lastStage(plan: Plan, sink: Sink, runner: StageRunner, observed = observesPartitions(plan)): Promise<Stage> {
    const { maxExecutors, executorCores, executorMemoryBytes } = this.#host;
    let inputs = 0;
    const planning: Planning = {
      settings: this.#settings,
      runner: this.#settings.get('spark.sql.exchange.reuse') ? new ReusingRunner(runner) : runner,
      parallelism: this.#settings.get('spark.default.parallelism') ?? maxExecutors * executorCores,
      taskMemoryBytes: executorMemoryBytes / executorCores,
      oneExecutor: maxExecutors === 1 && !observed,
      keepsSplits: observed,
      newInput: () => inputs++,
    };
    return toStage(await distribute(plan, planning), sink, planning);
  }

  #submit(stage: Stage, admitted = Infinity): StageRun {
    if (this.#ended) throw this.#ended;
    const run = new StageRun(this.#host.newId('stage'), this.#id, stage, this.#settings);
    this.#host.dispatcher.submit(run, admitted);
    return run;
  }

  async #runAll(run: StageRun): Promise<FinishedTask[]> {
    const tasks: FinishedTask[] = [];
    for (let task = 0; task < run.taskCount; task++) tasks.push(await run.finished(task));
    return tasks;
  }
}

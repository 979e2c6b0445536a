import type { Settings } from '../config/settings.ts';
import { present, type RingsideError } from '../errors/error.ts';
import type { DriverReport, JobMetrics, Placement } from '../protocol/control.ts';
import { fromFailure, toFailure } from '../protocol/failure.ts';
import { addMetrics, NO_METRICS } from '../protocol/metrics.ts';
import type { ExecutorService, Registration, ResultPiece, TaskOutcome } from '../protocol/tasks.ts';
import { Warnings } from '../protocol/warnings.ts';
import type { AttemptRef, SchedulerAction, SchedulerEvent } from '../scheduler/events.ts';
import { Scheduler } from '../scheduler/scheduler.ts';
import type { Log } from './log.ts';
import type { MapLocations, StageRun } from './stage-run.ts';

const TICK_MS = 100;

export interface ExecutorLink extends Registration {
  readonly service: ExecutorService;
  /** Lets it go. */
  close(): void;
}

/** The shell around the scheduler: it turns what executors say into events, and actions into calls. */
export class Dispatcher {
  /** Called after anything that can change the report. */
  onChange: () => void = () => undefined;
  /** Those of the tasks that have succeeded. */
  readonly warnings = new Warnings();

  readonly #scheduler: Scheduler;
  readonly #log: Log;
  readonly #executors = new Map<string, ExecutorLink>();
  readonly #stages = new Map<number, StageRun>();
  readonly #attempts = new Map<number, StageRun>();
  readonly #metrics = { ...NO_METRICS };
  #replicaNodes: Placement['replicaNodes'] = {};
  #ticker: NodeJS.Timeout | undefined;
  #broken: RingsideError | undefined;

  constructor(settings: Settings, log: Log) {
    this.#log = log;
    this.#scheduler = new Scheduler({
      localityWait: settings.get('spark.locality.wait'),
      maxTaskFailures: settings.get('spark.task.maxFailures'),
      maxFetchFailures: settings.get('spark.stage.maxConsecutiveAttempts'),
    });
  }

  get metrics(): JobMetrics {
    return { ...this.#metrics };
  }

  report(): DriverReport {
    return { ...this.#scheduler.demand(performance.now()), metrics: this.metrics };
  }

  addExecutor(link: ExecutorLink): void {
    const { id: executor, node, cores: slots } = link;
    this.#executors.set(executor, link);
    this.#log.info({ executor, node }, 'Executor registered');
    this.#handle({ kind: 'executor-added', executor, node, slots });
  }

  loseExecutor(executor: string, reason: string): void {
    if (this.#executors.has(executor)) this.#log.warn({ executor }, `Executor ${executor} was lost. ${reason}`);
    this.#remove(executor, reason);
  }

  /** Lets an executor go, unless it runs a task or holds output that is needed. */
  release(executor: string): boolean {
    const state = this.report().executors.find(({ id }) => id === executor);
    if (state && (state.runningTasks > 0 || state.holdsShuffle)) return false;
    if (state) this.#log.info({ executor }, 'Executor released');
    this.#remove(executor, 'It was released.');
    return true;
  }

  place(placement: Placement): void {
    this.#replicaNodes = placement.replicaNodes;
    this.#handle({ kind: 'placed', placement });
  }

  stopExpectingExecutors(): void {
    this.place({ replicaNodes: this.#replicaNodes, incomingNodes: [] });
  }

  submit(stage: StageRun, admitted: number): void {
    if (this.#broken) throw this.#broken;
    this.#stages.set(stage.id, stage);
    this.#ticker ??= setInterval(() => this.#handle({ kind: 'tick' }), TICK_MS).unref();
    this.#log.info({ stage: stage.id, tasks: stage.taskCount }, 'Stage submitted');
    this.#handle({ kind: 'stage-submitted', stage: stage.spec(admitted) });
  }

  admit(stage: StageRun, count: number): void {
    this.#handle({ kind: 'tasks-admitted', stage: stage.id, count });
  }

  deliver({ attempt, bytes }: ResultPiece): void {
    this.#attempts.get(attempt)?.receive(attempt, bytes);
  }

  /** Kills the query's tasks, and resolves once they have ended and its files are gone. */
  async endQuery(query: number, error: Error): Promise<void> {
    const stages = this.#stagesOf(query).map((stage) => {
      stage.fail(error);
      this.#stages.delete(stage.id);
      return stage.id;
    });
    this.#handle({ kind: 'query-ended', query });
    if (this.#stages.size === 0) {
      clearInterval(this.#ticker);
      this.#ticker = undefined;
    }
    await Promise.allSettled([...this.#executors.values()].map(({ service }) => service.forget({ stages })));
  }

  /** Fails every query, now and from now on, and lets all executors go. */
  close(reason: RingsideError): void {
    this.#broken ??= reason;
    for (const stage of this.#stages.values()) stage.fail(reason);
    for (const executor of this.#executors.keys()) this.#remove(executor, reason.detail);
  }

  #stagesOf(query: number): StageRun[] {
    return [...this.#stages.values()].filter((stage) => stage.query === query);
  }

  #remove(executor: string, reason: string): void {
    this.#executors.get(executor)?.close();
    this.#executors.delete(executor);
    this.#handle({ kind: 'executor-lost', executor, reason });
  }

  #handle(event: SchedulerEvent): void {
    for (const action of this.#scheduler.handle(event, performance.now())) this.#perform(action);
    this.onChange();
  }

  #perform(action: SchedulerAction): void {
    switch (action.kind) {
      case 'launch':
        return void this.#launch(action);
      case 'kill':
        return this.#executors.get(action.executor)?.service.kill({ attempt: action.attempt });
      case 'task-done':
        return this.#countSuccess(present(this.#stages.get(action.stage), 'stage').accept(action));
      case 'stage-done':
        return this.#log.info({ stage: action.stage }, 'Stage finished');
      case 'query-failed':
        return this.#stagesOf(action.query).forEach((stage) => stage.fail(fromFailure(action.failure)));
    }
  }

  #countSuccess({ result, metrics, warnings = [] }: Extract<TaskOutcome, { kind: 'succeeded' }>): void {
    this.#metrics.tasksSucceeded++;
    addMetrics(this.#metrics, metrics);
    this.warnings.addAll(warnings);
    if (result.kind === 'shuffled') this.#metrics.shuffleBytes += result.partitionBytes.reduce((a, b) => a + b, 0);
  }

  readonly #locate: MapLocations = (stage) => {
    const run = present(this.#stages.get(stage), `stage ${stage}`);
    return this.#scheduler.outputs(stage).map((output) => ({
      ...output,
      address: this.#executors.get(output.executor)?.address,
      partitionBytes: run.partitionBytes(output.task),
    }));
  };

  async #launch({ stage: id, task, attempt, executor }: AttemptRef): Promise<void> {
    const stage = present(this.#stages.get(id), 'stage');
    const { service } = present(this.#executors.get(executor), 'executor');
    this.#attempts.set(attempt, stage);

    let outcome: TaskOutcome;
    try {
      const localReplicas = this.#scheduler.localReplicas(executor);
      outcome = await service.run({ stage: id, task, attempt, localReplicas, ...stage.describe(task, this.#locate) });
    } catch (error) {
      const failure = toFailure(error);
      if (failure.condition === 'CONNECTION_LOST') this.loseExecutor(executor, failure.detail);
      outcome = { kind: 'failed', failure };
    }

    this.#attempts.delete(attempt);
    stage.record(attempt, outcome);
    if (outcome.kind !== 'succeeded' && this.#stages.has(id)) {
      this.#metrics.tasksFailed++;
      const reason = outcome.kind === 'failed' ? outcome.failure.detail : outcome.reason;
      this.#log.info({ stage: id, task, executor, reason }, 'Task failed');
    }
    this.#handle(eventFor(attempt, outcome));
    stage.discard(attempt);
  }
}

function eventFor(attempt: number, outcome: TaskOutcome): SchedulerEvent {
  switch (outcome.kind) {
    case 'succeeded':
      return { kind: 'task-succeeded', attempt };
    case 'failed':
      return { kind: 'task-failed', attempt, failure: outcome.failure };
    case 'fetch-failed':
      return { kind: 'fetch-failed', attempt, source: outcome.source, reason: outcome.reason };
  }
}

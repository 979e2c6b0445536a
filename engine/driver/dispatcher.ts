import { isDeepStrictEqual } from 'node:util';

import { sourceStack } from '../closures/places.ts';
import type { Settings } from '../config/settings.ts';
import { present, type RingsideError } from '../errors/error.ts';
import type { Recorder } from '../events/recorder.ts';
import type { JobMetrics, Placement } from '../protocol/control.ts';
import { fromFailure, toFailure } from '../protocol/failure.ts';
import { addMetrics, NO_METRICS } from '../protocol/metrics.ts';
import type { Update } from '../protocol/storage.ts';
import type { ExecutorService, Registration, ResultPiece, TaskOutcome } from '../protocol/tasks.ts';
import { Warnings } from '../protocol/warnings.ts';
import type { AttemptRef, Launch, SchedulerAction, SchedulerEvent } from '../scheduler/events.ts';
import { type Demand, Scheduler } from '../scheduler/scheduler.ts';
import { Activity } from './activity.ts';
import type { Log } from './log.ts';
import { policyOf } from './policy.ts';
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

  /** Called with what each task added to accumulators, once for each task. */
  onUpdates: (updates: readonly Update[]) => void = () => undefined;
  onExecutorGone: (executor: string) => void = () => undefined;
  /** Called with stages whose output is about to be other than it was. */
  onRollback: (stages: readonly number[]) => void = () => undefined;

  readonly #scheduler: Scheduler;
  readonly #events: Recorder;
  readonly #activity: Activity;
  readonly #log: Log;
  readonly #executors = new Map<string, ExecutorLink>();
  readonly #stages = new Map<number, StageRun>();
  readonly #attempts = new Map<number, StageRun>();
  readonly #metrics = { ...NO_METRICS };
  #replicaNodes: Placement['replicaNodes'] = {};
  #ticker: NodeJS.Timeout | undefined;
  #broken: RingsideError | undefined;

  constructor(settings: Settings, events: Recorder, log: Log) {
    this.#events = events;
    this.#activity = new Activity(events);
    this.#log = log;
    this.#scheduler = new Scheduler(policyOf(settings));
  }

  get metrics(): JobMetrics {
    return { ...this.#metrics };
  }

  get executors(): ReadonlyMap<string, ExecutorLink> {
    return this.#executors;
  }

  demand(): Demand {
    return this.#scheduler.demand(performance.now());
  }

  countBroadcast(bytes: number): void {
    this.#metrics.broadcastBytes += bytes;
  }

  addExecutor(link: ExecutorLink): void {
    const { id: executor, node, cores: slots } = link;
    this.#executors.set(executor, link);
    this.#log.info({ executor, node }, 'Executor registered');
    this.#events.record({ kind: 'executor-added', executor, node, cores: slots });
    this.#handle({ kind: 'executor-added', executor, node, slots });
  }

  loseExecutor(executor: string, reason: string): void {
    if (this.#executors.has(executor)) this.#log.warn({ executor }, `Executor ${executor} was lost. ${reason}`);
    this.#remove(executor, reason, true);
  }

  dismiss(executor: string): void {
    if (this.#executors.has(executor)) this.#log.info({ executor }, 'Executor released');
    this.#remove(executor, 'It was released.');
  }

  setDraining(executor: string, draining: boolean): void {
    this.#handle({ kind: 'executor-draining', executor, draining });
  }

  /** All the shuffle output that an executor holds. */
  outputsOn(executor: string): (AttemptRef & { partitionBytes: readonly number[] })[] {
    return this.#scheduler
      .outputsOn(executor)
      .map((output) => ({ ...output, partitionBytes: this.#stage(output.stage).partitionBytes(output.task) }));
  }

  outputMoved({ stage, task, attempt }: AttemptRef, executor: string): void {
    this.#handle({ kind: 'output-moved', stage, task, attempt, executor });
  }

  hasAllOutput(stage: number): boolean {
    return this.#scheduler.isComplete(stage);
  }

  place(placement: Placement): void {
    const { replicaNodes, share: budget = this.#events.state.budget } = placement;
    const isNews = !isDeepStrictEqual([replicaNodes, budget], [this.#replicaNodes, this.#events.state.budget]);
    if (isNews) this.#events.record({ kind: 'ring-placed', replicaNodes, budget });
    this.#replicaNodes = replicaNodes;
    this.#handle({ kind: 'placed', placement });
  }

  stopExpectingExecutors(): void {
    this.place({ replicaNodes: this.#replicaNodes, incomingNodes: [] });
  }

  submit(stage: StageRun, admitted: number): void {
    if (this.#broken) throw this.#broken;
    this.#stages.set(stage.id, stage);
    if (stage.client) this.#ticker ??= setInterval(() => this.#handle({ kind: 'tick' }), TICK_MS).unref();
    this.#log.info({ stage: stage.id, tasks: stage.taskCount }, 'Stage submitted');
    const spec = stage.spec(admitted);
    this.#activity.submitted(stage, spec);
    this.#handle({ kind: 'stage-submitted', stage: spec });
  }

  admit(stage: StageRun, count: number): void {
    this.#handle({ kind: 'tasks-admitted', stage: stage.id, count });
  }

  spend(stage: number): void {
    this.#handle({ kind: 'stage-spent', stage });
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
    this.#restIfIdle();
    await this.forget({ stages });
  }

  /** Keeps the query's stages after it has ended, and gives them. Output that is lost is made again when it is next needed. */
  retainQuery(query: number): number[] {
    const stages = this.#stagesOf(query);
    for (const stage of stages) stage.client = undefined;
    this.#handle({ kind: 'query-retained', query });
    this.#restIfIdle();
    return stages.map(({ id }) => id);
  }

  /** Deletes retained stages, and what executors hold for datasets. */
  async forget(given: Parameters<ExecutorService['forget']>[0]): Promise<void> {
    for (const stage of given.stages ?? [])
      if (this.#stages.delete(stage)) this.#handle({ kind: 'stage-released', stage });
    await Promise.allSettled([...this.#executors.values()].map(({ service }) => service.forget(given)));
  }

  /** Fails every query, now and from now on, and lets all executors go. */
  close(reason: RingsideError): void {
    this.#broken ??= reason;
    for (const stage of this.#stages.values()) stage.fail(reason);
    for (const executor of this.#executors.keys()) this.#remove(executor, reason.detail);
  }

  #stagesOf(query: number): StageRun[] {
    return [...this.#stages.values()].filter((stage) => stage.client?.query === query);
  }

  #stage(id: number): StageRun {
    return present(this.#stages.get(id), `stage ${id}`);
  }

  #restIfIdle(): void {
    if (this.#stages.values().some(({ client }) => client !== undefined)) return;
    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }

  #remove(executor: string, reason: string, lost = false): void {
    if (this.#executors.has(executor)) this.#events.record({ kind: 'executor-removed', executor, lost, reason });
    this.#executors.get(executor)?.close();
    this.#executors.delete(executor);
    this.onExecutorGone(executor);
    this.#handle({ kind: 'executor-lost', executor, reason });
  }

  #handle(event: SchedulerEvent): void {
    const [scheduler, now] = [this.#scheduler, performance.now()];
    for (const action of scheduler.handle(event, now)) this.#perform(action);
    this.#activity.load(scheduler.backlog, scheduler.running, now);
    this.onChange();
  }

  #perform(action: SchedulerAction): void {
    switch (action.kind) {
      case 'launch':
        return void this.#launch(action);
      case 'kill':
        this.#activity.killed(action.attempt);
        return this.#executors.get(action.executor)?.service.kill({ attempt: action.attempt });
      case 'task-done':
        return this.#countSuccess(this.#stage(action.stage).accept(action));
      case 'stage-done':
        return this.#log.info({ stage: action.stage }, 'Stage finished');
      case 'rolled-back':
        return this.#rollBack(action.stage, action.tainted);
      case 'executor-excluded':
        return this.#log.warn(
          action,
          `Executor ${action.executor} gets no more tasks: those that failed there succeeded elsewhere.`,
        );
      case 'query-failed': {
        const error = fromFailure({ ...action.failure, detail: sourceStack(action.failure.detail) });
        return this.#stagesOf(action.query).forEach((stage) => stage.fail(error));
      }
    }
  }

  #rollBack(stage: number, tainted: readonly number[]): void {
    for (const id of tainted) this.#stage(id).rollBack();
    this.onRollback([stage, ...tainted]);
    if (tainted.length === 0) return;
    const message = `Stage ${stage} may give other rows as it runs again, so the stages that read it start over.`;
    this.#log.warn({ stage, tainted }, message);
  }

  #countSuccess({ result, metrics, updates, warnings = [] }: Extract<TaskOutcome, { kind: 'succeeded' }>): void {
    this.#metrics.tasksSucceeded++;
    addMetrics(this.#metrics, metrics);
    this.warnings.addAll(warnings);
    this.onUpdates(updates);
    if (result.kind === 'shuffled') this.#metrics.shuffleBytes += result.partitionBytes.reduce((a, b) => a + b, 0);
  }

  readonly locate: MapLocations = (stage) => {
    const run = this.#stage(stage);
    return this.#scheduler.outputs(stage).map((output) => ({
      ...output,
      address: this.#executors.get(output.executor)?.address,
      partitionBytes: run.partitionBytes(output.task),
    }));
  };

  async #launch(launch: Launch): Promise<void> {
    const { stage: id, task, attempt, executor, slot } = launch;
    const stage = this.#stage(id);
    const { service } = present(this.#executors.get(executor), 'executor');
    const attemptNumber = stage.countLaunch(task);
    this.#attempts.set(attempt, stage);
    this.#activity.launched(launch, attemptNumber);

    let outcome: TaskOutcome;
    try {
      const localReplicas = this.#scheduler.localReplicas(executor);
      const work = stage.work.describe(task, this.locate);
      outcome = await service.run({ stage: id, task, attempt, slot, attemptNumber, localReplicas, work });
    } catch (error) {
      const failure = toFailure(error);
      if (failure.condition === 'CONNECTION_LOST') this.loseExecutor(executor, failure.detail);
      outcome = { kind: 'failed', failure };
    }

    this.#attempts.delete(attempt);
    stage.record(attempt, outcome);
    this.#activity.ended(attempt, outcome, stage.hasFinished(task));
    if ((outcome.kind === 'failed' || outcome.kind === 'fetch-failed') && this.#stages.has(id)) {
      this.#metrics.tasksFailed++;
      const reason = outcome.kind === 'failed' ? outcome.failure.detail : outcome.reason;
      this.#log.info({ stage: id, task, executor, reason }, 'Task failed');
    }
    // What an action adds to accumulators counts once, so it must be of the rows that the action ends up with.
    if (outcome.kind === 'succeeded' && outcome.updates.length > 0 && !stage.work.writesShuffle) this.spend(id);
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
    case 'input-missing':
      return { kind: 'input-missing', attempt, stage: outcome.stage };
  }
}

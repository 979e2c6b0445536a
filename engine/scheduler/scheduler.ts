import { present } from '../errors/error.ts';
import type { DriverReport } from '../protocol/control.ts';
import type { Failure } from '../protocol/failure.ts';
import type { AttemptId, AttemptRef, ExecutorId, Millis, Policy, SchedulerAction, SchedulerEvent } from './events.ts';
import type { StageId, StageSpec } from './events.ts';
import { type Executor, Executors } from './executors.ts';
import { isReplica, Locality } from './locality.ts';
import { firstSlot, type Match, matches } from './offers.ts';
import { beyondRollback, isAboutToDiffer, taintedBy } from './rollback.ts';
import { Sharing } from './sharing.ts';
import { stragglers } from './speculation.ts';
import { type Running, StageState } from './stage-state.ts';

/** What the operator scales on, as far as the scheduler knows it. */
export interface Demand extends Pick<DriverReport, 'backlog' | 'runningTasks'> {
  readonly executors: { id: ExecutorId; runningTasks: number; idleMs: Millis; holdsShuffle: boolean }[];
}

/**
 * Decides what runs where. It does no I/O and reads no clock: events and the time go in, and actions come out, so any order
 * of events can be tested. Its state changes in place, since a job can have a million tasks.
 */
export class Scheduler {
  readonly #policy: Policy;
  readonly #locality: Locality;
  readonly #executors: Executors;
  readonly #sharing: Sharing;
  /** In the order of their submission, which puts parents before their consumers. */
  readonly #stages = new Map<StageId, StageState>();
  readonly #attempts = new Map<AttemptId, AttemptRef>();
  #runnable: readonly StageState[] = [];
  #nextAttempt = 0;
  #actions: SchedulerAction[] = [];
  #now: Millis = 0;
  #backlog = 0;

  constructor(policy: Policy) {
    this.#policy = policy;
    this.#locality = new Locality(policy.localityWait);
    this.#executors = new Executors(this.#locality);
    this.#sharing = new Sharing(policy.fair ?? false);
  }

  handle(event: SchedulerEvent, now: Millis): SchedulerAction[] {
    this.#actions = [];
    this.#now = now;
    const succeeded = event.kind === 'task-succeeded' ? this.#attempts.get(event.attempt) : undefined;
    this.#apply(event);
    this.#executors.pardon(now);

    // Most events end one task among many, which changes no other stage, and a driver may retain thousands of those.
    if (!succeeded || this.#stages.get(succeeded.stage)?.isComplete) {
      do this.#runnable = this.#findRunnable();
      while (this.#keepRunsApart(this.#runnable));
    }

    const runnable = this.#runnable;
    this.#assign(runnable, succeeded && this.#executors.get(succeeded.executor));
    if (event.kind === 'tick') this.#speculate(runnable);
    this.#backlog = runnable.reduce((tasks, { queue }) => tasks + queue.size, 0);
    return this.#actions;
  }

  /** How many tasks wait for a slot. */
  get backlog(): number {
    return this.#backlog;
  }

  get running(): number {
    return this.#attempts.size;
  }

  /** Where the output of each finished map task of a stage is. */
  outputs(stage: StageId): AttemptRef[] {
    return this.#stages.get(stage)?.outputs() ?? [];
  }

  isComplete(stage: StageId): boolean {
    return this.#stages.get(stage)?.isComplete ?? false;
  }

  /** All the shuffle output that an executor holds. */
  outputsOn(executor: ExecutorId): AttemptRef[] {
    return [...this.#stages.values()].flatMap((stage) => stage.outputsOn(executor));
  }

  localReplicas(executor: ExecutorId): readonly string[] {
    return this.#locality.replicasOn(this.#executors.get(executor)?.node ?? '');
  }

  demand(now: Millis): Demand {
    const stages = [...this.#stages.values()];
    const groups = stages.flatMap((stage) => (stage.runnable ? [...stage.queue.groups] : []));
    const holders = new Set(stages.flatMap((stage) => (stage.client ? [...stage.holders] : [])));

    return {
      backlog: groups.map(({ replicas, size }) => ({ replicas: replicas.filter(isReplica), tasks: size })),
      runningTasks: this.#attempts.size,
      executors: this.#executors.all.map(({ id, running, idleSince }) => ({
        id,
        runningTasks: running.size,
        idleMs: running.size > 0 ? 0 : now - idleSince,
        holdsShuffle: holders.has(id),
      })),
    };
  }

  #apply(event: SchedulerEvent): void {
    switch (event.kind) {
      case 'executor-added':
        return this.#executors.add(event.executor, event.node, event.slots, this.#now);
      case 'executor-lost':
        return this.#loseExecutor(event.executor, event.reason);
      case 'executor-draining': {
        const executor = this.#executors.get(event.executor);
        return executor && this.#executors.setDraining(executor, event.draining);
      }
      case 'output-moved':
        return this.#moveOutput(event);
      case 'placed':
        return this.#locality.place(event.placement, this.#now);
      case 'stage-submitted':
        return this.#submit(event.stage);
      case 'tasks-admitted':
        return this.#stages.get(event.stage)?.admit(event.count, this.#now);
      case 'stage-spent': {
        const stage = this.#stages.get(event.stage);
        if (stage) stage.isSpent = true;
        return;
      }
      case 'query-ended':
        return this.#endQuery(event.query);
      case 'query-retained':
        return this.#stagesOf(event.query).forEach((stage) => (stage.owner = undefined));
      case 'stage-released': {
        const stage = this.#stages.get(event.stage);
        return stage && this.#remove(stage);
      }
      case 'task-succeeded':
        return this.#ended(event.attempt, (stage, attempt) => this.#succeed(stage, attempt));
      case 'task-failed':
        return this.#ended(event.attempt, (stage, attempt) => this.#fail(stage, attempt, event.failure));
      case 'fetch-failed':
        return this.#ended(event.attempt, (stage, { task }) =>
          this.#failFetch(stage, task, event.source, event.reason),
        );
      case 'input-missing':
        return this.#ended(event.attempt, (stage, { task }) => this.#awaitInput(stage, task, event.stage));
      case 'tick':
        return;
    }
  }

  #submit(spec: StageSpec): void {
    const stage = new StageState(spec);
    for (const id of spec.parents) stage.dependOn(present(this.#stages.get(id), `stage ${id}`));
    for (const source of spec.lineage?.flatMap((id) => this.#stages.get(id) ?? []) ?? []) stage.descendFrom(source);
    this.#stages.set(spec.id, stage);
    stage.admit(spec.admitted, this.#now);
  }

  /** Frees the attempt's slot, and goes on only if its result still matters. */
  #ended(id: AttemptId, proceed: (stage: StageState, attempt: Running) => void): void {
    const known = this.#attempts.get(id);
    if (!known) return;
    this.#attempts.delete(id);
    this.#executors.vacate(known.executor, id, this.#now);

    const stage = this.#stages.get(known.stage);
    const attempt = stage?.end(known.task, id);
    if (stage && attempt) proceed(stage, attempt);
  }

  #succeed(stage: StageState, running: Running): void {
    const { since, ...attempt } = running;
    this.#kill(stage.finish(running, this.#now));
    this.#actions.push({ kind: 'task-done', ...attempt });
    if (stage.isComplete && !stage.wasComplete) {
      stage.wasComplete = true;
      this.#actions.push({ kind: 'stage-done', stage: attempt.stage });
    }

    // Only now is it clear that the earlier failures were not the task's own fault.
    const { exclusion } = this.#policy;
    for (const executor of stage.task(attempt.task).failedOn) {
      if (exclusion && executor !== attempt.executor && this.#executors.blame(executor, exclusion, this.#now))
        this.#actions.push({ kind: 'executor-excluded', executor });
    }
  }

  #fail(stage: StageState, attempt: AttemptRef, failure: Failure): void {
    stage.requeue(attempt.task, this.#now);
    if (!failure.transient) return this.#failClients(stage, failure);

    const task = stage.task(attempt.task);
    if (this.#policy.exclusion) task.failedOn = [...new Set([...task.failedOn, attempt.executor])];
    if (++task.failures < this.#policy.maxTaskFailures) return;
    const detail = `Task ${attempt.task} of stage ${attempt.stage} failed ${task.failures} times. The last time: ${failure.detail}`;
    this.#failClients(stage, { ...failure, detail });
  }

  /** The reader is not to blame, so this has a budget of its own. */
  #failFetch(stage: StageState, task: number, source: AttemptRef, reason: string): void {
    const failures = ++stage.task(task).fetchFailures;
    this.#awaitInput(stage, task, source.stage);

    // What has been computed again, or has moved, since the reader was told of it is not in doubt.
    const map = this.#stages.get(source.stage);
    const { done } = map?.task(source.task) ?? {};
    if (map && done?.attempt === source.attempt && done.executor === source.executor)
      this.#loseOutputs(map, source.executor);

    if (failures < this.#policy.maxFetchFailures) return;
    const detail = `Stage ${stage.spec.id} failed ${failures} times to read the output of stage ${source.stage}: ${reason}`;
    this.#failClients(stage, { condition: 'FETCH_FAILED', detail, transient: true });
  }

  #awaitInput(stage: StageState, task: number, input: StageId): void {
    const parent = this.#stages.get(input);
    stage.requeue(task, this.#now);
    if (parent) return stage.dependOn(parent);
    const detail = `Stage ${stage.spec.id} reads the output of stage ${input}, which has been freed.`;
    this.#failClients(stage, { condition: 'INTERNAL_ERROR', detail, transient: false });
  }

  #moveOutput({ stage, task, attempt, executor }: AttemptRef): void {
    const map = this.#stages.get(stage);
    if (map?.task(task).done?.attempt === attempt && this.#executors.get(executor))
      map.setOutput(task, { attempt, executor });
  }

  #loseExecutor(id: ExecutorId, reason: string): void {
    const executor = this.#executors.get(id);
    if (!executor) return;
    this.#executors.remove(executor);

    // It counts against the tasks, or one that kills every executor it runs on would be tried for ever.
    const failure = { condition: 'EXECUTOR_LOST', detail: `Executor ${id} was lost. ${reason}`, transient: true };
    for (const lost of executor.running.keys())
      this.#ended(lost, (stage, attempt) => this.#fail(stage, attempt, failure));
    for (const stage of this.#stages.values()) this.#loseOutputs(stage, id);
  }

  #loseOutputs(stage: StageState, executor: ExecutorId): void {
    for (const { task } of stage.outputsOn(executor)) stage.requeue(task, this.#now);
  }

  #stagesOf(query: number): StageState[] {
    return [...this.#stages.values()].filter(({ owner }) => owner?.query === query);
  }

  /** Fails every query that waits for the stage. */
  #failClients(stage: StageState, failure: Failure): void {
    const waiting = new Set([stage]);
    for (const each of waiting) if (!each.owner) for (const reader of each.readers) waiting.add(reader);

    for (const query of new Set([...waiting].flatMap(({ owner }) => owner?.query ?? []))) {
      this.#actions.push({ kind: 'query-failed', query, failure });
      this.#endQuery(query);
    }
  }

  #endQuery(query: number): void {
    for (const stage of this.#stagesOf(query)) this.#remove(stage);
  }

  #remove(stage: StageState): void {
    this.#kill([...stage.running.values()].flat());
    stage.unlink();
    this.#stages.delete(stage.spec.id);
  }

  #kill(attempts: readonly Running[]): void {
    for (const { since, ...attempt } of attempts) this.#actions.push({ kind: 'kill', ...attempt });
  }

  #findRunnable(): StageState[] {
    const stages = [...this.#stages.values()];
    for (const stage of stages.toReversed()) {
      const wasNeeded = stage.client !== undefined;
      stage.updateNeed();
      if (wasNeeded && !stage.client && !stage.owner) this.#kill(stage.abandon(this.#now));
    }
    for (const stage of stages) stage.updateRunnable(this.#now);
    return stages.filter((stage) => stage.runnable);
  }

  /** Gives whether it changed anything. */
  #keepRunsApart(runnable: readonly StageState[]): boolean {
    for (const stage of this.#stages.values()) {
      if (!stage.ruin || !(stage.owner ?? stage.client)) continue;
      this.#failClients(stage, stage.ruin);
      return true;
    }

    const origin = runnable.find(isAboutToDiffer);
    if (origin) this.#rollBack(origin);
    return origin !== undefined;
  }

  #rollBack(origin: StageState): void {
    const tainted = taintedBy(origin);
    const changing = new Set([origin, ...tainted]);
    origin.wasReadable = false;
    for (const stage of changing) if (stage.isSpent) stage.ruin ??= beyondRollback(origin);

    for (const stage of tainted) {
      this.#kill(stage.rollBack(this.#now));
      // The cached blocks that stood in for these are void too.
      for (const source of stage.lineage) if (changing.has(source)) stage.dependOn(source);
    }
    this.#actions.push({ kind: 'rolled-back', stage: origin.spec.id, tainted: tainted.map(({ spec }) => spec.id) });
  }

  #assign(runnable: readonly StageState[], freed: Executor | undefined): void {
    let waiting = runnable.filter(({ queue }) => !queue.isEmpty);
    if (!freed) for (const { queue } of waiting) queue.wake();
    const offer = { executors: this.#executors, locality: this.#locality, now: this.#now, freed };
    const offers = new Map(waiting.map((stage) => [stage, matches(stage, offer)]));

    while (this.#executors.free.size > 0) {
      const stage = this.#sharing.next(waiting, runnable);
      if (!stage) return;
      const found = offers.get(stage)?.next().value;
      if (found) this.#launch(stage, found);
      if (!found || stage.queue.isEmpty) waiting = waiting.filter((other) => other !== stage);
    }
  }

  /** A second attempt takes only a slot that no first one wants, on another executor. */
  #speculate(runnable: readonly StageState[]): void {
    const { speculation } = this.#policy;
    if (!speculation || this.#executors.free.size === 0) return;
    for (const stage of runnable) {
      for (const { task, executor: slow } of stragglers(stage, speculation, this.#now)) {
        const executor = this.#executors.free.values().find(({ id }) => id !== slow);
        if (executor) this.#launch(stage, { task, executor, slot: firstSlot(executor) });
      }
    }
  }

  #launch(stage: StageState, { task, executor, slot }: Match): void {
    const attempt = { stage: stage.spec.id, task, attempt: this.#nextAttempt++, executor: executor.id };
    stage.start({ ...attempt, since: this.#now });
    this.#attempts.set(attempt.attempt, attempt);
    this.#executors.occupy(executor, slot, attempt.attempt);
    this.#sharing.served(stage);
    this.#actions.push({ kind: 'launch', ...attempt, slot });
  }
}

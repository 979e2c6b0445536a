import { present } from '../errors/error.ts';
import type { DriverReport } from '../protocol/control.ts';
import type { Failure } from '../protocol/failure.ts';
import type { AttemptId, AttemptRef, ExecutorId, Millis, Policy, SchedulerAction, SchedulerEvent } from './events.ts';
import type { StageId, StageSpec } from './events.ts';
import { Locality } from './locality.ts';
import { StageState } from './stage-state.ts';

interface Executor {
  readonly id: ExecutorId;
  readonly node: string;
  readonly slots: number;
  /** An attempt holds its slot until its end is reported, even after it was killed. */
  readonly running: Set<AttemptId>;
  idleSince: Millis;
}

/**
 * Decides what runs where. It does no I/O and reads no clock: events and the time go in, and actions come out, so any order
 * of events can be tested. Its state changes in place, since a job can have a million tasks.
 */
export class Scheduler {
  readonly #policy: Policy;
  readonly #locality: Locality;
  readonly #executors = new Map<ExecutorId, Executor>();
  /** Those with a free slot, the one that has waited longest first. */
  readonly #free = new Set<Executor>();
  /** In the order of their submission, which puts parents before their consumers. */
  readonly #stages = new Map<StageId, StageState>();
  readonly #attempts = new Map<AttemptId, AttemptRef>();
  #nextAttempt = 0;
  #actions: SchedulerAction[] = [];

  constructor(policy: Policy) {
    this.#policy = policy;
    this.#locality = new Locality(policy.localityWait);
  }

  handle(event: SchedulerEvent, now: Millis): SchedulerAction[] {
    this.#actions = [];
    this.#apply(event, now);

    const stages = [...this.#stages.values()];
    for (const stage of stages.toReversed()) stage.updateNeed();
    for (const stage of stages) stage.updateRunnable(now);
    this.#assign(
      stages.filter((stage) => stage.runnable),
      now,
    );
    return this.#actions;
  }

  /** Where the output of each finished map task of a stage is. */
  outputs(stage: StageId): AttemptRef[] {
    return this.#stages.get(stage)?.outputs() ?? [];
  }

  localReplicas(executor: ExecutorId): readonly string[] {
    return this.#locality.replicasOn(this.#executors.get(executor)?.node ?? '');
  }

  /** What the operator scales on. */
  demand(now: Millis): Omit<DriverReport, 'metrics'> {
    const stages = [...this.#stages.values()];
    const groups = stages.flatMap((stage) => (stage.runnable ? [...stage.queue.groups] : []));
    const held = stages.flatMap((stage) => (stage.needed && stage.spec.writesShuffle ? stage.outputs() : []));
    const holders = new Set(held.map(({ executor }) => executor));

    return {
      backlog: groups.map(({ replicas, tasks }) => ({ replicas: [...replicas], tasks: tasks.size })),
      runningTasks: this.#attempts.size,
      executors: [...this.#executors.values()].map(({ id, running, idleSince }) => ({
        id,
        runningTasks: running.size,
        idleMs: running.size > 0 ? 0 : now - idleSince,
        holdsShuffle: holders.has(id),
      })),
    };
  }

  #apply(event: SchedulerEvent, now: Millis): void {
    switch (event.kind) {
      case 'executor-added': {
        const executor = {
          id: event.executor,
          node: event.node,
          slots: event.slots,
          running: new Set<AttemptId>(),
          idleSince: now,
        };
        this.#executors.set(executor.id, executor);
        this.#free.add(executor);
        return;
      }
      case 'executor-lost':
        return this.#loseExecutor(event.executor, event.reason, now);
      case 'placed':
        return this.#locality.place(event.placement, now);
      case 'stage-submitted':
        return this.#submit(event.stage, now);
      case 'tasks-admitted':
        return this.#stages.get(event.stage)?.admit(event.count, now);
      case 'query-ended':
        return this.#endQuery(event.query);
      case 'task-succeeded':
        return this.#succeed(event.attempt, now);
      case 'task-failed':
        return this.#fail(event.attempt, event.failure, now);
      case 'fetch-failed':
        return this.#failFetch(event.attempt, event.source, event.reason, now);
      case 'tick':
        return;
    }
  }

  #submit(spec: StageSpec, now: Millis): void {
    const stage = new StageState(
      spec,
      spec.parents.map((id) => present(this.#stages.get(id), `stage ${id}`)),
    );
    for (const parent of stage.parents) parent.consumers.push(stage);
    this.#stages.set(spec.id, stage);
    stage.admit(spec.admitted, now);
  }

  /** Frees the attempt's slot. Gives nothing if its result no longer matters. */
  #endAttempt(id: AttemptId, now: Millis): { attempt: AttemptRef; stage: StageState } | undefined {
    const attempt = this.#attempts.get(id);
    if (!attempt) return undefined;
    this.#attempts.delete(id);

    const executor = this.#executors.get(attempt.executor);
    if (executor) {
      executor.running.delete(id);
      executor.idleSince = now;
      this.#free.add(executor);
    }
    const stage = this.#stages.get(attempt.stage);
    return stage && { attempt, stage };
  }

  #succeed(id: AttemptId, now: Millis): void {
    const { attempt, stage } = this.#endAttempt(id, now) ?? {};
    if (!attempt || !stage) return;

    stage.finish(attempt);
    this.#actions.push({ kind: 'task-done', ...attempt });
    if (stage.isComplete && !stage.wasComplete) {
      stage.wasComplete = true;
      this.#actions.push({ kind: 'stage-done', stage: attempt.stage });
    }
  }

  #fail(id: AttemptId, failure: Failure, now: Millis): void {
    const { attempt, stage } = this.#endAttempt(id, now) ?? {};
    if (!attempt || !stage) return;
    if (!failure.transient) return this.#failQuery(stage, failure);

    const failures = ++stage.task(attempt.task).failures;
    if (failures < this.#policy.maxTaskFailures) return stage.requeue(attempt.task, now);
    const detail = `Task ${attempt.task} of stage ${attempt.stage} failed ${failures} times. The last time: ${failure.detail}`;
    this.#failQuery(stage, { ...failure, detail });
  }

  /** The reader is not to blame, so this has a budget of its own. */
  #failFetch(id: AttemptId, source: AttemptRef, reason: string, now: Millis): void {
    const { attempt, stage } = this.#endAttempt(id, now) ?? {};
    if (!attempt || !stage) return;

    const failures = ++stage.task(attempt.task).fetchFailures;
    if (failures >= this.#policy.maxFetchFailures) {
      const detail = `Stage ${attempt.stage} failed ${failures} times to read the output of stage ${source.stage}: ${reason}`;
      return this.#failQuery(stage, { condition: 'FETCH_FAILED', detail, transient: true });
    }
    stage.requeue(attempt.task, now);

    // What has been computed again since the reader was launched is not in doubt.
    const map = this.#stages.get(source.stage);
    const { progress } = map?.task(source.task) ?? {};
    if (map && progress?.state === 'done' && progress.attempt === source.attempt)
      this.#loseOutputs(map, source.executor, now);
  }

  #loseExecutor(id: ExecutorId, reason: string, now: Millis): void {
    const executor = this.#executors.get(id);
    if (!executor) return;
    this.#executors.delete(id);
    this.#free.delete(executor);

    // It counts against the tasks, or one that kills every executor it runs on would be tried for ever.
    const failure = { condition: 'EXECUTOR_LOST', detail: `Executor ${id} was lost. ${reason}`, transient: true };
    for (const attempt of executor.running) this.#fail(attempt, failure, now);
    for (const stage of this.#stages.values()) {
      if (stage.spec.writesShuffle) this.#loseOutputs(stage, id, now);
    }
  }

  #loseOutputs(stage: StageState, executor: ExecutorId, now: Millis): void {
    for (const output of stage.outputs()) {
      if (output.executor === executor) stage.requeue(output.task, now);
    }
  }

  #failQuery({ spec: { query } }: StageState, failure: Failure): void {
    this.#actions.push({ kind: 'query-failed', query, failure });
    this.#endQuery(query);
  }

  #endQuery(query: number): void {
    for (const attempt of this.#attempts.values()) {
      if (this.#stages.get(attempt.stage)?.spec.query === query) this.#actions.push({ kind: 'kill', ...attempt });
    }
    for (const [id, stage] of this.#stages) {
      if (stage.spec.query === query) this.#stages.delete(id);
    }
  }

  /** Rows from two different runs of a stage that is not repeatable must never meet: some would be lost or doubled. */
  #refuseMixing(stages: readonly StageState[]): StageState[] {
    for (const stage of stages) {
      if (stage.spec.repeatable || stage.queue.isEmpty || !this.#stages.has(stage.spec.id)) continue;
      if (!stage.consumers.some((consumer) => consumer.hasStarted)) continue;
      const detail =
        `Output of stage ${stage.spec.id} was lost after some of it had been read, and computing it again may give ` +
        'other rows, because it has a LIMIT. Run the query again.';
      this.#failQuery(stage, { condition: 'INDETERMINATE_STAGE_LOST', detail, transient: true });
    }
    return stages.filter((stage) => this.#stages.has(stage.spec.id));
  }

  /** Every slot gets the chance of a local task before any takes another. Executors take turns, which spreads the work. */
  #assign(runnable: readonly StageState[], now: Millis): void {
    for (const stage of this.#refuseMixing(runnable)) {
      for (const local of [true, false]) {
        for (let launched = true; launched && !stage.queue.isEmpty;) {
          launched = false;
          for (const executor of [...this.#free]) {
            const task = local
              ? this.#locality.takeLocal(stage.queue, executor.node, now)
              : this.#locality.takeAny(stage.queue, now);
            if (task === undefined && !local) break;
            if (task === undefined) continue;
            this.#launch(stage, task, executor);
            launched = true;
          }
        }
      }
    }
  }

  #launch(stage: StageState, task: number, executor: Executor): void {
    const attempt = { stage: stage.spec.id, task, attempt: this.#nextAttempt++, executor: executor.id };
    stage.start(attempt);
    this.#attempts.set(attempt.attempt, attempt);
    this.#actions.push({ kind: 'launch', ...attempt });

    executor.running.add(attempt.attempt);
    this.#free.delete(executor);
    if (executor.running.size < executor.slots) this.#free.add(executor);
  }
}

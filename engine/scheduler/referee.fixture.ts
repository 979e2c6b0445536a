/** The scheduler's invariants. The referee keeps its own record, from nothing but the events and the actions that it sees. */
import { deepStrictEqual, ok } from 'node:assert';

import type { Launch, Policy, SchedulerAction, SchedulerEvent, StageSpec } from './events.ts';
import type { Scheduler } from './scheduler.ts';

/** Which attempts of tasks that are not repeatable some rows come from, each as `stage.task` and its attempt. */
type Origins = [task: string, attempt: number][];

interface Attempt extends Launch {
  isWanted: boolean;
  readonly origins: Origins;
}

interface Stage {
  readonly spec: StageSpec;
  readonly outputs: Map<number, Attempt>;
  admitted: number;
  isSpent?: boolean;
  /** Whether it was rolled back although it is spent. */
  isRuined?: boolean;
}

const isComplete = ({ spec, outputs }: Stage) => outputs.size === spec.replicas.length;

export class Referee {
  readonly executors = new Map<string, { slots: number; draining: boolean }>();
  /** Those whose end has not been reported. */
  readonly attempts = new Map<number, Attempt>();
  readonly stages = new Map<number, Stage>();
  /** The kinds of thing that have happened. */
  readonly seen = new Set<string>();

  readonly #policy: Policy;
  /** By condition and task. */
  readonly #failures = new Map<string, number>();
  /** The conditions with which a query may fail at this event. */
  #causes = new Set<string>();

  constructor(policy: Policy) {
    this.#policy = policy;
  }

  judge(event: SchedulerEvent, actions: readonly SchedulerAction[]): void {
    const ended = 'attempt' in event && event.kind !== 'output-moved' ? this.attempts.get(event.attempt) : undefined;
    const winner = event.kind === 'task-succeeded' && ended?.isWanted ? [ended.attempt] : [];
    const accepted = actions.flatMap((action) => (action.kind === 'task-done' ? [action.attempt] : []));
    deepStrictEqual(accepted, winner, 'A result is taken exactly if it is still wanted.');

    const isFatal = event.kind === 'task-failed' && !event.failure.transient && ended?.isWanted;
    ok(!isFatal || actions.some(({ kind }) => kind === 'query-failed'), "A task's own error fails its query.");

    this.#causes = new Set();
    this.#note(event, ended);
    for (const action of actions) this.#follow(action, ended);

    for (const { stage, task, isWanted } of this.attempts.values())
      ok(!isWanted || this.stages.get(stage)?.outputs.has(task) === false, 'An attempt that is of no use is killed.');
  }

  /** What must hold between events. */
  inspect(scheduler: Scheduler, now: number): void {
    const demand = scheduler.demand(now);
    const holders = new Set(demand.executors.filter(({ holdsShuffle }) => holdsShuffle).map(({ id }) => id));
    const hasRoom = [...this.executors].some(([id, { slots, draining }]) => !draining && this.#on(id).length < slots);
    ok(demand.runningTasks === this.attempts.size, 'The running tasks are counted right.');

    let waiting = 0;
    for (const stage of this.stages.values()) {
      const { id, writesShuffle, replicas } = stage.spec;
      const known = scheduler.outputs(id);
      const isRight = known.every(({ task, attempt, executor }) => {
        const output = stage.outputs.get(task);
        return output?.attempt === attempt && output.executor === executor;
      });
      ok(isRight && known.length === stage.outputs.size, 'Output is where the scheduler says.');
      if (!this.#isNeeded(stage)) continue;
      ok(!writesShuffle || known.every(({ executor }) => holders.has(executor)), 'Output that is needed is held.');

      if (!this.#parentsOf(stage).every(isComplete)) continue;
      for (const [task, wanted] of replicas.slice(0, stage.admitted).entries()) {
        if (stage.outputs.has(task) || this.#at(id, task).length > 0) continue;
        waiting++;
        ok(!hasRoom || wanted.length > 0 || this.#policy.exclusion, 'No slot idles while a task could use it.');
      }
    }
    ok(
      demand.backlog.reduce((sum, { tasks }) => sum + tasks, 0) === waiting,
      'The backlog is the tasks that could run.',
    );
  }

  #on(executor: string): Attempt[] {
    return [...this.attempts.values()].filter((attempt) => attempt.executor === executor);
  }

  #at(stage: number, task: number): Attempt[] {
    return [...this.attempts.values()].filter((each) => each.isWanted && each.stage === stage && each.task === task);
  }

  #parentsOf({ spec }: Stage): Stage[] {
    return spec.parents.map((id) => this.stages.get(id));
  }

  #isNeeded(stage: Stage): boolean {
    const { id, query, writesShuffle } = stage.spec;
    const readers = [...this.stages.values()].filter(({ spec }) => spec.parents.includes(id));
    if (readers.length === 0) return query !== undefined && (writesShuffle || !isComplete(stage));
    return readers.some((reader) => !isComplete(reader) && this.#isNeeded(reader));
  }

  #note(event: SchedulerEvent, ended: Attempt | undefined): void {
    const { maxTaskFailures, maxFetchFailures } = this.#policy;
    this.attempts.delete(ended?.attempt);

    switch (event.kind) {
      case 'executor-added':
        return void this.executors.set(event.executor, { slots: event.slots, draining: false });
      case 'executor-draining':
        return void Object.assign(this.executors.get(event.executor) ?? {}, { draining: event.draining });
      case 'executor-lost':
        this.executors.delete(event.executor);
        for (const attempt of this.#on(event.executor)) {
          this.attempts.delete(attempt.attempt);
          this.#countFailure(attempt, 'task', maxTaskFailures, 'EXECUTOR_LOST');
        }
        return this.stages.forEach((stage) => this.#lose(stage, event.executor));
      case 'output-moved': {
        const { outputs } = this.stages.get(event.stage) ?? {};
        const output = outputs?.get(event.task);
        if (output?.attempt !== event.attempt || !this.executors.has(event.executor)) return;
        this.seen.add('moved output');
        return void outputs.set(event.task, { ...output, executor: event.executor });
      }
      case 'stage-submitted':
        return void this.stages.set(event.stage.id, {
          spec: event.stage,
          outputs: new Map(),
          admitted: event.stage.admitted,
        });
      case 'tasks-admitted':
        return void Object.assign(this.stages.get(event.stage) ?? {}, { admitted: event.count });
      case 'stage-spent':
        return void Object.assign(this.stages.get(event.stage) ?? {}, { isSpent: true });
      case 'query-ended':
        return this.#end(event.query);
      case 'task-failed': {
        const { transient, condition } = event.failure;
        return this.#countFailure(ended, 'task', transient ? maxTaskFailures : 1, condition);
      }
      case 'fetch-failed': {
        const stage = this.stages.get(event.source.stage);
        const output = stage?.outputs.get(event.source.task);
        const isNews = output?.attempt === event.source.attempt && output.executor === event.source.executor;
        if (ended?.isWanted && isNews) this.#lose(stage, output.executor);
        return this.#countFailure(ended, 'fetch', maxFetchFailures, 'FETCH_FAILED');
      }
    }
  }

  #countFailure(attempt: Attempt | undefined, budget: string, most: number, condition: string): void {
    if (!attempt?.isWanted) return;
    const key = `${budget} ${attempt.stage}.${attempt.task}`;
    const failures = (this.#failures.get(key) ?? 0) + 1;
    this.#failures.set(key, failures);
    if (failures >= most) this.#causes.add(condition);
  }

  #lose({ spec, outputs }: Stage, executor: string): void {
    for (const [task, output] of spec.writesShuffle ? outputs : []) {
      if (output.executor === executor && outputs.delete(task)) this.seen.add('lost output');
    }
  }

  #end(query: number): void {
    for (const [id, { spec }] of this.stages) if (spec.query === query) this.stages.delete(id);
  }

  #follow(action: SchedulerAction, ended: Attempt | undefined): void {
    this.seen.add(action.kind === 'query-failed' ? action.failure.condition : action.kind);
    switch (action.kind) {
      case 'launch':
        return this.#launch(action);
      case 'kill':
        return void Object.assign(this.attempts.get(action.attempt) ?? {}, { isWanted: false });
      case 'task-done':
        return this.#accept(ended);
      case 'stage-done':
        return ok(isComplete(this.stages.get(action.stage)), 'A stage is done when all its tasks are.');
      case 'rolled-back':
        return this.#rollBack(
          this.stages.get(action.stage),
          action.tainted.map((id) => this.stages.get(id)),
        );
      case 'query-failed': {
        const { condition } = action.failure;
        const isRuin =
          condition === 'INDETERMINATE_STAGE_LOST' && this.stages.values().some(({ isRuined }) => isRuined);
        ok(isRuin || this.#causes.has(condition), 'A query fails only for a cause.');
        return this.#end(action.query);
      }
    }
  }

  #rollBack(origin: Stage, tainted: Stage[]): void {
    ok(!origin.spec.repeatable && !isComplete(origin), 'Only lost output that may differ undoes the work of others.');
    for (const stage of tainted) stage.outputs.clear();
    for (const stage of [origin, ...tainted]) stage.isRuined ||= stage.isSpent;
  }

  #launch(launch: Launch): void {
    const { task, attempt, slot } = launch;
    const [stage, executor] = [this.stages.get(launch.stage), this.executors.get(launch.executor)];
    ok(executor?.draining === false, 'Only an executor that is there, and does not drain, gets a task.');
    ok(
      slot < executor.slots && this.#on(launch.executor).every((other) => other.slot !== slot),
      'A slot has one task.',
    );
    ok(stage && this.#isNeeded(stage) && task < stage.admitted, 'Only a task that a query needs runs.');
    ok(!stage.isRuined, 'What cannot be taken back is not done again.');
    ok(!stage.outputs.has(task), 'A task whose output stands does not run again.');

    const parents = this.#parentsOf(stage);
    ok(parents.every(isComplete), 'No task starts without all its input.');

    const [rival, ...more] = this.#at(launch.stage, task);
    const mayRace = this.#policy.speculation && stage.spec.speculable && rival?.executor !== launch.executor;
    ok(!rival || (mayRace && more.length === 0), 'Only speculation runs a task twice at once, and elsewhere.');
    if (rival) this.seen.add('speculation');

    const inherited = parents.flatMap(({ outputs }) => [...outputs.values()].flatMap(({ origins }) => origins));
    const own: Origins =
      stage.spec.repeatable || !stage.spec.writesShuffle ? [] : [[`${launch.stage}.${task}`, attempt]];
    this.attempts.set(attempt, { ...launch, isWanted: true, origins: [...new Set(inherited), ...own] });
  }

  #accept(attempt: Attempt): void {
    const stage = this.stages.get(attempt.stage);
    ok(!stage.outputs.has(attempt.task), 'Each result is taken once.');
    stage.outputs.set(attempt.task, attempt);
    if (stage.spec.writesShuffle || !isComplete(stage)) return;

    const origins = [...stage.outputs.values()].flatMap((output) => output.origins);
    const runs = new Map(origins);
    ok(
      origins.every(([task, run]) => runs.get(task) === run),
      'No result mixes two runs of a task that may differ.',
    );
  }
}

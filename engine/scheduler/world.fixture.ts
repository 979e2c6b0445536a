/** Random queries on a random cluster, to which anything can happen in any order. */
import { deepStrictEqual, ok } from 'node:assert';

import { Dice } from '../dice.fixture.ts';
import type { AttemptRef, Policy, SchedulerAction, SchedulerEvent, StageSpec } from './events.ts';
import { Referee } from './referee.fixture.ts';
import { transient } from './scheduler.fixture.ts';
import { Scheduler } from './scheduler.ts';

const NODES = ['a', 'b', 'c'];
const replicaNodes = { A: 'a', B: 'b', C: 'c' };
const fatal = { condition: 'DIVIDE_BY_ZERO', detail: 'No.', transient: false };

/** Stands between the world and its scheduler. */
export type Wire = (event: SchedulerEvent, handle: (event: SchedulerEvent) => SchedulerAction[]) => SchedulerAction[];

function policyOf(dice: Dice): Policy {
  return {
    localityWait: dice.pick([0, 3000]),
    maxTaskFailures: dice.pick([2, 4, Infinity]),
    maxFetchFailures: dice.pick([2, 4, Infinity]),
    fair: dice.oneIn(2),
    speculation: dice.oneIn(2) ? { quantile: 0.3, multiplier: 1.5, minRuntime: 100 } : undefined,
    exclusion: dice.oneIn(3) ? { maxFailedTasks: dice.size(2), timeout: 10_000 } : undefined,
  };
}

export class World {
  readonly referee: Referee;

  readonly #dice: Dice;
  readonly #wire: Wire;
  readonly #scheduler: Scheduler;
  /** Of each query that has not ended, the stages that are yet to be submitted. */
  readonly #queries = new Map<number, StageSpec[]>();
  readonly #retained: number[] = [];
  /** Every output that there has been, since news of one can come long after it has gone. */
  readonly #outputs: AttemptRef[] = [];
  readonly #done = new Set<number>();
  #now = 0;
  #nextId = 0;

  constructor(seed: number, wire: Wire = (event, handle) => handle(event)) {
    this.#dice = new Dice(seed);
    this.#wire = wire;
    const policy = policyOf(this.#dice);
    this.#scheduler = new Scheduler(policy);
    this.referee = new Referee(policy);
  }

  /** First faults, and then calm, in which every query must come to its end. */
  run(): void {
    const dice = this.#dice;
    const { addExecutor, startQuery, succeed, wait, place } = this.#usual;
    // Each world leaves some faults out, so that the others get far.
    const faults = Object.values(this.#faults).filter(() => dice.oneIn(2));
    const usual = [addExecutor, startQuery, place, wait, wait, ...Array(15).fill(succeed)];

    for (let left = dice.below(3); left > 0; left--)
      this.#retained.push(this.#submit(this.#stage(undefined, this.#retained)));
    for (const start of [place, addExecutor, addExecutor, startQuery]) start();
    for (let step = 0; step < 60; step++) dice.pick(faults.length > 0 && dice.oneIn(4) ? faults : usual)();

    addExecutor();
    this.#send({ kind: 'placed', placement: { replicaNodes, incomingNodes: [] } });
    for (let step = 0; this.#queries.size + this.referee.attempts.size > 0; step++) {
      ok(step < 1000, 'Every query ends once the faults do.');
      if (this.referee.attempts.size > 0) succeed();
      else wait();
    }
    const { backlog, executors } = this.#scheduler.demand(this.#now);
    deepStrictEqual([...backlog, ...executors.filter((each) => each.holdsShuffle)], [], 'Nothing is left.');
  }

  readonly #usual = {
    addExecutor: () => {
      const [node, slots] = [this.#dice.pick(NODES), this.#dice.size(3)];
      this.#send({ kind: 'executor-added', executor: String(this.#nextId++), node, slots });
    },
    startQuery: () => {
      if (this.#queries.size >= 3) return;
      const [query, stages] = [this.#nextId++, [] as StageSpec[]];
      for (let left = this.#dice.below(4); left > 0; left--)
        stages.push(this.#stage(query, [...this.#retained, ...stages.map(({ id }) => id)]));

      const last = this.#stage(query, this.#retained);
      const unread = stages.map(({ id }) => id).filter((id) => !stages.some(({ parents }) => parents.includes(id)));
      this.#queries.set(query, [...stages, { ...last, parents: [...last.parents, ...unread], writesShuffle: false }]);
      this.#advance(query);
    },
    place: () => this.#send({ kind: 'placed', placement: { replicaNodes, incomingNodes: this.#some(NODES) } }),
    succeed: () => this.#endAttempt(({ attempt }) => ({ kind: 'task-succeeded', attempt })),
    wait: () => {
      this.#now += this.#dice.size(5000);
      for (const { spec, admitted } of [...this.referee.stages.values()])
        if (admitted < spec.replicas.length)
          this.#send({ kind: 'tasks-admitted', stage: spec.id, count: admitted + 2 });
      this.#send({ kind: 'tick' });
    },
  };

  readonly #faults = {
    loseExecutor: () => this.#send({ kind: 'executor-lost', executor: this.#executor(), reason: '' }),
    drain: () => this.#send({ kind: 'executor-draining', executor: this.#executor(), draining: !this.#dice.oneIn(3) }),
    moveOutput: () => {
      const output = this.#dice.pick(this.#outputs.slice(-8));
      if (output) this.#send({ ...output, kind: 'output-moved', executor: this.#executor() });
    },
    fail: () =>
      this.#endAttempt(({ attempt }) => ({
        kind: 'task-failed',
        attempt,
        failure: this.#dice.oneIn(8) ? fatal : transient,
      })),
    failFetch: () =>
      this.#endAttempt(({ attempt, stage }) => {
        const { parents = [] } = this.referee.stages.get(stage)?.spec ?? {};
        const source = this.#dice.pick(this.#outputs.filter((output) => parents.includes(output.stage)));
        if (!source) return { kind: 'task-succeeded', attempt };
        if (this.#dice.oneIn(5)) return { kind: 'input-missing', attempt, stage: source.stage };
        return { kind: 'fetch-failed', attempt, source, reason: '' };
      }),
    reportLate: () => this.#send({ kind: 'task-succeeded', attempt: this.#dice.below(30) }),
    spend: () => {
      const stage = this.#dice.pick([...this.referee.stages.keys()]);
      if (stage !== undefined) this.#send({ kind: 'stage-spent', stage });
    },
    cancel: () => {
      const query = this.#dice.pick([...this.#queries.keys()]);
      if (this.#queries.delete(query)) this.#send({ kind: 'query-ended', query });
    },
  };

  #some<Item>(items: readonly Item[]): Item[] {
    return items.filter(() => this.#dice.oneIn(2));
  }

  /** Now and then one that has gone, or never was. */
  #executor(): string {
    return this.#dice.pick([...this.referee.executors.keys(), String(this.#dice.below(this.#nextId))]);
  }

  #stage(query: number | undefined, earlier: readonly number[]): StageSpec {
    const dice = this.#dice;
    const isScan = dice.oneIn(2);
    return {
      ...{ id: this.#nextId++, query, parents: this.#some(earlier), writesShuffle: true },
      pool: { name: `pool ${query % 2}`, weight: 1 + (query % 2), minShare: query % 2, fair: true },
      replicas: dice.several(1 + dice.below(5), () => (isScan ? this.#some(Object.keys(replicaNodes)) : [])),
      repeatable: !dice.oneIn(4),
      speculable: !dice.oneIn(4),
      admitted: dice.oneIn(8) ? 1 : Infinity,
    };
  }

  #submit(stage: StageSpec): number {
    this.#send({ kind: 'stage-submitted', stage });
    return stage.id;
  }

  /** As a driver does, it submits a stage once those that it reads have been done. */
  #advance(query: number): void {
    const waiting = this.#queries.get(query);
    const isThere = (id: number) => this.#done.has(id) || this.#retained.includes(id);
    while (this.#queries.has(query) && waiting[0]?.parents.every(isThere)) this.#submit(waiting.shift());
  }

  #endAttempt(ending: (attempt: AttemptRef) => SchedulerEvent): void {
    const attempt = this.#dice.pick([...this.referee.attempts.values()]);
    if (attempt) this.#send(ending(attempt));
  }

  #send(event: SchedulerEvent): void {
    const actions = this.#wire(event, (given) => this.#scheduler.handle(given, this.#now));
    this.referee.judge(event, actions);
    this.referee.inspect(this.#scheduler, this.#now);

    for (const action of actions) if (action.kind === 'query-failed') this.#queries.delete(action.query);
    for (const action of actions) {
      if (action.kind === 'task-done') this.#outputs.push(action);
      if (action.kind !== 'stage-done') continue;
      this.#done.add(action.stage);
      const { query, writesShuffle } = this.referee.stages.get(action.stage)?.spec ?? {};
      if (writesShuffle) this.#advance(query);
      else if (this.#queries.delete(query)) this.#send({ kind: 'query-ended', query });
    }
  }
}

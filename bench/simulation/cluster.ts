/** A made-up cluster around the real scheduler and the real allocator. Its clock moves in steps of 10 ms. */
import { ok } from 'node:assert';

import { Settings } from '../../engine/config/settings.ts';
import { Dice } from '../../engine/dice.fixture.ts';
import { policyOf } from '../../engine/driver/policy.ts';
import type { Launch, SchedulerEvent } from '../../engine/scheduler/events.ts';
import { Scheduler } from '../../engine/scheduler/scheduler.ts';
import { allocate } from '../../operator/allocation/allocate.ts';
import { policyWith, situationWith } from '../../operator/allocation/allocation.fixture.ts';
import type { Executor } from '../../operator/allocation/model.ts';
import { initialRamp } from '../../operator/allocation/ramp.ts';
import type { Site } from '../../operator/allocation/site.ts';
import { backlogOf, replicaNodesOf } from '../../operator/controllers/job/topology.ts';

export interface Size {
  readonly executors: number;
  readonly nodes: number;
  readonly tasks: number;
}

const STEP_MS = 10;
/** As a driver ticks and reports. */
const TICK_MS = 100;
const [RACKS, RANGES_PER_NODE, CORES] = [3, 16, 4];
const SCAN_SHARE = 0.9;
const REMOTE_SLOWDOWN = 1.5;
const STRAGGLERS = { oneIn: 10_000, slowdown: 20 };
const LOST_SHARE = 0.01;

function cpuMs(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

/** Counts calls, and the CPU time that they really take. */
class Meter {
  calls = 0;
  totalMs = 0;
  longestMs = 0;

  time<Result>(work: () => Result): Result {
    const start = cpuMs();
    const result = work();
    const ms = cpuMs() - start;
    this.calls++;
    this.totalMs += ms;
    this.longestMs = Math.max(this.longestMs, ms);
    return result;
  }
}

export class Cluster {
  now = 0;
  readonly meters = { events: new Meter(), reports: new Meter(), allocations: new Meter() };
  readonly counts = { launches: 0, scans: 0, localScans: 0, lost: 0, peakExecutors: 0, busyMs: 0, slotMs: 0 };
  /** By stage. */
  readonly doneAt: number[] = [];

  readonly #size: Size;
  readonly #dice = new Dice(1);
  readonly #scheduler = new Scheduler(policyOf(Settings.defaults.with({ 'spark.speculation': 'true' })));
  readonly #policy;
  readonly #members;
  readonly #splits: string[][];
  readonly #pods = new Map<string, { id: number; site: Site; node: string; since: number }>();
  readonly #agenda = new Map<number, (() => void)[]>();
  #ramp;
  #created = 0;
  #incoming: string | undefined;

  constructor(size: Size) {
    const dice = this.#dice;
    this.#size = size;
    this.#policy = policyWith({ max: size.executors, slots: CORES });
    this.#ramp = initialRamp(this.#policy);
    this.#members = dice.several(size.nodes, (n) => ({
      hostId: `host-${n}`,
      node: `node-${n}`,
      rack: `rack-${n % RACKS}`,
    }));

    const racks = [...Map.groupBy(this.#members, ({ rack }) => rack).values()];
    const ranges = dice.several(size.nodes * RANGES_PER_NODE, () => racks.map((rack) => dice.pick(rack).hostId));
    this.#splits = dice.several(size.tasks * SCAN_SHARE, (task) => ranges[task % ranges.length]);
  }

  /** A scan, and a stage that reads its shuffle output. `atPeak` is called as that one ends, when the most is held. */
  run(atPeak: () => void): void {
    const common = { query: 0, repeatable: true, speculable: true, admitted: Infinity };
    const scan = { ...common, id: 0, parents: [], replicas: this.#splits, writesShuffle: true };
    const anywhere = Array(this.#size.tasks - this.#splits.length).fill([]);
    const reduce = { ...common, id: 1, parents: [0], replicas: anywhere, writesShuffle: false };

    for (const stage of [scan, reduce]) {
      this.#send({ kind: 'stage-submitted', stage });
      this.#until(() => stage.id in this.doneAt);
    }
    atPeak();
    this.#send({ kind: 'query-ended', query: 0 });
    this.#until(() => this.#pods.size === 0);
  }

  #until(isOver: () => boolean): void {
    for (; !isOver(); this.now += STEP_MS) {
      ok(this.now < 3_600_000, 'The job has not ended after an hour.');
      for (const happening of this.#agenda.get(this.now) ?? []) happening();
      this.#agenda.delete(this.now);
      if (this.now % TICK_MS !== 0) continue;
      this.#send({ kind: 'tick' });
      this.#reconcile();
    }
  }

  #after(ms: number, happening: () => void): void {
    const at = this.now + Math.ceil(ms / STEP_MS) * STEP_MS;
    if (!this.#agenda.get(at)?.push(happening)) this.#agenda.set(at, [happening]);
  }

  #send(event: SchedulerEvent): void {
    for (const action of this.meters.events.time(() => this.#scheduler.handle(event, this.now))) {
      ok(action.kind !== 'query-failed', 'The job failed.');
      if (action.kind === 'launch') this.#launch(action);
      if (action.kind === 'stage-done') this.doneAt[action.stage] = this.now;
      // The end of an attempt that has already ended is passed over.
      if (action.kind === 'kill')
        this.#after(STEP_MS, () => this.#send({ kind: 'task-succeeded', attempt: action.attempt }));
    }
  }

  #launch({ stage, task, attempt, executor }: Launch): void {
    const dice = this.#dice;
    const isLocal = stage === 0 && this.#splits[task].includes(this.#pods.get(executor).node.replace('node', 'host'));
    this.counts.launches++;
    this.counts.scans += Number(stage === 0);
    this.counts.localScans += Number(isLocal);

    const slowdown =
      (stage === 0 && !isLocal ? REMOTE_SLOWDOWN : 1) * (dice.oneIn(STRAGGLERS.oneIn) ? STRAGGLERS.slowdown : 1);
    this.#after((500 + dice.below(1000)) * slowdown, () => this.#send({ kind: 'task-succeeded', attempt }));
  }

  /** What the operator does with each report. */
  #reconcile(): void {
    const { now, counts, meters } = this;
    const demand = meters.reports.time(() => this.#scheduler.demand(now));
    const registered = new Map(demand.executors.map((executor) => [executor.id, executor]));
    counts.peakExecutors = Math.max(counts.peakExecutors, registered.size);
    if (this.doneAt.length < 2) {
      counts.busyMs += demand.runningTasks * TICK_MS;
      counts.slotMs += registered.size * CORES * TICK_MS;
    }

    const executors = [...this.#pods].map(([name, { id, site, node, since }]): Executor => {
      const { runningTasks, idleMs, holdsShuffle } = registered.get(name) ?? {};
      if (runningTasks === undefined) return { id, site, node, state: 'starting', since };
      if (runningTasks > 0) return { id, site, node, state: 'busy' };
      return { id, site, node, state: 'idle', since: now - idleMs, holdsShuffle, holdsCache: false };
    });
    const { ramp, add, release, incomingNodes } = meters.allocations.time(() => {
      const backlog = backlogOf(demand as never, this.#members);
      const situation = situationWith({
        backlog,
        runningTasks: demand.runningTasks,
        executors,
        topology: this.#members,
      });
      return allocate(this.#ramp, this.#policy, situation, now);
    });

    this.#ramp = ramp;
    for (const site of add) this.#create(site);
    for (const { id } of release) if (!registered.get(String(id))?.holdsShuffle) this.#remove(String(id));
    if (incomingNodes.join() === this.#incoming) return;
    this.#incoming = incomingNodes.join();
    this.#send({
      kind: 'placed',
      placement: { replicaNodes: replicaNodesOf(this.#members), incomingNodes: [...incomingNodes] },
    });
  }

  #create(site: Site): void {
    const id = this.#created++;
    const [executor, node] = [String(id), site.wanted];
    this.#pods.set(executor, { id, site, node, since: this.now });

    const startMs = 2000 + this.#dice.below(6000);
    this.#after(
      startMs,
      () => this.#pods.has(executor) && this.#send({ kind: 'executor-added', executor, node, slots: CORES }),
    );
    if (id >= this.#size.executors || id % (1 / LOST_SHARE) !== 0) return;
    this.#after(startMs + this.#dice.below(150_000), () => (this.counts.lost += Number(this.#remove(executor))));
  }

  #remove(executor: string): boolean {
    const existed = this.#pods.delete(executor);
    if (existed) this.#send({ kind: 'executor-lost', executor, reason: 'Its pod is gone.' });
    return existed;
  }
}

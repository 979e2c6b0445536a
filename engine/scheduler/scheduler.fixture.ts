import { Scheduler } from './scheduler.ts';

export const policy = { localityWait: 3000, maxTaskFailures: 4, maxFetchFailures: 4 };

export const transient = { condition: 'FAILED_FILE_ACCESS', detail: 'The disk hiccuped.', transient: true };

/** `tasks` is a number of tasks that want no replica, or the replicas of each. */
export function stage(id, tasks, rest = {}) {
  const replicas = Array.isArray(tasks) ? tasks : Array.from({ length: tasks }, () => []);
  const spec = {
    id,
    query: 0,
    parents: [],
    replicas,
    writesShuffle: false,
    repeatable: true,
    admitted: Infinity,
    ...rest,
  };
  return { kind: 'stage-submitted', stage: spec };
}

export function executor(id, node = id, slots = 1) {
  return { kind: 'executor-added', executor: id, node, slots };
}

/** A scheduler with a clock, which remembers what it was told to do. */
export class Harness {
  now = 0;
  actions = [];
  running = [];

  constructor(changes = {}) {
    this.scheduler = new Scheduler({ ...policy, ...changes });
  }

  /** Gives the launches that the events cause. */
  send(...events) {
    const caused = events.flatMap((event) => {
      this.running = this.running.filter((launch) =>
        event.kind === 'executor-lost' ? launch.executor !== event.executor : launch.attempt !== event.attempt,
      );
      const actions = this.scheduler.handle(event, this.now);
      this.running.push(...actions.filter(({ kind }) => kind === 'launch'));
      return actions;
    });
    this.actions.push(...caused);
    return caused.filter(({ kind }) => kind === 'launch');
  }

  wait(millis) {
    this.now += millis;
    return this.send({ kind: 'tick' });
  }

  succeed(...launches) {
    return this.send(...launches.map(({ attempt }) => ({ kind: 'task-succeeded', attempt })));
  }

  /** Lets tasks succeed until none runs, and gives all that were launched meanwhile. */
  drain() {
    const launches = [];
    while (this.running.length > 0) launches.push(...this.succeed(this.running[0]));
    return launches;
  }

  of(kind) {
    return this.actions.filter((action) => action.kind === kind);
  }

  get demand() {
    return this.scheduler.demand(this.now);
  }
}

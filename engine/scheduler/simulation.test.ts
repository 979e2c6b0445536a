import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { executor, Harness, stage, transient } from './scheduler.fixture.ts';

const SLOTS = 2;
const NODES = ['a', 'b', 'c'];

/** A cluster that keeps its own record of where output is, against which each launch is checked. */
class World extends Harness {
  alive = new Set();
  /** The attempt that holds each task's output, by `stage.task`. */
  outputs = new Map();
  started = 0;
  submitted = 0;

  constructor(stages) {
    super({ maxTaskFailures: Infinity, maxFetchFailures: Infinity });
    this.stages = stages;
    this.apply({ kind: 'placed', placement: { replicaNodes: { A: 'a', B: 'b', C: 'c' }, incomingNodes: [] } });
    this.submitNext();
  }

  apply(event) {
    const before = this.actions.length;
    this.send(event);
    const actions = this.actions.slice(before);
    for (const done of actions.filter(({ kind }) => kind === 'task-done'))
      this.outputs.set(`${done.stage}.${done.task}`, done);
    for (const launch of actions.filter(({ kind }) => kind === 'launch')) this.check(launch);
    if (actions.some(({ kind }) => kind === 'stage-done')) this.submitNext();
  }

  check({ stage: id, task, executor: on }) {
    expect(this.alive.has(on)).toBe(true);
    expect(this.running.filter((launch) => launch.executor === on).length).toBeLessThanOrEqual(SLOTS);
    expect(this.running.filter((launch) => launch.stage === id && launch.task === task)).toHaveLength(1);

    const inputs = id === 0 ? [] : this.stages[id - 1].map((_replicas, map) => this.outputs.get(`${id - 1}.${map}`));
    expect(inputs.every((output) => this.alive.has(output?.executor))).toBe(true);
  }

  submitNext() {
    const id = this.submitted++;
    const rest = { parents: id === 0 ? [] : [id - 1], writesShuffle: id < this.stages.length - 1 };
    if (id < this.stages.length) this.apply(stage(id, this.stages[id], rest));
  }

  add(pick) {
    const id = String(this.started++);
    this.alive.add(id);
    this.apply(executor(id, NODES[pick % NODES.length], SLOTS));
  }

  step([happening, pick]) {
    const launch = this.running[pick % this.running.length];
    const victim = [...this.alive][pick % this.alive.size];
    const source = launch && this.outputs.get(`${launch.stage - 1}.0`);

    if (happening === 'add') this.add(pick);
    if (happening === 'kill' && this.alive.delete(victim))
      this.apply({ kind: 'executor-lost', executor: victim, reason: '' });
    if (happening === 'succeed' && launch) this.apply({ kind: 'task-succeeded', attempt: launch.attempt });
    if (happening === 'fail' && launch)
      this.apply({ kind: 'task-failed', attempt: launch.attempt, failure: transient });
    if (happening === 'fetch' && source)
      this.apply({ kind: 'fetch-failed', attempt: launch.attempt, source, reason: '' });
    if (happening === 'wait') {
      this.now += 3000;
      this.apply({ kind: 'tick' });
    }
  }
}

test('under any order of events, no task starts without its input, and each result is taken once', () => {
  const stages = fc.array(fc.array(fc.subarray(['A', 'B', 'C']), { minLength: 1, maxLength: 6 }), {
    minLength: 1,
    maxLength: 4,
  });
  const happening = fc.constantFrom('add', 'kill', 'succeed', 'succeed', 'succeed', 'fail', 'fetch', 'wait');
  const script = fc.array(fc.tuple(happening, fc.nat(50)), { minLength: 20, maxLength: 80 });

  const property = fc.property(stages, script, (tasks, steps) => {
    const world = new World(tasks);
    for (const step of steps) world.step(step);

    world.add(0);
    for (let round = 0; round < 100; round++) world.step([world.running.length > 0 ? 'succeed' : 'wait', 0]);

    const last = tasks.length - 1;
    const results = world.of('task-done').filter((done) => done.stage === last);
    expect(results.map(({ task }) => task).sort()).toEqual(tasks[last].map((_replicas, task) => task));
    expect(world.demand).toMatchObject({ backlog: [], runningTasks: 0 });
  });
  return fc.assert(property, seeded(300));
});

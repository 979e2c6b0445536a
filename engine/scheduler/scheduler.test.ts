import { describe, expect, test } from '@jest/globals';

import { executor, Harness, stage, transient } from './scheduler.fixture.ts';

const placed = (incomingNodes = []) => ({
  kind: 'placed',
  placement: { replicaNodes: { A: 'a', B: 'b' }, incomingNodes },
});
const where = (launches) => launches.map((launch) => `${launch.stage}.${launch.task}@${launch.executor}`);
const lost = (id) => ({ kind: 'executor-lost', executor: id, reason: 'Its pod was deleted.' });

/** Two executors that have each run two of the four map tasks of stage 0. */
function afterMaps(rest = {}) {
  const harness = new Harness();
  harness.send(executor('a'), executor('b'), stage(0, 4, { writesShuffle: true, ...rest }));
  harness.drain();
  return harness;
}

describe('locality', () => {
  test("gives each task to an executor on its replica's node", () => {
    const launches = new Harness().send(placed(), executor('a'), executor('b'), stage(0, [['B'], ['A']]));
    expect(where(launches).sort()).toEqual(['0.0@b', '0.1@a']);
  });

  test('runs a task elsewhere only after the locality wait', () => {
    const harness = new Harness();
    expect(harness.send(placed(), executor('a'), stage(0, [['B']]))).toEqual([]);
    expect(harness.wait(2999)).toEqual([]);
    expect(where(harness.wait(1))).toEqual(['0.0@a']);
  });

  test('keeps a task for an executor that is on its way to its node, however long that takes', () => {
    const harness = new Harness();
    harness.send(placed(['b']), executor('a'), stage(0, [['B']]));
    expect(harness.wait(600_000)).toEqual([]);
    expect(where(harness.send(placed(), executor('b')))).toEqual(['0.0@b']);
  });

  test('stops waiting once no executor is coming after all', () => {
    const harness = new Harness();
    harness.send(placed(['b']), executor('a'), stage(0, [['B']]));
    harness.wait(10_000);
    harness.send(placed());
    expect(where(harness.wait(3000))).toEqual(['0.0@a']);
  });

  test("leaves a node's tasks to it while it keeps starting them", () => {
    const harness = new Harness();
    harness.send(placed(), executor('a'), executor('b'), stage(0, [['B'], ['B'], ['B']]));
    for (let round = 0; round < 3; round++) {
      harness.wait(2000);
      harness.succeed(...harness.running);
    }
    expect(where(harness.of('launch'))).toEqual(['0.0@b', '0.1@b', '0.2@b']);
  });

  test('does not wait for replicas that are on no known node', () => {
    expect(where(new Harness().send(executor('a'), stage(0, [['elsewhere']])))).toEqual(['0.0@a']);
  });

  test('spreads tasks over executors before it fills one', () => {
    const launches = new Harness().send(executor('a', 'a', 4), executor('b', 'b', 4), stage(0, 2));
    expect(where(launches)).toEqual(['0.0@a', '0.1@b']);
  });
});

describe('failures', () => {
  test('tries a task four times, and then fails the query with the last cause', () => {
    const harness = new Harness();
    harness.send(executor('a'), stage(0, 1));
    while (harness.running.length > 0)
      harness.send({ kind: 'task-failed', attempt: harness.running[0].attempt, failure: transient });

    expect(harness.of('launch')).toHaveLength(4);
    expect(harness.of('query-failed')[0].failure.detail).toMatch(/failed 4 times.*The disk hiccuped/);
  });

  test("fails at once on the user's own error, kills the query's other tasks, and leaves other queries alone", () => {
    const harness = new Harness();
    const [first] = harness.send(executor('a', 'a', 3), stage(0, 2), stage(1, 1, { query: 1 }));
    harness.send({ kind: 'task-failed', attempt: first.attempt, failure: { ...transient, transient: false } });

    expect(harness.of('query-failed').map(({ query }) => query)).toEqual([0]);
    expect(where(harness.of('kill'))).toEqual(['0.1@a']);
    harness.drain();
    expect(harness.of('stage-done')).toEqual([{ kind: 'stage-done', stage: 1 }]);
  });

  test('reruns only the lost map tasks when an executor dies, and before any task that reads them', () => {
    const harness = afterMaps();
    const launches = [...harness.send(lost('b'), stage(1, 1, { parents: [0] })), ...harness.drain()];
    expect(where(launches)).toEqual(['0.1@a', '0.3@a', '1.0@a']);
  });

  test('does not rerun lost output that nothing will read', () => {
    const harness = afterMaps();
    harness.send(stage(1, 1, { parents: [0] }));
    harness.drain();
    expect(harness.send(lost('b'))).toEqual([]);
  });

  test("recomputes an executor's output when a fetch from it fails, but not again for a late report of the same loss", () => {
    const harness = afterMaps();
    const [source] = harness.scheduler.outputs(0);
    const [first, second] = harness.send(stage(1, 2, { parents: [0] }));
    const failed = ({ attempt }) => ({ kind: 'fetch-failed', attempt, source, reason: 'gone' });

    const [rerun] = harness.send(failed(first));
    harness.succeed(...harness.succeed(rerun));
    harness.send(failed(second));
    harness.drain();

    const maps = harness.of('launch').filter((launch) => launch.stage === 0);
    expect(maps.map(({ task }) => task)).toEqual([0, 1, 2, 3, 0, 2]);
    expect(harness.of('stage-done').map((done) => done.stage)).toEqual([0, 1]);
  });
});

describe('demand', () => {
  test('says which replicas the waiting tasks want', () => {
    const harness = new Harness();
    harness.send(stage(0, [['A', 'B'], ['B'], ['A', 'B']]));
    expect(harness.demand.backlog).toEqual([
      { replicas: ['A', 'B'], tasks: 2 },
      { replicas: ['B'], tasks: 1 },
    ]);
  });

  test('holds an executor for its shuffle output until the last task that reads it is done', () => {
    const harness = afterMaps();
    const holding = () => harness.demand.executors.map(({ holdsShuffle }) => holdsShuffle);
    expect(holding()).toEqual([true, true]);

    harness.send(stage(1, 2, { parents: [0], admitted: 1 }));
    harness.drain();
    expect(holding()).toEqual([true, true]);

    harness.send({ kind: 'tasks-admitted', stage: 1, count: 2 });
    harness.drain();
    expect(holding()).toEqual([false, false]);
  });

  test("counts idle time from an executor's last task", () => {
    const harness = new Harness();
    harness.send(executor('a'), stage(0, 1));
    harness.wait(500);
    harness.drain();
    harness.wait(70);
    expect(harness.demand.executors).toEqual([{ id: 'a', runningTasks: 0, idleMs: 70, holdsShuffle: false }]);
  });
});

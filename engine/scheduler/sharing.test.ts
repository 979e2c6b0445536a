import { expect, test } from '@jest/globals';

import { placeOf } from './locality.ts';
import { executor, Harness, stage, transient } from './scheduler.fixture.ts';

const pool = (name, rest = {}) => ({ name, weight: 1, minShare: 0, fair: false, ...rest });

/** How many of twelve slots each of these queries gets. */
function shares(pools, policy = { fair: true }) {
  const harness = new Harness(policy);
  harness.send(...pools.map((each, query) => stage(query, 100, { query, pool: each })));
  const launches = harness.send(executor('a', 'a', 12));
  return pools.map((_pool, query) => launches.filter((launch) => launch.stage === query).length);
}

test('under FIFO the oldest query takes every slot', () => {
  expect(shares([pool('x'), pool('y', { weight: 9 })], {})).toEqual([12, 0]);
});

test('pools share the slots by weight, once each has its minimum share', () => {
  expect(shares([pool('x'), pool('y', { weight: 3 })])).toEqual([3, 9]);
  expect(shares([pool('x', { minShare: 8 }), pool('y', { weight: 3 })])).toEqual([8, 4]);
});

test("a pool's own mode decides among its queries", () => {
  expect(shares([pool('x'), pool('x')])).toEqual([12, 0]);
  expect(shares([pool('x', { fair: true }), pool('x', { fair: true })])).toEqual([6, 6]);
});

test('a task goes to the very thread whose heap has its block', () => {
  const harness = new Harness();
  harness.send(executor('a', 'a', 2), executor('b', 'b', 2));
  const launches = harness.send(stage(0, 2, { holders: (task) => [placeOf('b', 1 - task)] }));
  expect(launches.map(({ task, executor: id, slot }) => [task, id, slot]).sort()).toEqual([
    [0, 'b', 1],
    [1, 'b', 0],
  ]);
});

test.each([
  [true, 1],
  [false, 0],
])('with speculable %s, a straggler gets %i more attempts', (speculable, more) => {
  const harness = new Harness({ speculation: { quantile: 0.5, multiplier: 3, minRuntime: 100 } });
  const [first] = harness.send(executor('a'), executor('b'), stage(0, 2, { speculable }));
  harness.wait(100);
  harness.succeed(first);
  expect([harness.wait(150).length, harness.wait(100).length, harness.wait(1000).length]).toEqual([0, more, 0]);
});

test('an excluded executor is pardoned in time', () => {
  const harness = new Harness({ exclusion: { maxFailedTasks: 1, timeout: 1000 } });
  const [{ attempt }] = harness.send(executor('a'), executor('b'), stage(0, 1));
  harness.succeed(...harness.send({ kind: 'task-failed', attempt, failure: transient }));

  expect(harness.send(stage(1, 2)).map(({ executor: id }) => id)).toEqual(['b']);
  expect(harness.wait(1001).map(({ executor: id }) => id)).toEqual(['a']);
});

test('a retained stage runs when a query first needs it, and not for the next', () => {
  const harness = new Harness();
  expect(harness.send(executor('a'), stage(0, 2, { query: undefined, writesShuffle: true }))).toEqual([]);
  harness.send(stage(1, 1, { query: 1, parents: [0] }));
  harness.drain();
  harness.send({ kind: 'query-ended', query: 1 }, stage(2, 1, { query: 2, parents: [0] }));
  expect(harness.of('launch').map((launch) => launch.stage)).toEqual([0, 0, 1, 2]);
});

import { expect, test } from '@jest/globals';

import { executor, Harness, stage } from './scheduler.fixture.ts';

const lost = (id) => ({ kind: 'executor-lost', executor: id, reason: '' });
const spent = (id) => ({ kind: 'stage-spent', stage: id });
const tasksOf = (launches) => launches.map((launch) => `${launch.stage}.${launch.task}`);
const conditions = (harness) => harness.of('query-failed').map(({ query, failure }) => [query, failure.condition]);

/** Stage 0 is not repeatable, and has its task 0 on `a` and its task 1 on `b`. */
function afterMaps(rest = {}) {
  const harness = new Harness();
  harness.send(executor('a'), executor('b'), stage(0, 2, { writesShuffle: true, repeatable: false, ...rest }));
  harness.drain();
  return harness;
}

test('makes only the lost output again, and then every task that read any', () => {
  const harness = afterMaps();
  const [first] = harness.send(stage(1, 3, { parents: [0] }));
  const [third] = harness.succeed(first);

  const launches = [...harness.send(lost('b')), ...harness.drain()];
  expect(harness.of('kill')).toMatchObject([{ attempt: third.attempt }]);
  expect(tasksOf(launches).sort()).toEqual(['0.1', '1.0', '1.1', '1.2']);
  expect(harness.of('rolled-back')).toMatchObject([{ stage: 0, tainted: [1] }]);
  expect(conditions(harness)).toEqual([]);
});

test('reaches through stages that are complete, or whose own output is all lost', () => {
  const harness = afterMaps();
  harness.send(stage(1, 2, { parents: [0], writesShuffle: true }));
  harness.drain();
  harness.succeed(harness.send(stage(2, 3, { parents: [1] }))[0]);

  harness.send(lost('a'), lost('b'));
  const launches = [...harness.send(executor('c')), ...harness.drain()];
  expect(tasksOf(launches).sort()).toEqual(['0.0', '0.1', '1.0', '1.1', '2.0', '2.1', '2.2']);
});

test('reaches a stage that read a cache of the output, which then waits for the new run', () => {
  const harness = afterMaps();
  harness.send(executor('c'), { kind: 'executor-draining', executor: 'b', draining: true });
  harness.send(stage(1, 1, { lineage: [0], writesShuffle: true }));
  harness.drain();

  const launches = [...harness.send(lost('b'), stage(2, 1, { parents: [0, 1] })), ...harness.drain()];
  expect(tasksOf(launches)).toEqual(['0.1', '1.0', '2.0']);
});

test('leaves alone the readers of a stage that is repeatable', () => {
  const harness = afterMaps({ repeatable: true });
  harness.succeed(harness.send(stage(1, 3, { parents: [0] }))[0]);
  expect(tasksOf([...harness.send(lost('b')), ...harness.drain()])).not.toContain('1.0');
});

test('fails the query once results have been handed out', () => {
  const harness = afterMaps();
  harness.succeed(harness.send(stage(1, 3, { parents: [0] }))[0]);
  harness.send(spent(1), lost('b'));
  expect(conditions(harness)).toEqual([[0, 'INDETERMINATE_STAGE_LOST']]);
});

test('does not fail a write that cannot be undone before it has begun', () => {
  const harness = afterMaps();
  harness.send(stage(1, 2, { parents: [0], admitted: 0 }), spent(1), lost('b'));
  harness.send({ kind: 'tasks-admitted', stage: 1, count: 2 });
  harness.drain();
  expect(harness.of('stage-done').map((done) => done.stage)).toEqual([0, 1]);
});

test('of two queries that read a retained stage, fails only the one that is spent', () => {
  const harness = new Harness({ fair: true });
  harness.send(executor('a'), executor('b'), stage(0, 2, { query: undefined, writesShuffle: true, repeatable: false }));
  const maps = harness.send(
    stage(1, 2, { parents: [0], query: 1, admitted: 1 }),
    stage(2, 2, { parents: [0], query: 2 }),
  );
  harness.succeed(...maps);

  harness.send(spent(1), lost('b'));
  harness.drain();
  expect(conditions(harness)).toEqual([[1, 'INDETERMINATE_STAGE_LOST']]);
  expect(harness.of('stage-done').map((done) => done.stage)).toEqual([0, 2]);
});

import { expect, test } from '@jest/globals';

import { seeded } from '../seeded.fixture.ts';
import { type Wire, World } from './world.fixture.ts';

/** Gives in how many of the worlds each kind of thing happened. */
function runWorlds(count: number, wire?: Wire): Map<string, number> {
  const seen = new Map<string, number>();
  for (let seed = 0; seed < count; seed++) {
    const world = new World(seed, wire);
    try {
      world.run();
    } catch (error) {
      throw new Error(`With seed ${seed}, this does not hold: ${error.message}`, { cause: error });
    }
    for (const kind of world.referee.seen) seen.set(kind, (seen.get(kind) ?? 0) + 1);
  }
  return seen;
}

test('keeps its invariants under thousands of orders of events, among which is every kind of fault', () => {
  const seen = runWorlds(seeded(2000).numRuns);

  const faults = ['lost output', 'moved output', 'speculation', 'kill', 'executor-excluded', 'rolled-back'];
  const failures = [
    'EXECUTOR_LOST',
    'FETCH_FAILED',
    'FAILED_FILE_ACCESS',
    'DIVIDE_BY_ZERO',
    'INDETERMINATE_STAGE_LOST',
  ];
  expect([...faults, ...failures].filter((kind) => (seen.get(kind) ?? 0) < 10)).toEqual([]);
}, 600_000);

const deafTo =
  (kind: string): Wire =>
  (event, handle) =>
    event.kind === kind ? [] : handle(event);

const silentOn =
  (kind: string): Wire =>
  (event, handle) =>
    handle(event).filter((action) => action.kind !== kind);

const takingStagesFor =
  (change: object): Wire =>
  (event, handle) =>
    handle(event.kind === 'stage-submitted' ? { ...event, stage: { ...event.stage, ...change } } : event);

test.each([
  ['misses that an executor drains', deafTo('executor-draining'), 'does not drain'],
  ['misses that output has moved', deafTo('output-moved'), 'Output is where the scheduler says'],
  ['misses the end of a query', deafTo('query-ended'), 'is killed'],
  ['kills nothing', silentOn('kill'), /is killed|if it is still wanted/],
  ['never says that a stage is done', silentOn('stage-done'), 'Every query ends'],
  ['speculates on any stage', takingStagesFor({ speculable: true }), 'Only speculation runs a task twice'],
  ['takes every stage to be repeatable', takingStagesFor({ repeatable: true }), 'No result mixes two runs'],
])('a scheduler that %s is found out', (_flaw, wire, invariant) => {
  expect(() => runWorlds(2000, wire)).toThrow(invariant);
});

import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { advise } from '../advisor/advise.ts';
import { seeded } from '../seeded.fixture.ts';
import type { ApplicationEvent } from './events.ts';
import { folded, query, start } from './events.fixture.ts';
import { planOf } from './plan.ts';

const added: ApplicationEvent = { kind: 'executor-added', at: 0, executor: '1', node: 'a', cores: 2 };
const queries = (count: number, tasks: number) =>
  Array.from({ length: count }, (_, id) => [...query(id, tasks)]).flat();

test('of 1,000 queries it keeps the latest, within its bounds, and totals of all', () => {
  const state = folded(start({ jobs: 20, stages: 30, tasks: 100, executions: 10 }), [added, ...queries(1000, 5)]);
  expect([state.jobs.size, state.stages.size, state.executions.size]).toEqual([20, 30, 10]);
  expect([...state.jobs.keys()][0]).toBe(980);

  const kept = [...state.stages.values()].flatMap(({ taskAttempts }) => taskAttempts);
  expect(kept.length).toBeLessThanOrEqual(100);
  expect([kept.at(-1)?.attempt, kept.length + state.dropped.tasks]).toEqual([4999, 5000]);
  expect(state.totals).toMatchObject({ jobs: { succeeded: 1000 }, counts: { fileBytesRead: 50_000, taskMs: 5000 } });

  expect(state.load.length).toBeLessThanOrEqual(2000);
  expect(state.usage).toMatchObject({ workingMs: 5000, busySlotMs: 5000, slotMs: 2 * 5999, unwantedMs: 999 });
});

test('thinning the load keeps its peak', () => {
  const { load } = folded(start(), query(0, 10_000));
  expect(load.length).toBeLessThanOrEqual(2000);
  expect(Math.max(...load.map(({ backlog }) => backlog))).toBe(9999);
  expect(load.at(-1)).toMatchObject({ backlog: 0, running: 0 });
});

test('only so many executors that have gone are kept, and every one that has not', () => {
  const events = Array.from({ length: 10 }, (_, id): ApplicationEvent[] => [
    { ...added, executor: `gone-${id}` },
    { kind: 'executor-removed', at: 0, executor: `gone-${id}`, lost: id === 9, reason: '' },
  ]);
  const { executors } = folded(start({ deadExecutors: 2 }), [added, ...events.flat()]);
  expect([...executors.values()].map(({ id, status }) => `${id} ${status}`)).toEqual([
    '1 active',
    'gone-8 released',
    'gone-9 lost',
  ]);
});

test('whichever events are lost, repeated or out of order, the end leaves nothing running', async () => {
  const events = fc.array(fc.constantFrom(added, ...queries(3, 3)), { maxLength: 80, size: 'max' });
  const holds = (some: ApplicationEvent[]) => {
    const state = folded(start({ jobs: 1, stages: 1, tasks: 2 }), [...some, { kind: 'application-ended', at: 99 }]);
    expect([state.runningTasks.size, state.totals.jobs.running, state.totals.attempts.running]).toEqual([0, 0, 0]);
    expect(state.keptAttempts).toBe([...state.stages.values()].flatMap(({ taskAttempts }) => taskAttempts).length);
    expect(advise(state)).toEqual([]);
    for (const execution of state.executions.values()) expect(planOf(state, execution).length).toBeLessThanOrEqual(1);
  };
  await fc.assert(fc.property(events, holds), seeded(300));
});

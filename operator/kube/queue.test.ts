import { afterEach, beforeEach, expect, it, jest } from '@jest/globals';
import { pino } from 'pino';

import { ApiError } from './connection.ts';
import { type Reconcile, WorkQueue } from './queue.ts';

function started(reconcile: Reconcile, concurrency = 4): WorkQueue {
  const queue = new WorkQueue(reconcile, concurrency, pino({ level: 'silent' }));
  queue.start();
  return queue;
}

const takes = (ms: number) => new Promise<undefined>((resolve) => setTimeout(() => resolve(undefined), ms));

beforeEach(() => void jest.useFakeTimers({ now: 0, doNotFake: ['queueMicrotask'] }));
afterEach(() => void jest.useRealTimers());

it('runs a key once more, and afterwards, however often it is added while it runs', async () => {
  const starts: number[] = [];
  const queue = started(() => (starts.push(Date.now()), takes(100)));
  queue.add('job');
  await jest.advanceTimersByTimeAsync(10);
  for (let times = 0; times < 5; times++) queue.add('job');
  await jest.advanceTimersByTimeAsync(1000);
  expect(starts).toEqual([0, 100]);
});

it('runs no more keys at once than it may, in order of arrival', async () => {
  const starts: string[] = [];
  const queue = started((key) => (starts.push(`${key}@${Date.now()}`), takes(100)), 2);
  for (const key of 'abc') queue.add(key);
  await jest.advanceTimersByTimeAsync(1000);
  expect(starts).toEqual(['a@0', 'b@0', 'c@100']);
});

it('backs off from a key that keeps failing, and serves the others meanwhile', async () => {
  const starts: Record<string, number[]> = { bad: [], good: [] };
  const queue = started((key) => {
    starts[key]!.push(Date.now());
    return key === 'bad' ? Promise.reject(new Error('no')) : Promise.resolve(undefined);
  }, 1);
  queue.add('bad');
  queue.add('good');
  await jest.advanceTimersByTimeAsync(13_000);

  expect(starts.good).toEqual([0]);
  // Seven pauses from 100 ms, doubling, take at most 12.7 s; an eighth cannot end before 19 s.
  expect(starts.bad).toHaveLength(8);
});

it('comes back when asked to, even after longer than a timer can hold', async () => {
  const starts: number[] = [];
  const waits = [500, 2 ** 40];
  started(() => (starts.push(Date.now()), Promise.resolve(waits.shift()))).add('job');
  await jest.advanceTimersByTimeAsync(60_000);
  expect(starts).toEqual([0, 500]);
});

it.each([404, 409])('warns of the answer %i only when it outlasts any lag of a cache', async (code) => {
  const warnedAt: number[] = [];
  const log = pino({ level: 'warn' }, { write: () => warnedAt.push(Date.now()) });
  const queue = new WorkQueue(() => Promise.reject(new ApiError(code, 'not as it was read')), 1, log);
  queue.start();

  for (let reports = 0; reports < 6; reports++) {
    queue.add('job');
    await jest.advanceTimersByTimeAsync(10);
  }
  await jest.advanceTimersByTimeAsync(70_000);
  expect(warnedAt[0]).toBeGreaterThanOrEqual(30_000);
});

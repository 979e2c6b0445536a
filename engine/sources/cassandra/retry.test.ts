import { expect, it } from '@jest/globals';
import { errors, types } from 'cassandra-driver';

import { RingsideError } from '../../errors/error.ts';
import { pauseMs, retrying, type RetryPlan } from './retry.ts';

const plan: RetryPlan = { retries: 2, failure: (reason, options) => new RingsideError('FAILED', reason, options) };
const overloaded = new errors.ResponseError(types.responseErrorCodes.overloaded, 'Too busy');

function failing(error: unknown, times = Infinity) {
  const seen: number[] = [];
  const attempt = (failures: number) => (seen.push(failures) > times ? Promise.resolve('done') : Promise.reject(error));
  return { seen, attempt };
}

it('tries again while the error may pass', async () => {
  const { seen, attempt } = failing(overloaded, 2);
  expect(await retrying(attempt, plan)).toBe('done');
  expect(seen).toEqual([0, 1, 2]);
});

it('gives up at the bound, with an error that a new task may get past', async () => {
  await expect(retrying(failing(overloaded).attempt, plan)).rejects.toMatchObject({
    detail: 'Too busy, after 3 attempts',
    transient: true,
  });
});

it.each([
  new errors.ResponseError(types.responseErrorCodes.unauthorized, 'No SELECT permission'),
  new errors.ResponseError(types.responseErrorCodes.readFailure, 'Too many tombstones'),
  new errors.NoHostAvailableError({ '127.0.0.1:9042': new errors.AuthenticationError('Wrong password') }),
])('does not repeat what would fail again: $message', async (error) => {
  const { seen, attempt } = failing(error);
  await expect(retrying(attempt, plan)).rejects.toMatchObject({ transient: false });
  expect(seen).toEqual([0]);
});

it.each([
  ['an answer', () => new Promise<never>(() => undefined)],
  ['its next attempt', failing(overloaded).attempt],
])('stops waiting for %s when aborted', async (_, attempt) => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new Error('cancelled')), 10);
  await expect(retrying(attempt, { ...plan, retries: -1, signal: controller.signal })).rejects.toThrow('cancelled');
});

it('pauses twice as long each time, up to five seconds, and by chance down to half of that', () => {
  expect([1, 2, 3, 7, 5000].map((failures) => pauseMs(failures, 1))).toEqual([100, 200, 400, 5000, 5000]);
  expect(pauseMs(3, 0)).toBe(200);
});

import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../../engine/seeded.fixture.ts';
import type { Job } from '../../../api/job.ts';
import { jobStatus } from '../../../api/job-status.ts';
import { decide } from '../decide.ts';
import {
  containerIn,
  defaults,
  driverWith,
  executorWith,
  jobWith,
  observationWith,
  reporting,
  ringWith,
  START,
} from '../job.fixture.ts';
import type { Decision } from '../model.ts';
import { controllerOf, exited } from '../steps.fixture.ts';
import { firstDecision, settingsIn } from './spark.fixture.ts';

const withBudget = (budget: object) => [ringWith({}, { budget })];
const rings = withBudget({ requestsInFlight: 40, bytesPerSecond: '12Mi' });

/** A native Job for each `undefined`, and a Spark Job for each share. */
function jobsOnRing(shares: readonly (number | undefined)[]) {
  const jobs = shares.map((budgetShare, index): Job => {
    const job = jobWith({ ring: 'metrics', ...(budgetShare && { runtime: 'spark', spark: { budgetShare } }) });
    return { ...job, metadata: { ...job.metadata, uid: `00000${index}` } };
  });
  const started = new Set<number>();

  const step = (index: number, ends = false): Decision => {
    const isNative = shares[index] === undefined;
    const observed = observationWith({
      job: jobs[index]!,
      rivals: jobs.filter((_, other) => other !== index),
      rings,
      driver: isNative || started.has(index) ? driverWith(ends ? exited(0) : undefined) : undefined,
      executors: [executorWith(1, containerIn('executor', { running: {} }), 'n1')],
      link: isNative
        ? reporting({ executors: [{ id: '1', runningTasks: 1, idleMs: 0, holdsShuffle: false }] })
        : undefined,
    });
    const decision = decide(observed, defaults, {}, START);
    jobs[index] = { ...jobs[index]!, status: jobStatus.parse(decision.status) };
    if (decision.actions.some(({ kind }) => kind === 'startDriver')) started.add(index);
    return decision;
  };
  const inUse = (index: number) =>
    shares[index] === undefined || started.has(index) ? (jobs[index]?.status?.budgetShare ?? 0) : 0;
  return { step, started, totalInUse: () => shares.reduce<number>((sum, _, index) => sum + inUse(index), 0) };
}

it('starts only once a native Job has given up its part, and gives it back at its end', () => {
  const { step } = jobsOnRing([undefined, 0.75]);
  expect(step(0).status.budgetShare).toBe(1);
  expect([step(1).status.reason, step(1).status.reason]).toEqual(['ReservingBudget', 'ReservingBudget']);

  expect(step(0).status.budgetShare).toBe(0.25);
  expect(step(1).status).toMatchObject({ reason: 'DriverStarting', budgetShare: 0.75 });
  step(1);
  expect(step(0).status.budgetShare).toBe(0.25);

  step(1, true);
  expect(step(0).status.budgetShare).toBe(1);
});

it('waits while other Spark Jobs hold too much', () => {
  const { step } = jobsOnRing([0.5, 0.75]);
  for (const index of [1, 1, 1]) step(index);
  expect(step(0).status).toMatchObject({
    reason: 'BudgetTaken',
    budgetShare: 0,
    message: expect.stringContaining('75%'),
  });

  step(1, true);
  step(0);
  expect(step(0).status.reason).toBe('DriverStarting');
});

it('never has more than the whole budget in use, and lets every Spark Job run in the end', async () => {
  const shares = fc.array(fc.constantFrom(undefined, 0.25, 0.5, 0.75, 1), { minLength: 2, maxLength: 5 });
  const property = fc.property(shares, fc.array(fc.nat(), { maxLength: 30 }), (given, order) => {
    const { step, started, totalInUse } = jobsOnRing(given);
    for (const pick of order) {
      step(pick % given.length);
      expect(totalInUse()).toBeLessThanOrEqual(1 + 1e-9);
    }

    for (let round = 0; round < 4 * given.length; round++) {
      for (const [index, share] of given.entries()) step(index, share !== undefined);
    }
    expect(started.size).toBe(given.filter(Boolean).length);
  });
  await fc.assert(property, seeded(40));
});

it("divides its part among its tasks' reads and writes, unless its own limit is stricter", () => {
  const conf = { 'spark.cassandra.output.concurrent.writes': '2', 'spark.cassandra.concurrent.reads': '512' };
  const step = controllerOf(jobWith({ runtime: 'spark', ring: 'metrics', executors: { max: 2, cores: 3 }, conf }));
  step({ rings });

  // Half of three nodes' budgets, for six tasks, both ways.
  expect(settingsIn(step({ rings }))).toMatchObject({
    'spark.cassandra.concurrent.reads': '5',
    'spark.cassandra.output.concurrent.writes': '2',
    'spark.cassandra.input.throughputMBPerSec': '1.5',
    'spark.cassandra.output.throughputMBPerSec': '1.5',
  });
});

it.each([
  [{ requestsInFlight: 1 }, 'is 1.5 requests at once, and each of its 3 tasks makes one'],
  [{ latencyTarget: '5ms' }, 'cannot back off'],
])('refuses the budget %j, which the connector cannot keep to', (budget, words) => {
  const { status } = firstDecision({ ring: 'metrics' }, { rings: withBudget(budget) });
  expect([status.reason, status.message]).toEqual(['InvalidSpec', expect.stringContaining(words)]);
});

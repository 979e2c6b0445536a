import { expect, it } from '@jest/globals';

import { containerIn, driverWith, executorWith, jobWith } from '../job.fixture.ts';
import { controllerOf, crashed, driver, exited, running, summary, unschedulable } from '../steps.fixture.ts';

const sparkJob = (spec: object = {}) => controllerOf(jobWith({ runtime: 'spark', ...spec }));
const executor = (id: number, status: object) =>
  executorWith(id, status, 'n1', { labels: { 'spark-exec-id': `${id}` } });
const reportingDriver = (report: object | string) =>
  driverWith(undefined, {
    annotations: { 'ringside.dev/report': typeof report === 'string' ? report : JSON.stringify(report) },
  });

const metrics = { tasksSucceeded: 3, tasksFailed: 1, shuffleBytes: 100 };

it('counts executors from their pods, takes progress from the driver, and dials nobody', () => {
  const decision = sparkJob()({
    driver: reportingDriver({ metrics: { ...metrics, tasksPlanned: 8 } }),
    executors: [
      executor(1, containerIn('executor', { terminated: { exitCode: 0 } })),
      executor(2, running),
      executor(7, {}),
    ],
  });

  expect(decision.status).toMatchObject({
    reason: 'DriverRunning',
    progress: '3/8',
    executors: { running: 1, pending: 1, created: 7, failed: 0 },
  });
  expect(decision.status.metrics).toEqual(metrics);
  expect([summary(decision), decision.link]).toEqual([['deletePod totals-1-exec-1'], undefined]);
});

it('runs on when the report is not one', () => {
  expect(sparkJob()({ driver: reportingDriver('{') }).status.reason).toBe('DriverRunning');
});

it.each([
  [{ driver: reportingDriver({ refusal: 'exceeded quota' }) }, 'ExecutorsPending', 'cannot be created: exceeded quota'],
  [{ driver: reportingDriver({ refusal: 'Pod "a" is invalid: spec.x' }) }, 'InvalidSpec', 'spec.x'],
  [{ driver, executors: [executor(1, unschedulable)] }, 'ExecutorsPending', '3 Insufficient cpu'],
])('explains why it has no executor (%#)', (given, reason, words) => {
  expect(sparkJob()(given, 10).status).toMatchObject({ reason, message: expect.stringContaining(words) });
});

it("fails when its executors have used up their budget, with the last one's cause", () => {
  const step = sparkJob({ executors: { maxFailures: 1 } });
  expect(step({ driver, executors: [executor(1, crashed)] }).status.executors?.failed).toBe(1);

  const outOfHeap = containerIn('executor', { terminated: { exitCode: 52 } }, 'Failed');
  expect(step({ driver, executors: [executor(2, outOfHeap)] }).status).toMatchObject({
    reason: 'ExecutorOutOfMemory',
    message: expect.stringContaining('Raise spec.executors.memory'),
  });
});

it('ends with only the counters that Spark keeps', () => {
  const { status } = sparkJob()({ driver: driverWith(exited(0, { metrics })) });
  expect([status.reason, status.metrics]).toEqual(['Succeeded', metrics]);
});

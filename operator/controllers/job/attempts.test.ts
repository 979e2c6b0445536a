import { describe, expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../engine/seeded.fixture.ts';
import { containerIn, driverWith, executorWith, jobWith, NO_METRICS, reporting, START } from './job.fixture.ts';
import { controllerOf, driver, exited, idle, only, running, summary } from './steps.fixture.ts';

const at = (seconds: number) => new Date(START + seconds * 1000).toISOString().replace('.000', '');
const ofAttempt = (attempt: number, status?: object, more: object = {}) =>
  driverWith(status, {
    name: `totals-${attempt}-driver`,
    labels: { 'ringside.dev/attempt': String(attempt), 'ringside.dev/role': 'driver' },
    ...more,
  });

const evicted = { ...exited(137), reason: 'Evicted', message: 'low on disk' };
const threw = (error: object) => exited(1, { metrics: NO_METRICS, error: { message: 'It failed.', ...error } });
const byZero = threw({ condition: 'DIVIDE_BY_ZERO' });
const lostExecutors = threw({ condition: 'EXECUTOR_LOST', ofInfrastructure: true });
const killedForMemory = containerIn('executor', { terminated: { exitCode: 137, reason: 'OOMKilled' } }, 'Failed');

describe('retries', () => {
  it.each([
    ['an eviction', evicted, 'Retrying', 'Failed'],
    [
      'Cassandra being down',
      threw({ condition: 'CASSANDRA_UNREACHABLE', ofInfrastructure: true }),
      'Retrying',
      'Failed',
    ],
    ['an error in the SQL', byZero, 'Failed', 'Retrying'],
    ['a driver that ran out of memory', exited(137, undefined, 'OOMKilled'), 'Failed', 'Retrying'],
  ])('charges %s to the right budget', (_what, status, withInfrastructure, withError) => {
    const phase = (retry?: object) => controllerOf(jobWith({ retry }))({ driver: driverWith(status) }).status.phase;
    expect(phase({})).toBe(withInfrastructure);
    expect(phase({ onInfrastructure: 0, onError: 1 })).toBe(withError);
    expect(phase(undefined)).toBe('Failed');
  });

  it('never retries a spec that is wrong', () => {
    const job = jobWith({ retry: { onError: 5 }, conf: { 'spark.no.such': '1' } });
    expect(controllerOf(job)({}).status.reason).toBe('InvalidSpec');
  });

  it('shows nothing of the last attempt but its entry, and starts the next under new names', () => {
    const step = controllerOf(jobWith({ retry: {} }));
    step({ driver, executors: [executorWith(1, running)], link: reporting({ executors: [idle('1')] }) });

    expect(JSON.parse(JSON.stringify(step({ driver: driverWith(evicted) }, 5).status))).toEqual({
      phase: 'Retrying',
      reason: 'BackingOff',
      message: expect.stringMatching(/^Attempt 2 is due at 2025-01-01T00:00:15Z.*low on disk/),
      conditions: [expect.objectContaining({ type: 'Started', status: 'False' })],
      observedGeneration: 1,
      attempt: 2,
      dueTime: at(15),
      retries: { onInfrastructure: 1, onError: 0 },
      pastAttempts: [expect.objectContaining({ attempt: 1, reason: 'DriverLost', driverPod: 'totals-1-driver' })],
    });
    expect(step({}, 14)).toMatchObject({ actions: [], wakeAt: START + 15_000 });
    expect(summary(step({}, 15))).toEqual(['startDriver totals-2-driver']);
  });

  it('doubles the pause up to its limit, keeps three attempts, and fails when no retry is left', () => {
    const step = controllerOf(jobWith({ retry: { onInfrastructure: 4, backoff: '2s', maxBackoff: '9s' } }));
    const statuses = [1, 2, 3, 4, 5].map((n) => step({ driver: ofAttempt(n, evicted) }, 100 * n).status);

    expect(statuses.slice(0, 4).map(({ dueTime }) => dueTime)).toEqual([at(102), at(204), at(308), at(409)]);
    expect(statuses[4]).toMatchObject({
      reason: 'DriverLost',
      attempt: 5,
      message: expect.stringContaining('No retry is left'),
    });
    expect(statuses[4]?.pastAttempts?.map(({ attempt }) => attempt)).toEqual([2, 3, 4]);

    const earlier = [1, 2].map((n) => ofAttempt(n, evicted, { finalizers: [] }));
    expect(summary(step({ earlier }, 600))).toEqual(['deletePod totals-1-driver']);
  });

  it("waits until the last attempt's pods have stopped, or their node is plainly gone", () => {
    const step = controllerOf(jobWith({ retry: { backoff: '1s' } }));
    const deleted = ofAttempt(1, undefined, { deletionTimestamp: at(10) });
    step({ driver: deleted });

    const waiting = step({ earlier: [deleted, executorWith(1, running)] }, 1);
    expect(waiting.status.reason).toBe('EarlierAttemptEnding');
    expect(summary(waiting)).toEqual(['deletePod totals-1-exec-1', 'dropFinalizer totals-1-driver']);
    expect(summary(step({ earlier: [deleted] }, 19))).not.toContain('startDriver totals-2-driver');
    expect(summary(step({ earlier: [deleted] }, 20))).toContain('startDriver totals-2-driver');
  });
});

describe('an executor that is killed for memory', () => {
  const given = { driver, executors: [executorWith(1, killedForMemory)], link: reporting() };
  const named = { reason: 'ExecutorOutOfMemory', message: expect.stringContaining('Raise spec.executors.memory') };

  it('is named when it spends the budget', () => {
    expect(controllerOf(jobWith({ executors: { maxFailures: 0 }, retry: {} }))(given).status).toMatchObject(named);
  });

  it('is named when the driver gives up first', () => {
    const step = controllerOf(jobWith({ retry: {} }));
    step(given);
    expect(step({ driver: driverWith(lostExecutors) }).status).toMatchObject(named);
  });
});

describe('an append', () => {
  const appending = { driver, link: reporting({ append: 'add to counters of iot.hits' }) };

  it('is allowed only by a decision whose status records it', () => {
    const step = controllerOf();
    expect(step({ driver, link: reporting() }).link?.placement.mayAppend).toBe(false);
    expect(step(appending)).toMatchObject({
      status: { append: 'add to counters of iot.hits' },
      link: { placement: { mayAppend: true } },
    });
  });

  it.each([
    [undefined, 'Failed', /not retried, as it had begun to add to counters of iot.hits/],
    [true, 'Retrying', /Attempt 2/],
  ])('with idempotent %s, leaves a lost Job %s', (idempotent, phase, message) => {
    const step = controllerOf(jobWith({ retry: {}, idempotent }));
    step(appending);
    step.restart();
    expect(step({}).status).toMatchObject({ phase, message: expect.stringMatching(message) });
  });

  it('keeps the Job from being suspended', () => {
    const step = controllerOf();
    step(appending);
    step.edit({ suspend: true });
    expect(step(appending)).toMatchObject({ status: { phase: 'Running', reason: 'CannotSuspend' }, actions: [] });
  });

  it('is not allowed once the Job is to be suspended', () => {
    const decision = controllerOf(jobWith({ suspend: true }))(appending);
    expect([decision.status.phase, decision.link]).toEqual(['Suspended', undefined]);
  });
});

describe('suspension', () => {
  it('makes no pod, and starts the clock of the first attempt when it ends', () => {
    const step = controllerOf(jobWith({ suspend: true, startDeadline: '10s' }));
    expect(step({}, 1000)).toMatchObject({ status: { phase: 'Suspended', attempt: 1 }, actions: [] });

    step.edit({ suspend: false });
    const resumed = step({}, 2000);
    expect(summary(resumed)).toEqual(['startDriver totals-1-driver']);
    expect(resumed.status.conditions).toContainEqual(expect.objectContaining({ type: 'Suspended', status: 'False' }));
  });

  it('stops a running attempt once, and spends no retry', () => {
    const step = controllerOf();
    step({ driver, link: reporting() });
    step.edit({ suspend: true });
    step({ driver, link: reporting() });

    const decision = step({ earlier: [ofAttempt(1)] });
    expect(decision.status).toMatchObject({ phase: 'Suspended', attempt: 2 });
    expect(decision.status.retries).toBeUndefined();
    expect(summary(decision)).toEqual(['stopDriver totals-1-driver', 'dropFinalizer totals-1-driver']);
  });

  it('comes too late for a program that has ended', () => {
    const done = driverWith(exited(0, { metrics: NO_METRICS }));
    expect(controllerOf(jobWith({ suspend: true }))({ driver: done }).status.phase).toBe('Complete');
  });
});

describe('deadlines', () => {
  it('fails a driver that does not start, with what it waited for, and deletes its pod', () => {
    const step = controllerOf(jobWith({ startDeadline: '30s' }));
    const stuck = driverWith(containerIn('driver', { waiting: { reason: 'ErrImagePull' } }, 'Pending'));
    step({}, 100);
    expect(step({ driver: stuck }, 129).wakeAt).toBe(START + 130_000);

    const decision = step({ driver: stuck }, 130);
    expect(decision.status).toMatchObject({
      reason: 'StartDeadlineExceeded',
      message: expect.stringContaining('cannot be pulled'),
    });
    expect(summary(decision)).toContain('deletePod totals-1-driver');
  });

  it("counts the run from the start of the driver's container", () => {
    const step = controllerOf(jobWith({ startDeadline: '1s', runDeadline: '1m' }));
    const given = { driver: driverWith(containerIn('driver', { running: { startedAt: at(40) } })), link: reporting() };
    expect(step(given, 99)).toMatchObject({ status: { phase: 'Running' }, wakeAt: START + 100_000 });

    const decision = step(given, 100);
    expect(decision.status.reason).toBe('RunDeadlineExceeded');
    expect(summary(decision)).toContain('stopDriver totals-1-driver');
  });

  it('deletes a finished Job when its time to live is over, as last set', () => {
    const step = controllerOf(jobWith({ timeToLive: '1m' }));
    expect(step({ driver: driverWith(byZero) }, 10).wakeAt).toBe(START + 70_000);
    step.edit({ timeToLive: '2m' });
    expect(summary(step({}, 129))).toEqual([]);
    expect(summary(step({}, 130))).toEqual(['deleteJob']);
  });
});

describe('the executors of a running Job', () => {
  const busy = (id: string) => ({ ...idle(id), runningTasks: 1 });
  const three = [1, 2, 3].map((id) => executorWith(id, running));

  it('retire, the idle first, when max is lowered', () => {
    const step = controllerOf(jobWith({ executors: { max: 3 } }));
    const given = {
      driver,
      executors: three,
      link: reporting({ executors: [idle('1'), busy('2'), busy('3')], runningTasks: 2 }),
    };
    step(given);
    step.edit({ executors: { max: 1 } });

    const decision = step(given);
    expect(summary(decision).sort()).toEqual(['retireExecutor totals-1-exec-1', 'retireExecutor totals-1-exec-3']);
    expect([decision.status.executors?.max, decision.link?.placement.maxExecutors]).toEqual([1, 1]);
  });

  it('grow when min is raised, beyond the default max too', () => {
    const step = controllerOf();
    step({ driver, link: reporting() });
    step.edit({ executors: { min: 6 } });
    expect(step({ driver, link: reporting() }).actions).toHaveLength(6);
  });

  it('get a new one to take the blocks of the last, when its pod is deleted', () => {
    const executors = [executorWith(1, running, 'n1', { deletionTimestamp: at(60) })];
    const link = reporting({ executors: [{ ...idle('1'), holdsCache: true, isRetiring: true }] });
    expect(only(controllerOf()({ driver, executors, link }), 'addExecutor').pod.metadata?.name).toBe('totals-1-exec-2');
  });

  it('leave the status small, however many there are and however they fail', () => {
    const wordy = containerIn('executor', { terminated: { exitCode: 1, message: 'x'.repeat(4096) } }, 'Failed');
    const executors = Array.from({ length: 5000 }, (_, id) =>
      executorWith(id + 1, id % 2 ? wordy : running, `node-${id}`),
    );
    const link = reporting({ executors: executors.map((_, id) => idle(String(id + 1))) });
    const { status } = controllerOf(jobWith({ executors: { max: 5000 } }))({ driver, executors, link });

    expect(status.executors?.running).toBe(2500);
    expect(JSON.stringify(status).length).toBeLessThan(8192);
  });
});

it('never runs two drivers at once, nor one after an append, whatever happens in whatever order', () => {
  const happening = fc.constantFrom('wait', 'evict', 'fail', 'append', 'suspend', 'resume', 'restart', 'kubelet');
  const property = fc.property(fc.array(happening, { minLength: 40, maxLength: 80 }), (story) => {
    const step = controllerOf(jobWith({ retry: { onInfrastructure: 2, onError: 1, backoff: '1s' } }));
    const drivers = new Map<number, { status: object; runs: boolean; stopping?: true }>();
    let [attempt, wantsAppend, appended, failures] = [1, false, false, 0];

    for (const [second, event] of story.entries()) {
      const current = drivers.get(attempt);
      if (event === 'append' && current?.runs) wantsAppend = true;
      if ((event === 'evict' || event === 'fail') && current?.runs) {
        drivers.set(attempt, { status: event === 'evict' ? evicted : byZero, runs: false });
        failures++;
      }
      if (event === 'suspend' || event === 'resume') step.edit({ suspend: event === 'suspend' });
      if (event === 'restart') step.restart();
      if (event === 'kubelet')
        for (const [n, { stopping }] of drivers) if (stopping) drivers.set(n, { status: exited(143), runs: false });

      const pods = new Map([...drivers].map(([n, { status }]) => [n, ofAttempt(n, status)]));
      const link = reporting({ append: wantsAppend ? 'add files' : undefined });
      const earlier = [...pods].flatMap(([n, pod]) => (n < attempt ? [pod] : []));
      const decision = step({ driver: pods.get(attempt), earlier, link }, second);
      appended ||= wantsAppend && decision.link?.placement.mayAppend === true;
      if (decision.status.attempt !== attempt) [attempt, wantsAppend] = [decision.status.attempt, false];

      for (const action of decision.actions) {
        if (action.kind === 'stopDriver') drivers.get(Number(action.pod.metadata.name.split('-')[1]))!.stopping = true;
        if (action.kind !== 'startDriver') continue;
        expect({ appended, running: [...drivers.values()].some(({ runs }) => runs) }).toEqual({
          appended: false,
          running: false,
        });
        drivers.set(attempt, { status: containerIn('driver', { running: {} }), runs: true });
      }
    }
    expect(failures).toBeLessThanOrEqual(4);
  });
  return fc.assert(property, seeded(60));
});

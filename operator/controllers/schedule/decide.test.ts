import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../engine/seeded.fixture.ts';
import { job } from '../../api/job.ts';
import { scheduledJob } from '../../api/scheduled-job.ts';
import { defaults } from '../job/job.fixture.ts';
import { decide } from './decide.ts';
import { timesOf } from './times.ts';

const stored = { namespace: 'data', uid: 'u', resourceVersion: '1', creationTimestamp: '2025-01-01T00:30:00Z' };

/** Plays the API server for one ScheduledJob, hourly unless `fields` says otherwise. */
function scheduleWith(fields: object = {}) {
  const spec = {
    schedule: '0 * * * *',
    jobTemplate: { spec: { sql: "SELECT TIMESTAMP '${scheduledTime}'" } },
    ...fields,
  };
  const state = { schedule: scheduledJob.parse({ metadata: { ...stored, name: 'hourly' }, spec }), jobs: [], made: [] };

  function at(time: string) {
    const decision = decide({ ...state, refusal: undefined }, defaults, Date.parse(`2025-01-01T${time}Z`));
    state.schedule = { ...state.schedule, status: decision.status };
    state.jobs = state.jobs.filter((each) => !decision.remove.includes(each));
    if (decision.create) {
      state.made.push(decision.create);
      state.jobs.push(job.parse({ ...decision.create, metadata: { ...stored, ...decision.create.metadata } }));
    }
    return decision;
  }
  const finish = (phase: string) => (state.jobs.at(-1).status = { phase, completionTime: '2025-01-01T09:00:00Z' });
  const hours = () => state.jobs.map(({ metadata }) => metadata.name.slice(-4));
  return { at, finish, hours, state };
}

it('makes one Job at each time, and tells it which', () => {
  const { at, state } = scheduleWith();
  expect(at('00:59:59')).toMatchObject({ create: undefined, wakeAt: Date.parse('2025-01-01T01:00Z') });
  at('01:00:00');

  expect(at('01:00:01').status).toMatchObject({
    active: 1,
    lastScheduleTime: '2025-01-01T01:00:00Z',
    nextScheduleTime: '2025-01-01T02:00:00Z',
  });
  expect(state.made).toMatchObject([
    {
      metadata: { name: 'hourly-202501010100', ownerReferences: [{ kind: 'ScheduledJob', uid: 'u' }] },
      spec: {
        sql: "SELECT TIMESTAMP '2025-01-01T01:00:00Z'",
        env: [{ name: 'RINGSIDE_SCHEDULED_TIME', value: '2025-01-01T01:00:00Z' }],
      },
    },
  ]);
});

it('does not make a Job again that was deleted', () => {
  const { at, state } = scheduleWith();
  at('01:00');
  at('01:00');
  state.jobs = [];
  expect(at('01:01').create).toBeUndefined();
});

it('makes only the last of the times that it missed, and not even that after the deadline', () => {
  expect(scheduleWith().at('07:20').create?.metadata.name).toBe('hourly-202501010700');
  expect(scheduleWith({ startingDeadline: '20m' }).at('07:20').create).toBeDefined();
  expect(scheduleWith({ startingDeadline: '19m' }).at('07:20')).toMatchObject({
    create: undefined,
    status: { reason: 'MissedSchedule' },
  });
});

it.each([
  ['Allow', ['0100', '0200']],
  ['Forbid', ['0100']],
  ['Replace', ['0200']],
])('with %s, has the Jobs %j while the first has not finished', (concurrencyPolicy, expected) => {
  const { at, hours } = scheduleWith({ concurrencyPolicy });
  for (const time of ['01:00', '02:00', '02:01']) at(time);
  expect(hours()).toEqual(expected);
});

it('starts a Job that was forbidden once the last has finished', () => {
  const { at, finish, hours } = scheduleWith({ concurrencyPolicy: 'Forbid' });
  at('01:00');
  expect(at('02:00').status.message).toContain('waits for hourly-202501010100 to finish');
  finish('Failed');
  at('02:10');
  expect(hours()).toEqual(['0100', '0200']);
});

it('keeps the newest of the Jobs that completed and of those that failed', () => {
  const { at, finish, hours } = scheduleWith({ history: { complete: 2, failed: 1 } });
  for (const [hour, phase] of ['Complete', 'Failed', 'Complete', 'Failed', 'Complete'].entries()) {
    at(`0${hour + 1}:00`);
    finish(phase);
  }
  expect(at('05:30').status.lastSuccessfulTime).toBe('2025-01-01T09:00:00Z');
  expect(hours()).toEqual(['0300', '0400', '0500']);
});

it.each([
  [{ suspend: true }, 'Suspended', 'spec.suspend'],
  [{ schedule: '61 * * * *' }, 'Invalid', '"61 * * * *" is not a schedule (spec.schedule)'],
  [{ schedule: '@reboot' }, 'Invalid', 'spec.schedule'],
  [{ schedule: '0 0 30 2 *' }, 'Invalid', 'never comes'],
  [{ timeZone: 'Europe/Berlim' }, 'Invalid', 'no time zone "Europe/Berlim"'],
  [
    { jobTemplate: { spec: { sql: 'SELECT 1', conf: { 'spark.no.such': '1' } } } },
    'Invalid',
    'In spec.jobTemplate: spec.conf',
  ],
])('makes nothing with %j', (fields, phase, message) => {
  expect(scheduleWith(fields).at('05:00')).toMatchObject({
    create: undefined,
    status: { phase, message: expect.stringContaining(message) },
  });
});

// Berlin's clocks went from 02:00 to 03:00 at 01:00 UTC on 30 March 2025, and from 03:00 back to 02:00 on 26 October.
it.each([
  ['2025-03-29T12:00Z', '2025-03-29T01:30Z', '2025-03-30T01:00Z'],
  ['2025-03-30T01:00Z', '2025-03-30T01:00Z', '2025-03-31T00:30Z'],
  ['2025-10-26T00:30Z', '2025-10-26T00:30Z', '2025-10-27T01:30Z'],
  ['2025-10-26T01:45Z', '2025-10-26T00:30Z', '2025-10-27T01:30Z'],
])('runs a daily Job once on the days when clocks change: at %s', (now, latest, next) => {
  expect(timesOf({ schedule: '30 2 * * *', timeZone: 'Europe/Berlin' }, Date.parse(now))).toEqual({
    latest: Date.parse(latest),
    next: Date.parse(next),
  });
});

it('agrees with arithmetic on a schedule of every few minutes', () => {
  const property = fc.property(fc.constantFrom(1, 5, 20), fc.integer({ min: 1.6e12, max: 2e12 }), (minutes, now) => {
    const latest = now - (now % (minutes * 60_000));
    expect(timesOf({ schedule: `*/${minutes} * * * *`, timeZone: 'America/New_York' }, now)).toEqual({
      latest,
      next: latest + minutes * 60_000,
    });
  });
  return fc.assert(property, seeded(100));
});

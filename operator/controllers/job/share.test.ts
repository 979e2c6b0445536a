import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../engine/seeded.fixture.ts';
import type { Job } from '../../api/job.ts';
import { jobStatus } from '../../api/job-status.ts';
import { decide } from './decide.ts';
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
} from './job.fixture.ts';
import type { Observation } from './model.ts';

const rings = [ringWith({}, { budget: { requestsInFlight: 6, bytesPerSecond: '12Mi', latencyTarget: '1s' } })];

const states = {
  working: {
    executors: [executorWith(1, containerIn('executor', { running: {} }), 'n1')],
    link: reporting({ executors: [{ id: '1', runningTasks: 1, idleMs: 0, holdsShuffle: false }] }),
  },
  idle: { link: reporting() },
  unreachable: { link: { state: 'connecting', since: START } },
} satisfies Record<string, Partial<Observation>>;

/** Jobs on one ring, each decided on by itself with the others' statuses as they then stand. */
function jobsOnRing(count: number) {
  const jobs: Job[] = Array.from({ length: count }, (_, index) => jobWith({ ring: 'metrics' }, `job-${index}`));
  return (index: number, given: Partial<Observation>) => {
    const job = jobs[index]!;
    const rivals = jobs.filter((other) => other !== job);
    const decision = decide(
      observationWith({ job, rivals, rings, driver: driverWith(), ...given }),
      defaults,
      {},
      START,
    );
    jobs[index] = { ...job, status: jobStatus.parse(decision.status) };
    return decision.link?.placement.share;
  };
}

it('gives a second Job its half only when the first has given it up, and gives it back at its end', () => {
  const step = jobsOnRing(2);
  const half = { requestsInFlight: 3, bytesPerSecond: 6 * 2 ** 20, latencyTargetMs: 1000 };

  expect(step(0, states.working)?.requestsInFlight).toBe(6);
  expect(step(1, states.working)?.requestsInFlight).toBe(0);
  expect([step(0, states.working), step(1, states.working)]).toEqual([half, half]);

  step(1, { driver: undefined });
  expect(step(0, states.working)?.requestsInFlight).toBe(6);
});

it('lifts the budget when the ring has none any more, and leaves it alone when the ring is deleted', () => {
  const step = jobsOnRing(1);
  step(0, states.working);
  expect(step(0, { ...states.working, rings: [] })).toBeUndefined();
  expect(step(0, states.unreachable)?.requestsInFlight).toBe(6);
  expect(step(0, { ...states.working, rings: [ringWith()] })).toEqual({});
});

it('never hands out more than the budget, in any order of events, and settles on equal parts', async () => {
  const events = fc.array(fc.tuple(fc.nat(4), fc.constantFrom('working', 'working', 'idle', 'unreachable')), {
    maxLength: 40,
    size: 'max',
  });
  const property = fc.property(events, (order) => {
    const step = jobsOnRing(5);
    const held = [0, 0, 0, 0, 0];
    for (const [index, state] of order) {
      const share = step(index, states[state])?.requestsInFlight ?? NaN;
      if (state !== 'unreachable') held[index] = share;
      expect(held.reduce((sum, each) => sum + each)).toBeLessThan(6 + 1e-9);
    }

    const round = () => held.map((_, index) => step(index, index < 3 ? states.working : states.idle)?.requestsInFlight);
    expect([round(), round(), round()].at(-1)).toEqual([2, 2, 2, 0, 0]);
  });
  await fc.assert(property, seeded(60));
});

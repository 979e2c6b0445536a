import { setImmediate as turn } from 'node:timers/promises';

import { expect, it } from '@jest/globals';
import { pino } from 'pino';

import { ApiError } from './connection.ts';
import { Election } from './lease.ts';
import { leases } from './resources.ts';

/** Candidates for one Lease, which is written only by whoever has seen its last version. */
function contest() {
  let stored;
  const story: string[] = [];
  const write = (seen, spec) => {
    if (seen?.metadata.resourceVersion !== stored?.metadata.resourceVersion) throw new ApiError(409, 'Conflict');
    const resourceVersion = String(Number(stored?.metadata.resourceVersion ?? 0) + 1);
    stored = leases.schema.parse({ metadata: { name: 'l', uid: 'u', creationTimestamp: '', resourceVersion }, spec });
    return stored;
  };

  function enter(identity: string, durationSeconds = 0.6) {
    const candidate = { cutOff: false, stop: new AbortController(), leads: Promise.withResolvers() };
    const reach = async (act) => {
      await turn();
      return candidate.cutOff ? new Promise(() => {}) : act();
    };
    const client = {
      get: () => reach(() => stored),
      create: (_resource, _namespace, { spec }) => reach(() => write(undefined, spec)),
      replace: (_resource, seen, { spec }) => reach(() => write(seen, spec)),
    };
    const work = (lost: AbortSignal) =>
      new Promise<void>((resolve) => {
        story.push(`${identity} leads`);
        candidate.leads.resolve(undefined);
        AbortSignal.any([lost, candidate.stop.signal]).addEventListener('abort', () => {
          story.push(`${identity} ${lost.aborted ? 'has lost' : 'stops'}`);
          resolve();
        });
      });
    const options = {
      client,
      identity,
      durationSeconds,
      lease: { namespace: 'n', name: 'l' },
      log: pino({ enabled: false }),
    };
    return Object.assign(candidate, { done: new Election(options).lead(work, candidate.stop.signal) });
  }
  return { enter, story, holder: () => stored.spec };
}

it('elects one of two that start together, and the other when the first hands the Lease back', async () => {
  const { enter, story, holder } = contest();
  const [a, b] = [enter('a', 3), enter('b', 3)];
  await a.leads.promise;
  a.stop.abort();
  await a.done;
  expect(holder().holderIdentity).toBeUndefined();

  await b.leads.promise;
  b.stop.abort();
  await b.done;
  expect(story).toEqual(['a leads', 'a stops', 'b leads', 'b stops']);
});

it('has a leader whose requests hang give up before another takes over', async () => {
  const { enter, story, holder } = contest();
  const a = enter('a');
  await a.leads.promise;
  const b = enter('b');
  a.cutOff = true;

  await b.leads.promise;
  expect(story).toEqual(['a leads', 'a has lost', 'b leads']);
  expect(holder()).toMatchObject({ holderIdentity: 'b', leaseTransitions: 1 });
  b.stop.abort();
  await b.done;
});

it('does no work if it is stopped while it waits', async () => {
  const { enter, story } = contest();
  const a = enter('a', 60);
  await a.leads.promise;
  const b = enter('b', 60);
  b.stop.abort();
  await b.done;
  a.stop.abort();
  await a.done;
  expect(story).toEqual(['a leads', 'a stops']);
});

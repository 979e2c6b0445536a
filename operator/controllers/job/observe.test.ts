import { expect, it, jest } from '@jest/globals';
import { pino } from 'pino';

import { clusterOf } from '../cluster.ts';
import { driverWith, jobWith } from './job.fixture.ts';
import { observe } from './observe.ts';

const log = pino({ enabled: false });
const job = { ...jobWith(), status: { phase: 'Running', attempt: 1, driverPod: 'totals-1-driver' } };

it.each([
  ["the Job's own", job.metadata.uid, 'totals-1-driver'],
  ["an earlier Job's", 'other-uid', undefined],
])('asks the API server for a driver that the cache lacks, and finds %s', async (_whose, uid, found) => {
  const live = driverWith(undefined, { labels: { 'ringside.dev/job-uid': uid } });
  const { driver } = await observe(clusterOf({ get: () => Promise.resolve(live) }, log), job);
  expect(driver?.metadata.name).toBe(found);
});

it('lists and watches only the pods of Jobs', async () => {
  const stop = new AbortController();
  const client = {
    listing: jest.fn(() => Promise.resolve({ items: [], resourceVersion: '1' })),
    watch: jest.fn(() => (stop.abort(), [])),
  };
  await clusterOf(client, log).pods.run(stop.signal);

  for (const verb of [client.listing, client.watch])
    expect(verb.mock.calls[0][1]).toEqual({ labelSelector: 'ringside.dev/job-uid' });
});

import { afterAll, expect } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach, expectedSiteTotals } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { smallRing, SMALL_RING_NAMESPACE, UNREPLICATED } from './harness/places.ts';
import { answerWith, script, SITE_TOTALS } from './harness/script.ts';

const testbed = await attach();
const RING = 'budgeted';

afterAll(() =>
  testbed.kubectl(['delete', `ring/${RING}`, '--ignore-not-found', `--namespace=${SMALL_RING_NAMESPACE}`]),
);

slow(
  "divides a ring's budget between two Jobs, gives all of it to the last, and shows the time throttled",
  async () => {
    const { namespace } = await smallRing(testbed);
    await testbed.apply({
      apiVersion: 'ringside.dev/v1alpha1',
      kind: 'CassandraRing',
      metadata: { namespace, name: RING },
      spec: {
        service: 'cassandra',
        credentials: { secret: 'cassandra-credentials' },
        budget: { requestsInFlight: 2, bytesPerSecond: '256Ki', latencyTarget: '5s' },
      },
    });
    const start = (name: string, body: string) =>
      Job.apply(testbed, namespace, name, {
        ring: RING,
        script: script(`await pause('ready'); ${body}`),
        driver: { coreRequest: '50m' },
        executors: { min: 1, max: 1, coreRequest: '50m' },
      });

    await using reader = await start('reader', answerWith(`${SITE_TOTALS} ORDER BY site`));
    await using rival = await start('rival', '');
    for (const job of [reader, rival]) await job.until('it has half', ({ budgetShare }) => budgetShare === 0.5);

    await (await rival.pausedAt('ready')).resume();
    await reader.until('it has the whole budget', ({ budgetShare }) => budgetShare === 1);
    await (await reader.pausedAt('ready')).resume();

    // The readings are some 2 MB, of which each of the two nodes holds half.
    const { metrics, budgetShare } = await reader.completes();
    expect(metrics?.throttledMs).toBeGreaterThan(1000);
    expect(budgetShare).toBeUndefined();
    expect(await reader.answers()).toEqual([expectedSiteTotals(UNREPLICATED)]);
  },
);

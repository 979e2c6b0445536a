/** What happens when a replica's node cannot take an executor. Cordoning the node makes it so. */
import { afterEach, expect, it } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { smallRing, UNREPLICATED } from './harness/places.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();
const [first, second, third] = testbed.nodes as [string, string, string];

const count = { ring: 'metrics', script: script(answerWith('SELECT count(*) AS n FROM cassandra.iot.readings')) };

afterEach(() => testbed.kubectl(['uncordon', ...testbed.nodes]));

it("falls back to another replica's node, even when placement is required", async () => {
  await testbed.kubectl(['cordon', first]);
  await using job = await Job.apply(testbed, testbed.ring.namespace, 'other-replica', {
    ring: 'metrics',
    script: script("await pause('placed');"),
    executors: { min: 3, max: 3, coreRequest: '100m', placement: 'required' },
  });
  await job.until('three executors run', ({ executors }) => executors?.running === 3);

  expect(new Set((await job.executors()).map(({ spec }) => spec?.nodeName))).toEqual(new Set([second, third]));
  expect(await job.events('PlacementFallback')).toEqual([
    expect.stringContaining(`from ${first} to another replica's node`),
  ]);
});

slow('falls back to the rack and then to any node, and says so', async () => {
  const { namespace } = await smallRing(testbed);
  await testbed.kubectl(['cordon', first, second]);
  await using job = await Job.apply(testbed, namespace, 'anywhere', { ...count, executors: { coreRequest: '100m' } });

  expect(await job.completes()).toMatchObject({ metrics: { localReadPercent: 0 }, executors: { failed: 0 } });
  expect(await job.answers()).toEqual([[{ n: UNREPLICATED.rows }]]);

  const fallbacks = await job.events('PlacementFallback');
  for (const node of [first, second]) {
    expect(fallbacks.filter((message) => message.includes(`the rack of ${node}`))).toEqual([
      expect.stringMatching(`from ${node} to the rack of ${node} .*were unschedulable`),
      expect.stringMatching(`from the rack of ${node} to any node .*were unschedulable`),
    ]);
  }
});

slow("waits for the replicas' nodes when placement is required, and says so", async () => {
  const { namespace } = await smallRing(testbed);
  await testbed.kubectl(['cordon', first, second]);
  await using job = await Job.apply(testbed, namespace, 'required', { ...count, executors: { placement: 'required' } });

  expect((await job.reaches('ExecutorsPending')).message).toContain('spec.executors.placement is required');
  expect((await job.executors()).map(({ spec }) => spec?.nodeName)).toEqual([undefined, undefined]);

  await testbed.kubectl(['uncordon', first, second]);
  expect((await job.completes()).executors?.created).toBe(2);
  expect(await job.answers()).toEqual([[{ n: UNREPLICATED.rows }]]);
  expect(await job.events('PlacementFallback')).toEqual([]);
});

import { expect, it } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach, LOCAL_SSD, waitFor } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { script } from './harness/script.ts';

const testbed = await attach();

const held = { script: script("await pause('for ever');"), executors: { min: 2 } };

/** Found by name and not by label, so that an object which lacks the labels cannot hide. */
async function objectsOf(job: Job): Promise<string[]> {
  const listing = await job.kubectl('get', 'pods,persistentvolumeclaims,secrets,services,configmaps', '--output=name');
  return listing.split('\n').filter((line) => line.includes(`/${job.name}`));
}

it('leaves no pod, claim, volume, Secret or Service when a running Job is deleted', async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'doomed', {
    ...held,
    shuffle: { storageClass: LOCAL_SSD, size: '1Gi' },
  });
  await job.until('two executors run', ({ executors }) => executors?.running === 2);
  expect((await objectsOf(job)).sort()).toEqual([
    'persistentvolumeclaim/doomed-1-exec-1-shuffle',
    'persistentvolumeclaim/doomed-1-exec-2-shuffle',
    'pod/doomed-1-driver',
    'pod/doomed-1-exec-1',
    'pod/doomed-1-exec-2',
    'secret/doomed-1-launch',
  ]);

  await job.kubectl('delete', 'rjob', job.name);
  await waitFor('its objects to go', async () => (await objectsOf(job)).length === 0);
  await waitFor(
    'its volumes to go',
    async () => !(await testbed.kubectl(['get', 'persistentvolumes'])).includes('doomed'),
  );
});

slow('fails a Job whose driver is deleted, and removes its executors', async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'beheaded', held);
  await job.until('two executors run', ({ executors }) => executors?.running === 2);

  await job.kubectl('delete', 'pod', 'beheaded-1-driver');
  expect(await job.reaches('DriverLost')).toMatchObject({ phase: 'Failed', executors: { running: 0, failed: 0 } });
  await waitFor('its pods to go', async () => !(await objectsOf(job)).some((name) => name.startsWith('pod/')));
});

slow('runs a Job with a very long name that replaces a running one of the same name', async () => {
  const name = `${'long-'.repeat(40)}name.v2`;
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, name, { script: held.script });
  await job.pausedAt('for ever');

  await job.kubectl('delete', 'rjob', name);
  await Job.apply(testbed, PLAIN_NAMESPACE, name, {
    script: script("answer([process.argv.slice(2), '$(HOSTNAME)']);"),
    args: ['$(HOSTNAME)', '--two words'],
  });
  await job.completes();
  expect(await job.answers()).toEqual([[['$(HOSTNAME)', '--two words'], '$(HOSTNAME)']]);
});

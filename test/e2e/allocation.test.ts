import { expect, it } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach, DEMO_READINGS, waitFor } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { restartOperator } from './harness/release.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();

it('goes from no executor to several under a backlog, to none while the driver lives, and up again', async () => {
  await using job = await Job.apply(testbed, testbed.ring.namespace, 'elastic', {
    ring: 'metrics',
    script: script(`
      await pause('before');
      ${answerWith('SELECT count(*) AS n FROM cassandra.iot.readings')}
      await pause('after');
      ${answerWith('SELECT sum(id) AS n FROM range(1, 101)')}`),
    executors: { min: 0, max: 3, allocationRatio: 0.5, idleTimeout: '2s' },
  });

  const before = await job.pausedAt('before');
  expect(await job.executors()).toEqual([]);
  await before.resume();

  const after = await job.pausedAt('after');
  const idle = await job.until(
    'all are released',
    ({ executors }) => executors!.peak > 0 && executors!.running + executors!.pending === 0,
  );
  expect(idle.phase).toBe('Running');
  expect(idle.executors?.peak).toBeGreaterThanOrEqual(2);
  expect(await job.executors()).toEqual([]);

  await after.resume();
  expect((await job.completes()).executors?.failed).toBe(0);
  expect(await job.answers()).toEqual([[{ n: DEMO_READINGS.rows }], [{ n: 5050 }]]);
});

slow(
  'shrinks to min and no further, keeps that executor through a restart of the operator, and replaces it when deleted',
  async () => {
    await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'floor', {
      script: script(`await pause('idle'); ${answerWith('SELECT count(*) AS n FROM range(1000)')}`),
      executors: { min: 1, initial: 2, max: 2, idleTimeout: '2s' },
    });
    const names = async () => (await job.executors()).map(({ metadata }) => metadata?.name);

    const paused = await job.pausedAt('idle');
    await job.until(
      'one of two is left',
      ({ executors }) => executors?.created === 2 && executors.running === 1 && executors.pending === 0,
    );
    const [survivor = ''] = await names();
    const { resourceVersion } = (await job.object()).metadata;

    await restartOperator(testbed);
    expect(await names()).toEqual([survivor]);
    expect((await job.object()).metadata.resourceVersion).toBe(resourceVersion);

    await job.kubectl('delete', 'pod', survivor);
    await waitFor('a replacement', async () => (await names()).includes('floor-1-exec-3'));

    await paused.resume();
    expect((await job.completes()).executors?.failed).toBe(0);
    expect(await job.answers()).toEqual([[{ n: 1000 }]]);
  },
);

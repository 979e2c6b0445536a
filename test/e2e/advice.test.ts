/** What a Job tells of itself: advice in its status, and metrics on its pods. */
import { expect, it } from '@jest/globals';

import { attach } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { script } from './harness/script.ts';

const testbed = await attach();

it("has advice in its status as it runs and when it has ended, and metrics on each pod's named port", async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'advised', {
    executors: { min: 1, max: 1 },
    script: script(`
      const ones = spark.sparkContext.range(0, 100_000, 1, 2).map((id) => [id % 10, 1]);
      await ones.groupByKey().mapValues((values) => values.length).collect();
      await pause('grouped');`),
  });
  const paused = await job.pausedAt('grouped');
  const advice = [{ rule: 'group-by-key', problem: expect.stringContaining('100,000 records') }];
  const running = await job.until('it has advice', (status) => status.advice);
  expect(running.advice).toMatchObject(advice);

  // From the driver's pod, and so over the cluster's network as Prometheus would.
  const driverPod = running.driverPod ?? '';
  const driver = JSON.parse(await job.kubectl('get', 'pod', driverPod, '--output=json'));
  const urls = [driver, ...(await job.executors())].map(({ spec, status }) => {
    const { containerPort } = spec.containers[0].ports.find(({ name }) => name === 'metrics');
    return `http://${status.podIP}:${containerPort}/metrics`;
  });
  const fetching = 'for (const url of process.argv.slice(1)) console.log(await (await fetch(url)).text())';
  const scraped = await job.kubectl('exec', driverPod, '--', 'node', '--input-type=module', '-e', fetching, ...urls);
  expect(scraped.split('\n')).toEqual(
    expect.arrayContaining([
      'ringside_driver_findings{rule="group-by-key"} 1',
      'ringside_executor_task_attempts_total{outcome="succeeded"} 4',
    ]),
  );

  await paused.resume();
  expect((await job.completes()).advice).toMatchObject(advice);
});

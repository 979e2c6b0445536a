/** From `kubectl apply` to Complete: one small SQL Job on the native runtime, and on Apache Spark. */
import { deepStrictEqual } from 'node:assert';

import { Job, jobManifest } from '../../test/e2e/harness/job.ts';
import { adopt } from '../../test/e2e/harness/places.ts';
import { installOrUpgrade } from '../../test/e2e/harness/release.ts';
import { attach, DEMO_READINGS, type Testbed } from '../../test/testbed/index.ts';
import { sensorCount } from '../../test/testbed/readings.ts';
import { median, spread } from '../timing.ts';

const RUNS = 3;
const RUNTIMES = ['native', 'spark'] as const;

/** The executor is asked for at once, which spares Spark the wait for a backlog. */
const SPEC = {
  ring: 'metrics',
  sql: 'SELECT sum(sensors) AS sensors FROM (SELECT site, count(*) AS sensors FROM cassandra.iot.sensors GROUP BY site)',
  executors: { initial: 1, max: 1 },
  conf: { 'spark.sql.shuffle.partitions': '2' },
};

async function secondsOn(testbed: Testbed, runtime: (typeof RUNTIMES)[number]): Promise<number> {
  await using job = new Job(testbed, testbed.ring.namespace, `bench-${runtime}`);
  await job.delete();

  const started = performance.now();
  await testbed.apply(jobManifest(job.namespace, job.name, { ...SPEC, runtime }));
  await job.kubectl('wait', `rjob/${job.name}`, '--for=jsonpath={.status.completionTime}', '--timeout=10m');
  const seconds = (performance.now() - started) / 1000;

  await job.completes();
  deepStrictEqual((await job.log()).match(/(?<=^\|)\d+/gm), [String(sensorCount(DEMO_READINGS.rows))]);
  return seconds;
}

/** Needs an operator that serves the ring's namespace. The first run of each is to warm the nodes' caches. */
export async function compareRuntimes(testbed: Testbed, runs = RUNS): Promise<void> {
  const seconds = { native: [] as number[], spark: [] as number[] };
  for (let run = 0; run <= runs; run++) {
    for (const runtime of RUNTIMES) {
      const taken = await secondsOn(testbed, runtime);
      if (run > 0) seconds[runtime].push(taken);
    }
  }

  const ratio = median(seconds.spark) / median(seconds.native);
  console.log(
    `apply to Complete: spark ${spread(seconds.spark)}; native ${spread(seconds.native)}, ${ratio.toFixed(1)}x`,
  );
}

export async function runtimes(): Promise<void> {
  const testbed = await attach();
  await installOrUpgrade(testbed);
  await adopt(testbed, testbed.ring);
  await compareRuntimes(testbed);
}

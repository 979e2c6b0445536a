// A short job starts after a long one, and does not wait for it, because its pool has a share of the slots.
import { setTimeout as sleep } from 'node:timers/promises';

import { Session } from '@ringside/core';

const spark = await Session.builder().appName('fair-pools').config('spark.scheduler.mode', 'FAIR').getOrCreate();
const sc = spark.sparkContext;
sc.definePool('batch', { weight: 1 });
sc.definePool('interactive', { weight: 3, minShare: 1 });

async function work(pool: string, tasks: number): Promise<void> {
  await sc.withJobs({ pool }, () => sc.range(0, tasks, 1, tasks).foreach(() => sleep(50)));
  console.log(`${pool} finished`);
}

const long = work('batch', 30 * sc.defaultParallelism);
await sleep(100);
await Promise.all([long, work('interactive', 4)]);

await spark.stop();

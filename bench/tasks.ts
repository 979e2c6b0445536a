/** What a task costs that has nothing to do but count one number. The first run of each engine only warms it up. */
import { deepStrictEqual } from 'node:assert';

import { Session } from '@ringside/core';

import { SPARK_VERSION, sparkEnvironment } from '../test/spark/install.ts';
import { exec } from '../test/testbed/host/exec.ts';
import { scratchDir } from './scratch.ts';
import { ratio, spread } from './timing.ts';

const SIZES = [10_000, 10_000, 10_000, 10_000];

type Runs = { seconds: number; answer: number }[];

async function onRingside(master: string): Promise<Runs> {
  const spark = await Session.builder().master(master).getOrCreate();
  const runs: Runs = [];
  for (const tasks of SIZES) {
    const start = performance.now();
    const answer = await spark.sparkContext.range(0, tasks, 1, tasks).count();
    runs.push({ seconds: (performance.now() - start) / 1000, answer });
  }
  await spark.stop();
  return runs;
}

async function onSpark(master: string): Promise<Runs> {
  const dir = scratchDir();
  const script = new URL('tasks.py', import.meta.url).pathname;
  const env = { ...(await sparkEnvironment()), SPARK_SCALA_VERSION: '2.13', SPARK_LOCAL_DIRS: dir };
  return JSON.parse(await exec(['python3', script, master, ...SIZES.map(String)], { cwd: dir, env }));
}

function warmSeconds(runs: Runs): number[] {
  deepStrictEqual(
    runs.map(({ answer }) => answer),
    SIZES,
  );
  return runs.slice(1).map(({ seconds }) => seconds);
}

const table = {};
for (const master of ['local[2]', 'local-cluster[2,1,2048]']) {
  const [theirs, ours] = [warmSeconds(await onSpark(master)), warmSeconds(await onRingside(master))];
  table[master] = { [`Spark ${SPARK_VERSION}`]: spread(theirs), Ringside: spread(ours), speed: ratio(theirs, ours) };
}
console.table(table);

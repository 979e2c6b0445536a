/** What becomes of an executor's work when it gets SIGTERM, as it does when its node is drained. */
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { expect, test } from '@jest/globals';

import { TaskContext } from '../../../engine/api/index.ts';
import { executorPids } from '../executor-processes.ts';
import { scratchFolder } from '../scratch.ts';
import { growthOf, sessionWith, until } from './session.fixture.ts';

const folder = scratchFolder().root;

test('it finishes its task and hands over its output and blocks, so nothing runs again', async () => {
  await using spark = await sessionWith('local-cluster[2,1,512]', { 'spark.local.dir': folder });
  const sc = spark.sparkContext;
  const places = () => sc.range(0, 6, 1, 6).map(() => TaskContext.get().executorId);
  await until(async () => (await places().countByValue()).size === 2);

  const rdds = [sc.range(0, 80, 1, 8).repartition(8), sc.range(0, 80, 1, 8).cache()];
  const totals = () => Promise.all(rdds.map((rdd) => rdd.sum()));
  await totals();

  const go = join(folder, 'go');
  const held = sc.range(0, 2, 1, 2).map((n) => {
    writeFileSync(`${go}-${process.pid}`, '');
    while (!existsSync(go)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    return [n, process.pid];
  });
  const running = held.collect();
  const [pid] = executorPids(folder);
  await until(() => existsSync(`${go}-${pid}`));

  process.kill(pid, 'SIGTERM');
  // Long enough for a process that did not wait for its task to have gone.
  await sleep(500);
  writeFileSync(go, '');
  expect((await running).map(([, ranIn]) => ranIn)).toContain(pid);
  await until(() => !executorPids(folder).includes(pid));

  const { cacheMisses } = spark.metrics();
  expect(await growthOf(spark, 'tasksSucceeded', async () => expect(await totals()).toEqual([3160, 3160]))).toBe(16);
  expect(spark.metrics()).toMatchObject({ cacheMisses, tasksFailed: 0 });
});

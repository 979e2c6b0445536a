/** What a driver does when the operator asks it to let an executor go. */
import { afterAll, beforeAll, expect, test } from '@jest/globals';

import { Session, TaskContext } from '../../../engine/api/index.ts';
import { Settings } from '../../../engine/config/settings.ts';
import { Driver } from '../../../engine/driver/driver.ts';
import { terminalLog } from '../../../engine/driver/log.ts';
import { parseMaster } from '../../../engine/driver/master.ts';
import { Releases } from '../../../engine/driver/releases.ts';
import { SessionState } from '../../../engine/session/state.ts';
import { growthOf, until } from './session.fixture.ts';

let driver;
let spark;

beforeAll(async () => {
  driver = await Driver.start(parseMaster('local-cluster[2,1,512]'), Settings.defaults, terminalLog);
  spark = new Session(new SessionState(driver, Settings.defaults), () => driver.stop());
});
afterAll(() => spark.stop());

test('shuffle output and blocks of every kind move to a peer, so nothing is computed again', async () => {
  const sc = spark.sparkContext;
  await until(
    async () =>
      (
        await sc
          .range(0, 6, 1, 6)
          .map(() => TaskContext.get().executorId)
          .countByValue()
      ).size === 2,
  );
  const numbers = () => sc.range(0, 80, 1, 8).map((x) => x);
  const rdds = [
    numbers().repartition(8),
    numbers().cache(),
    numbers().persist('DISK_ONLY'),
    await numbers().localCheckpoint(),
  ];
  const frame = spark.range(0, 80, 1, 8).cache();
  const totals = () => Promise.all([...rdds.map((rdd) => rdd.sum()), frame.rdd.map(({ id }) => Number(id)).sum()]);
  await totals();

  const releases = new Releases(driver.dispatcher, driver.datasets);
  expect(releases.report().executors).toMatchObject(Array(2).fill({ holdsCache: true, holdsShuffle: true }));
  await until(() => releases.release('1'));

  expect(frame.getStorageInfo().map(({ executor, form }) => [executor, form])).toEqual(Array(8).fill(['2', 'table']));
  const misses = spark.metrics().cacheMisses;
  expect(await growthOf(spark, 'tasksSucceeded', async () => expect(await totals()).toEqual(Array(5).fill(3160)))).toBe(
    40,
  );
  expect(spark.metrics().cacheMisses).toBe(misses);
});

/** Stages that give other rows when they run again, and whose output is lost after some of it was read. */
import { globSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { Session, TaskContext } from '../../../engine/api/index.ts';
import { Settings } from '../../../engine/config/settings.ts';
import { Driver } from '../../../engine/driver/driver.ts';
import { parseMaster } from '../../../engine/driver/master.ts';
import { SessionState } from '../../../engine/session/state.ts';
import { scratchFolder } from '../scratch.ts';

const { root, path } = scratchFolder();
const ROWS = 300;
/** Only the last stage of each query has so many tasks. */
const READERS = 5;
const ids = Array.from({ length: ROWS }, (_unused, id) => id);

let driver;
let spark;
let warnings;

beforeAll(async () => {
  const settings = Settings.defaults.with({
    'spark.local.dir': path('local'),
    'spark.ui.enabled': 'false',
    'spark.sql.shuffle.partitions': '3',
    // Each stage back through the lineage is found to be lost in its turn.
    'spark.stage.maxConsecutiveAttempts': '8',
  });
  const log = { info: () => undefined, warn: (_fields, message) => warnings.push(message) };
  driver = await Driver.start(parseMaster('local[1]'), settings, log);
  spark = new Session(new SessionState(driver, settings), () => driver.stop());
  spark.udf.register('salt', () => Math.floor(Math.random() * 50), 'INT');
});
afterAll(() => spark.stop());

/** Deletes every shuffle file as the third reader starts. */
async function despiteLoss(action) {
  let deleted = [];
  warnings = [];
  using _watch = driver.events.subscribe(({ kind, stage, task }) => {
    const isDue = kind === 'task-started' && task === 2 && driver.events.state.stages.get(stage).tasks === READERS;
    if (!isDue || deleted.length > 0) return;
    deleted = globSync('local/**/shuffle-*', { cwd: root });
    for (const name of deleted) rmSync(join(root, name));
  });
  const result = await action();
  expect(deleted).not.toEqual([]);
  return result;
}

const sorted = (records) => records.map((record) => Number(record.id ?? record)).sort((a, b) => a - b);
const numbers = () => spark.sparkContext.range(0, ROWS, 1, 3);

/** An aggregate promises no order. This one has another with each attempt. */
const unsteady = () =>
  numbers()
    .map((id) => [id, 1])
    .reduceByKey((a, b) => a + b, 3)
    .mapPartitions((pairs) => {
      const keys = [...pairs].map(([id]) => id);
      const turn = TaskContext.get().attemptNumber;
      return [...keys.slice(turn), ...keys.slice(0, turn)];
    });

const unsteadyFrame = () =>
  unsteady()
    .map((id) => [id])
    .toDF('id INT');
const salted = (frame, salt) => frame.selectExpr('id', `${salt} AS salt`).repartition(READERS, 'salt');
const dealt = () => unsteady().repartition(READERS);
const dealtFrame = async () => (await unsteadyFrame()).repartition(READERS);

describe('no row is lost or doubled', () => {
  test.each([
    ['an RDD that is dealt out in turn', () => dealt().collect()],
    ['the first records of one', () => dealt().take(ROWS)],
    ['one that is being cached', () => dealt().cache().collect()],
    ['one that is shuffled again', () => dealt().repartition(2).collect()],
    [
      'one with random keys',
      () =>
        numbers()
          .keyBy(() => Math.floor(Math.random() * 50))
          .groupByKey(READERS)
          .flatMap(([, group]) => group)
          .collect(),
    ],
    [
      'one that is saved',
      () =>
        dealt()
          .saveAsTextFile(path('text'))
          .then(() => spark.sparkContext.textFile(path('text')).collect()),
    ],
    ['a DataFrame that is dealt out in turn', async () => (await dealtFrame()).collect()],
    ['the first rows of one', async () => (await dealtFrame()).take(ROWS)],
    ['one that is being cached, of rows', async () => (await dealtFrame()).cache().collect()],
    ['one that is partitioned by rand', async () => salted(await unsteadyFrame(), 'floor(rand() * 50)').collect()],
    ['one that is partitioned by a random UDF', () => salted(spark.range(0, ROWS, 1, 3), 'salt(id)').collect()],
    [
      'one that is written',
      async () => {
        await (await dealtFrame()).write.parquet(path('table'));
        return (await spark.read.parquet(path('table'))).collect();
      },
    ],
  ])('of %s', async (_what, action) => {
    expect(sorted(await despiteLoss(action))).toEqual(ids);
    expect(warnings).toContainEqual(expect.stringContaining('start over'));
  });

  test('of an unordered limit', async () => {
    const kept = await despiteLoss(async () => (await unsteadyFrame()).limit(50).repartition(READERS).collect());
    expect([kept.length, new Set(sorted(kept)).size]).toEqual([50, 50]);
  });
});

test.each([
  ['an RDD is being iterated', () => Array.fromAsync(dealt())],
  ['a DataFrame is being iterated', async () => Array.fromAsync(await dealtFrame())],
  ['foreach has acted on some records', () => dealt().foreach(() => undefined)],
  [
    'an action has added to an accumulator',
    () => {
      const total = spark.sparkContext.accumulator(0);
      return dealt()
        .map((id) => total.add(id))
        .count();
    },
  ],
])('the query fails by name when %s', async (_when, action) => {
  await expect(despiteLoss(action)).rejects.toMatchObject({ condition: 'INDETERMINATE_STAGE_LOST' });
});

test('a query starts again when the rows that are lost chose which partitions of a table it reads', async () => {
  const parts = spark.range(0, ROWS).selectExpr('CAST(id % 10 AS INT) AS part', 'id AS value');
  await parts.write.partitionBy('part').parquet(path('parts'));
  (await spark.read.parquet(path('parts'))).createOrReplaceTempView('parts');
  // The limit keeps one row, and another one each time.
  const changing = spark.sparkContext.range(0, 1, 1, 1).map(() => [TaskContext.get().attemptNumber % 10]);
  (await changing.toDF('id INT')).limit(1).createOrReplaceTempView('chosen');

  const joined = await spark.sql('SELECT /*+ SHUFFLE_HASH(chosen) */ value FROM parts JOIN chosen ON part = id');
  expect(await despiteLoss(() => joined.repartition(READERS).collect())).toHaveLength(ROWS / 10);
  expect(warnings).toContainEqual(expect.stringContaining('starts again'));
});

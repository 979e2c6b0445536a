/** The life of a local cluster's processes and files. `test/chaos` has the seeded faults. */
import { globSync } from 'node:fs';

import { afterEach, beforeEach, expect, test } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { executorPids } from '../executor-processes.ts';
import { scratchFolder } from '../scratch.ts';

const { root } = scratchFolder();
const GROUPS = 50;
let spark;

beforeEach(async () => {
  spark = await Session.builder()
    .master('local-cluster[2,1,512]')
    .config('spark.local.dir', root)
    .config('spark.sql.shuffle.partitions', 4)
    .config('spark.sql.adaptive.advisoryPartitionSizeInBytes', 1)
    .getOrCreate();
});
afterEach(() => spark.stop());

const shuffleFiles = () => globSync('**/shuffle-*', { cwd: root });

/** Counts rows by key, and lets `fault` strike once the map tasks are done and most of their output is still unread. */
async function countsDespite(fault) {
  const counts = spark
    .range(0, GROUPS * 20, 1, 6)
    .selectExpr(`id % ${GROUPS} AS key`)
    .groupBy('key')
    .count();
  const rows = [];
  for await (const row of counts) {
    if (rows.push(row) === 1) fault();
  }
  return rows.map(({ key, count }) => [Number(key), Number(count)]).sort(([a], [b]) => a - b);
}

const expected = Array.from({ length: GROUPS }, (_unused, key) => [key, 20]);

test('each map task leaves a data file and an index, which go when the query ends', async () => {
  let during;
  expect(await countsDespite(() => (during = shuffleFiles()))).toEqual(expected);
  expect(during.map((name) => name.replace(/.*shuffle-\d+-(\d+)-\d+/, '$1')).sort()).toEqual(
    [0, 1, 2, 3, 4, 5].flatMap((task) => [`${task}.data`, `${task}.index`]),
  );
  expect(shuffleFiles()).toEqual([]);
});

test('the answer is the same when every executor is killed after its map tasks', async () => {
  let killed;
  const killAll = () => (killed = executorPids(root)).forEach((pid) => process.kill(pid, 'SIGKILL'));
  expect(await countsDespite(killAll)).toEqual(expected);
  expect(killed).toHaveLength(2);
});

test('stopping the session fails the query that runs, and leaves no process or file', async () => {
  await spark.range(0, 4, 1, 4).count();
  const endless = spark
    .range(10 ** 15)
    .selectExpr('max(id % 7)')
    .collect();
  const failed = expect(endless).rejects.toMatchObject({ condition: 'SESSION_STOPPED' });
  await spark.stop();

  await failed;
  expect([executorPids(root), globSync('*', { cwd: root })]).toEqual([[], []]);
});

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

import { afterAll, beforeAll, expect, it } from '@jest/globals';

import type { Session } from '../../../engine/api/index.ts';
import { scratchFolder } from '../scratch.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  'CREATE TABLE readings (sensor int, seq int, site text, value double, PRIMARY KEY (sensor, seq))',
  'CREATE TABLE totals (site text PRIMARY KEY, total double)',
]);
const readings = Array.from({ length: 600 }, (_, seq) => ({
  sensor: seq % 50,
  seq,
  site: `site ${seq % 3}`,
  value: seq / 4,
}));
const totals = [0, 1, 2].map((index) => ({
  site: `site ${index}`,
  total: readings.filter(({ seq }) => seq % 3 === index).reduce((sum, { value }) => sum + value, 0),
}));

const { file } = scratchFolder();
let spark: Session;

const storedTotals = async () =>
  (await keyspace.rows('SELECT site, total FROM totals')).sort((a, b) => String(a.site).localeCompare(String(b.site)));
const load = (table: string) => spark.read.format('cassandra').options({ keyspace: keyspace.name, table }).load();

beforeAll(async () => {
  const insert = 'INSERT INTO readings (sensor, seq, site, value) VALUES (?, ?, ?, ?)';
  await Promise.all(readings.map((reading) => keyspace.rows(insert, Object.values(reading))));
  spark = await newSession();
});

afterAll(() => spark.stop());

it('aggregates one table into another in SQL', async () => {
  const catalog = `cassandra.${keyspace.name}`;
  await spark.sql(`INSERT INTO ${catalog}.totals SELECT site, sum(value) FROM ${catalog}.READINGS GROUP BY site`);
  expect(await storedTotals()).toEqual(totals);
});

it('reads and counts through the DataFrame reader', async () => {
  const frame = await load('readings');
  expect(await frame.count()).toBe(readings.length);
  expect(await frame.orderBy('seq').collect()).toEqual(readings);
});

it('leaves the table as it was when an overwrite is refused', async () => {
  await keyspace.rows("INSERT INTO totals (site, total) VALUES ('site 0', ?)", [totals[0]?.total]);
  const before = await storedTotals();
  const options = { keyspace: keyspace.name, table: 'totals', 'confirm.truncate': 'true' };
  const overwrite = async (query: string) =>
    (await spark.sql(query)).write.format('cassandra').options(options).mode('overwrite').save();

  await expect(overwrite(`SELECT * FROM cassandra.${keyspace.name}.totals`)).rejects.toThrow('also reads');
  await expect(overwrite("SELECT 'x' AS site, DATE '2020-01-01' AS total")).rejects.toThrow('total');
  expect(await storedTotals()).toEqual(before);

  await overwrite("SELECT 7 AS total, 'only' AS site");
  expect(await storedTotals()).toEqual([{ site: 'only', total: 7 }]);
});

it('names the table that was meant', async () => {
  await expect(spark.sql(`SELECT * FROM cassandra.${keyspace.name}.reading`)).rejects.toMatchObject({
    condition: 'TABLE_OR_VIEW_NOT_FOUND',
    message: expect.stringContaining('Did you mean "readings"?'),
  });
});

it('lets a program end that never stops its session, although it holds connections to Cassandra', () => {
  const job = file(
    'unstopped.mjs',
    `import { Session } from '@ringside/core';
     const spark = await Session.builder().getOrCreate();
     console.log(await (await spark.table('cassandra.${keyspace.name}.readings')).count());`,
  );
  const command = fileURLToPath(new URL('../../../bin/ringside.js', import.meta.url));
  const flags = ['--conf', `spark.cassandra.connection.host=${process.env.RINGSIDE_TEST_RING}`];

  const result = spawnSync(process.execPath, [command, 'run', job, ...flags], { encoding: 'utf8', timeout: 30_000 });
  expect(result).toMatchObject({ status: 0, stdout: `${readings.length}\n` });
});

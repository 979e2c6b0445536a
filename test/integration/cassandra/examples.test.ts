import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

import { afterAll, beforeAll, expect, it } from '@jest/globals';

import type { Session } from '../../../engine/api/index.ts';
import { inCheckout } from '../../testbed/host/paths.ts';
import { scratchFolder } from '../scratch.ts';
import { contactPoints, newSession, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  'CREATE TABLE daily_readings (day date, sensor_id int, ts timestamp, value double, PRIMARY KEY (day, sensor_id, ts))',
  'CREATE TABLE readings (sensor_id int, ts timestamp, value double, PRIMARY KEY (sensor_id, ts))',
]);
const { path } = scratchFolder();

const DAYS = [1, 2, 3, 4, 5].map((day) => `2026-01-0${day}`);
const rows = DAYS.flatMap((day, index) =>
  Array.from({ length: 10 }, (_, sensor) => ({
    day,
    sensor_id: sensor,
    ts: new Date(day),
    value: sensor * 10 + index,
  })),
);

let spark: Session;

function start(example: string, ...args: string[]) {
  const conf = ['--conf', `spark.cassandra.connection.host=${contactPoints.join()}`];
  const command = [inCheckout('bin/ringside.js'), 'run', inCheckout(`examples/${example}`), ...conf];
  return spawn(process.execPath, [...command, '--', keyspace.name, ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
}

async function run(example: string, ...args: string[]): Promise<string> {
  const child = start(example, ...args);
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  expect(status).toBe(0);
  return output;
}

beforeAll(async () => {
  await Promise.all(
    rows.flatMap(({ day, ...reading }) => [
      keyspace.rows('INSERT INTO daily_readings (day, sensor_id, ts, value) VALUES (?, ?, ?, ?)', [
        day,
        ...Object.values(reading),
      ]),
      keyspace.rows('INSERT INTO readings (sensor_id, ts, value) VALUES (?, ?, ?)', Object.values(reading)),
    ]),
  );
  spark = await newSession();
});

afterAll(() => spark.stop());

it('loads incrementally, reads only new days, and gives the same table after a crash in the middle of a round', async () => {
  const history = path('history');
  const args = [history, ...DAYS.slice(1)];

  const doomed = start('incremental-load.ts', ...args);
  const ended = once(doomed, 'exit');
  while (!existsSync(`${history}/through-${DAYS[2]}`) && doomed.exitCode === null) await sleep(2);
  doomed.kill('SIGKILL');
  expect(await ended).toEqual([null, 'SIGKILL']);

  // Were the first day read again, its rows would be missing.
  await keyspace.rows('DELETE FROM daily_readings WHERE day = ?', [DAYS[0]]);
  expect((await run('incremental-load.ts', ...args)).trim().split('\n').at(-1)).toBe('through 2026-01-05: 50 readings');

  const last = `${history}/through-${DAYS[4]}`;
  expect(readdirSync(history)).toEqual([`through-${DAYS[4]}`]);
  expect(readdirSync(last).filter((name) => name.endsWith('.parquet'))).toHaveLength(1);
  expect(await (await spark.read.parquet(last)).collect()).toEqual(rows);
});

it('joins Parquet files with a table by looking their keys up', async () => {
  const alarms = await spark.sql(
    "SELECT * FROM VALUES (1, 'heat'), (3, 'heat'), (7, 'smoke'), (99, 'flood') AS t(sensor_id, cause)",
  );
  await alarms.write.parquet(path('alarms'));
  const output = await run('cassandra-and-parquet.ts', path('alarms'));

  expect(output).toContain(`Look up cassandra.${keyspace.name}.readings`);
  expect(
    output
      .replaceAll(' ', '')
      .split('\n')
      .filter((line) => line.startsWith('|')),
  ).toEqual(['|cause|readings|peak|', '|heat|10|34.0|', '|smoke|5|74.0|']);
});

/** How the CPU time and the memory of a job grow with its files: each case at one size and at ten times that, in a process of its own. */
import { strictEqual } from 'node:assert';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';

import { exec } from '../test/testbed/host/exec.ts';
import { scratchDir } from './scratch.ts';
import { median } from './timing.ts';

const RUNS = 3;
const ROWS = 1_000_000;
const FILES = 1000;
const ROWS_PER_FILE = 10;

const JOB = `
  import { Session } from '@ringside/core';
  const spark = await Session.builder().master('local[2]').config('spark.sql.warehouse.dir', process.argv[2]).getOrCreate();
  await (await spark.sql('SELECT 1')).collect();
  const started = process.cpuUsage();
  let rows;
  for (const statement of JSON.parse(process.argv[1])) {
    const result = await spark.sql(statement);
    rows = result.columns.length > 0 ? Number((await result.first()).n) : spark.metrics().rowsWritten;
  }
  const { user, system } = process.cpuUsage(started);
  console.log(JSON.stringify({ rows, seconds: (user + system) / 1e6, peakKib: process.resourceUsage().maxRSS }));
  await spark.stop();`;

const dir = scratchDir();

async function job(...statements: string[]): Promise<{ rows: number; seconds: number; peakKib: number }> {
  const command = [process.execPath, '--input-type=module', '--eval', JOB, JSON.stringify(statements), dir] as const;
  return JSON.parse(await exec(command, { cwd: new URL('..', import.meta.url).pathname }));
}

const rowsOf = (count: number) => `SELECT id, id % 100 AS site, md5(string(id)) AS note FROM range(${count})`;
const write = (path: string, format: string, query: string) =>
  `INSERT OVERWRITE DIRECTORY '${path}' USING ${format} ${query}`;
const read = (path: string, format: string) => [
  `CREATE TEMP VIEW t (id BIGINT, site BIGINT, note STRING) USING ${format} OPTIONS (path '${path}')`,
  'SELECT count(id) AS n, max(note) FROM t',
];

async function large(format: string, scale: number) {
  const path = join(dir, `large-${format}-${scale}`);
  await job(write(path, format, rowsOf(ROWS * scale)));
  return { statements: read(path, format), rows: ROWS * scale };
}

async function small(format: string, scale: number, folderOf: (index: number) => string) {
  const [model, path] = [join(dir, 'model'), mkdtempSync(join(dir, 'small-'))];
  await job(write(model, format, rowsOf(ROWS_PER_FILE)));
  const name = readdirSync(model).find((entry) => entry.startsWith('part-'));
  for (let index = 0; index < FILES * scale; index++) {
    const copy = join(path, folderOf(index), `${index}${extname(name)}`);
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(join(model, name), copy);
  }
  return { statements: read(path, format), rows: FILES * scale * ROWS_PER_FILE };
}

function partitioned(rows: number, partitions: number) {
  const path = join(dir, `written-${rows}-${partitions}`);
  const statements = [
    `CREATE TABLE IF NOT EXISTS t${rows} (id BIGINT, note STRING, p BIGINT) PARTITIONED BY (p) LOCATION '${path}'`,
    `INSERT OVERWRITE t${rows} SELECT id, note, id % ${partitions} FROM (${rowsOf(rows)})`,
  ];
  return { statements, rows };
}

const cases = {
  ...Object.fromEntries(
    ['Parquet', 'CSV', 'JSON', 'Avro', 'Arrow'].flatMap((format) => [
      [`read 1 M rows of ${format}`, (scale) => large(format, scale)],
      [`read 1,000 small ${format} files`, (scale) => small(format, scale, () => '')],
    ]),
  ),
  'read 1,000 partitions': (scale) => small('parquet', scale, (index) => `p=${index}`),
  'write 1 M rows': (scale) => ({
    statements: [write(join(dir, 'plain'), 'parquet', rowsOf(ROWS * scale))],
    rows: ROWS * scale,
  }),
  'write 1 M rows to 100 partitions': (scale) => partitioned(ROWS * scale, 100),
  'write 1,000 partitions': (scale) => partitioned(FILES * scale * ROWS_PER_FILE, FILES * scale),
};

async function measured(name: string, scale: number) {
  const { statements, rows } = await cases[name](scale);
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push(await job(...statements));
  for (const run of runs) strictEqual(run.rows, rows, name);
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    mib: median(runs.map(({ peakKib }) => peakKib)) / 1024,
  };
}

const results = {};
for (const name of Object.keys(cases)) {
  const [one, ten] = [await measured(name, 1), await measured(name, 10)];
  results[name] = {
    'CPU time': `${one.seconds.toFixed(2)} s to ${ten.seconds.toFixed(2)} s, ${(ten.seconds / one.seconds).toFixed(1)}x`,
    'peak memory': `${one.mib.toFixed(0)} MiB to ${ten.mib.toFixed(0)} MiB, ${(ten.mib / one.mib).toFixed(1)}x`,
  };
}
console.log(`Medians of ${RUNS} runs, at the size that is named and at ten times that:`);
console.table(results);

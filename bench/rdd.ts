/** RDD jobs beside their twins in PySpark, on the same two cores. The first run of each only warms its engine up. */
import { deepStrictEqual } from 'node:assert';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';

import { Session } from '@ringside/core';

import { SPARK_VERSION, sparkEnvironment } from '../test/spark/install.ts';
import { exec } from '../test/testbed/host/exec.ts';
import { scratchDir } from './scratch.ts';
import { median, spread } from './timing.ts';

const RUNS = 4;
const [LINES, ADDRESSES, LINES_AT_ONCE] = [5_000_000, 50_000, 100_000];

type Results = Record<string, { seconds: number; answer: unknown }[]>;

/** Low addresses are far more frequent than high ones. */
function logLine(line: number): string {
  const visitor = Math.floor(((Math.imul(line, 0x9e3779b1) >>> 0) / 2 ** 32) ** 3 * ADDRESSES);
  const request = `"GET /items/${line % 977} HTTP/1.1" 200 ${line % 9000}`;
  return `10.1.${visitor >> 8}.${visitor & 255} - - [02/Mar/2026:09:14:00 +0000] ${request}\n`;
}

async function onRingside(master: string, log: string): Promise<Results> {
  const spark = await Session.builder().master(master).getOrCreate();
  const sc = spark.sparkContext;
  const results: Results = {};

  const timed = async (name: string, action: () => Promise<unknown>) => {
    const start = performance.now();
    const answer = await action();
    (results[name] ??= []).push({ seconds: (performance.now() - start) / 1000, answer });
  };
  const extremes = async () => {
    const pairs = sc.textFile(log).map((line) => [line.split(' ', 1)[0], 1]);
    const hits = pairs.reduceByKey((a, b) => a + b).map(([address, count]) => [count, address]);
    return [await hits.max(), await hits.min()];
  };

  for (let run = 0; run < RUNS; run++) {
    await timed('access log', extremes);
    const squares = sc.range(0, 10_000_000).map((x) => x * x);
    await timed('fill the cache', () => squares.cache().count());
    await timed('read the cache', () => squares.count());
    await squares.unpersist();
  }
  await spark.stop();
  return results;
}

const dir = scratchDir();
const log = join(dir, 'access.log');
for (let first = 0; first < LINES; first += LINES_AT_ONCE)
  appendFileSync(log, Array.from({ length: LINES_AT_ONCE }, (_unused, index) => logLine(first + index)).join(''));

const script = new URL('rdd.py', import.meta.url).pathname;
const theirs: Results = JSON.parse(
  await exec(['python3', script, log, String(RUNS)], { cwd: dir, env: await sparkEnvironment() }),
);
const warm = (runs: Results[string]) => runs.slice(1).map(({ seconds }) => seconds);
const table = Object.fromEntries(
  Object.entries(theirs).map(([name, runs]) => [name, { [`PySpark ${SPARK_VERSION}`]: spread(warm(runs)) }]),
);

for (const master of ['local[2]', 'local-cluster[2,1,2048]']) {
  for (const [name, runs] of Object.entries(await onRingside(master, log))) {
    for (const { answer } of runs) deepStrictEqual(answer, theirs[name][0].answer);
    table[name][master] = `${spread(warm(runs))}, ${(median(warm(theirs[name])) / median(warm(runs))).toFixed(1)}x`;
  }
}
console.table(table);

/** Ringside beside Apache Spark, on the same files and cores, in one run. */
import { deepStrictEqual } from 'node:assert';
import { availableParallelism } from 'node:os';

import { Session } from '@ringside/core';

import { ringsideAnswer, sparkAnswers } from '../test/spark/answers.ts';
import { SPARK_VERSION, sparkEnvironment } from '../test/spark/install.ts';
import { exec } from '../test/testbed/host/exec.ts';
import { scratchDir } from './scratch.ts';
import { ratio, spread, timesOf } from './timing.ts';
import { FIRST_ANSWER, preparation, queries } from './workload.ts';

const RUNS = 3;
const MASTERS = ['local[2]', 'local-cluster[2,1,2048]'];
const SPARK_SETTINGS = {
  'spark.driver.memory': '8g',
  'spark.sql.shuffle.partitions': '8',
  'spark.sql.session.timeZone': 'UTC',
};

const dir = scratchDir();
const { writes, views } = preparation(dir);

async function onRingside(master: string, statements: string[]) {
  const spark = await Session.builder().master(master).config('spark.sql.session.timeZone', 'UTC').getOrCreate();
  const answers = [];
  for (const statement of statements) answers.push(await ringsideAnswer(spark, statement));
  await spark.stop();
  return answers;
}

function row(spark: number[], ours: number[][]) {
  const cells = ours.map((seconds, at) => [MASTERS[at], `${spread(seconds)}, ${ratio(spark, seconds)}`]);
  return { [`Spark ${SPARK_VERSION}`]: spread(spark), ...Object.fromEntries(cells) };
}

async function launches() {
  const command = new URL('../bin/ringside.js', import.meta.url).pathname;
  const ours = [];
  for (const master of MASTERS) {
    ours.push(
      await timesOf(RUNS, () => exec([process.execPath, command, 'sql', '--master', master, '-e', FIRST_ANSWER])),
    );
  }
  return row(await timesOf(RUNS, () => sparkAnswers([FIRST_ANSWER], SPARK_SETTINGS, dir)), ours);
}

/** Each engine runs all the queries once to warm up, and then once for each timed run. */
async function warmQueries() {
  const texts = Object.values(queries);
  const statements = [...views, ...Array.from({ length: RUNS + 1 }, () => texts).flat()];
  const engines = [await sparkAnswers(statements, SPARK_SETTINGS, dir)];
  for (const master of MASTERS) engines.push(await onRingside(master, statements));

  return Object.keys(queries).map((name) => {
    const [spark, ...ours] = engines.map((answers) =>
      answers.filter((_answer, at) => statements[at] === queries[name]).slice(1),
    );
    for (const answer of [...spark, ...ours.flat()]) {
      if ('condition' in answer) throw new Error(`${name} failed with ${answer.condition}`);
      deepStrictEqual(answer.rows, spark[0].rows, `The engines disagree on: ${name}`);
    }
    const seconds = (answers) => answers.map((answer) => answer.seconds);
    return [name, row(seconds(spark), ours.map(seconds))];
  });
}

await sparkEnvironment();
await onRingside(MASTERS[1], writes);
const results = { 'launch to first answer': await launches(), ...Object.fromEntries(await warmQueries()) };

console.log(
  `Median and range of ${RUNS} runs on ${availableParallelism()} cores, and how many times as fast as Spark:`,
);
console.table(results);

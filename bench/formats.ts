/** Reading CSV and JSON beside Apache Spark, on the same files and cores, in one run. */
import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';

import { Session } from '@ringside/core';

import { type Answer, ringsideAnswer, sparkAnswers } from '../test/spark/answers.ts';
import { scratchDir } from './scratch.ts';
import { ratio, spread } from './timing.ts';

const RUNS = 3;
const ROWS = `SELECT id, int(id % 100) AS site, id / 8 AS value, timestamp_seconds(id) AS at, md5(string(id)) AS note
  FROM range(2000000)`;
const SCHEMA = '(id BIGINT, site INT, value DOUBLE, at TIMESTAMP, note STRING)';

const dir = scratchDir();

const spark = await Session.builder().master('local[2]').config('spark.sql.session.timeZone', 'UTC').getOrCreate();
const [views, work] = [[], {}];
for (const format of ['csv', 'json']) {
  const path = join(dir, format);
  await spark.sql(`INSERT OVERWRITE DIRECTORY '${path}' USING ${format} ${ROWS}`);
  views.push(`CREATE TEMP VIEW ${format}_rows ${SCHEMA} USING ${format} OPTIONS (path '${path}')`);

  const options = `path '${path}'${format === 'csv' ? ', inferSchema true' : ''}`;
  work[`read ${format}`] = `SELECT sum(id), sum(site), sum(value), max(at), max(note) FROM ${format}_rows`;
  work[`infer ${format}`] = `CREATE OR REPLACE TEMP VIEW inferred USING ${format} OPTIONS (${options})`;
}

// Each engine does all the work once to warm up.
const statements = [...views, ...Array.from({ length: RUNS + 1 }, () => Object.values<string>(work)).flat()];
const theirs = await sparkAnswers(statements, { 'spark.sql.session.timeZone': 'UTC' }, dir);
const ours = [];
for (const statement of statements) ours.push(await ringsideAnswer(spark, statement));
await spark.stop();

function runsOf(name: string, answers: Answer[]) {
  const own = answers.filter((_answer, at) => statements[at] === work[name]).slice(1);
  return own.map((answer) => {
    if ('condition' in answer) throw new Error(`${name} failed with ${answer.condition}`);
    return answer;
  });
}

const results = Object.keys(work).map((name) => {
  const both = [runsOf(name, theirs), runsOf(name, ours)];
  deepStrictEqual(both[1][0].rows, both[0][0].rows, `The engines disagree on: ${name}`);
  const [peer, own] = both.map((runs) => runs.map(({ seconds }) => seconds));
  return [name, { Spark: spread(peer), Ringside: `${spread(own)}, ${ratio(peer, own)}` }];
});
console.log(`Median and range of ${RUNS} runs, and how many times as fast as Spark:`);
console.table(Object.fromEntries(results));

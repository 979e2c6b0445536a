import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { functionNames } from '../../engine/functions/registry.ts';
import { sparkFunctionNames } from '../../engine/functions/spark-names.ts';
import { builderWith } from '../integration/builder.ts';
import { sampled } from '../sampling.ts';
import { ringsideAnswer, sparkAnswers } from '../spark/answers.ts';
import { executorLayouts } from './executor-layouts.ts';

const dir = mkdtempSync(join(tmpdir(), 'live-spark-'));
const settings = { 'spark.sql.session.timeZone': 'America/Los_Angeles', 'spark.sql.shuffle.partitions': '3' };

/**
 * Each statement in live/ runs on Apache Spark and on Ringside, and must give the same names, types and rows, or the same
 * error. Statements end with a semicolon at the end of a line, and a query with more than one row must order them. All files
 * share a session: they may use the views of basics.sql, and must put back any setting that they change.
 */
const folder = new URL('live/', import.meta.url);
const queries = [...new Set(['basics.sql', ...sampled(readdirSync(folder).sort(), 5)])].flatMap((file) =>
  readFileSync(new URL(file, folder), 'utf8')
    .replace(/^--.*\n/gm, '')
    .split(/;\n/)
    .map((statement) => statement.trim())
    .filter(Boolean),
);

const flat = `SELECT i, n, k, d, f, CAST(f AS FLOAT) AS r, s, day, ts, CAST(ts AS TIMESTAMP_NTZ) AS wall, CAST(n AS TINYINT) AS tiny,
  n > 0 AS flag, concat(s, ', "quoted" é') AS text FROM t WHERE i < 40`;
const nested = `SELECT CAST(id AS INT) AS i, array(id, NULL) AS list, map('at', CAST(id AS TIMESTAMP)) AS map, X'00FF' AS bytes,
  IF(id = 0, NULL, named_struct('Price', id * 0.5, 'tags', array('a'))) AS struct FROM range(3)`;

const write = (name, format, query) =>
  `INSERT OVERWRITE DIRECTORY '${join(dir, name)}' USING ${format} ${format === 'csv' ? 'OPTIONS (header true)' : ''} ${query}`;
const read = (name) => `SELECT * FROM parquet.\`${join(dir, name)}\` ORDER BY i`;
const csvView = (name) =>
  `CREATE TEMP VIEW ${name} USING csv OPTIONS (path '${join(dir, name)}', header true, inferSchema true)`;

/** Ringside writes `ours` and Spark writes `theirs`. Both engines then read both. */
const reads = [
  ...['ours', 'theirs', 'theirs_nested', 'ours_nested'].map(read),
  ...['ours_csv', 'theirs_csv'].flatMap((name) => [csvView(name), `SELECT * EXCEPT (wall) FROM ${name} ORDER BY i`]),
];

const comparable = ({ seconds: _seconds, ...answer }) => answer;
const statements = [...queries, ...reads];
let answers;
const answerTo = (statement) => answers[statements.indexOf(statement)];

beforeAll(async () => {
  const [view] = queries;
  const theirWrites = [
    view,
    write('theirs', 'parquet', flat),
    write('theirs_csv', 'csv', flat),
    write('theirs_nested', 'parquet', nested),
  ];
  await sparkAnswers(theirWrites, settings, dir);

  const spark = await builder().getOrCreate();
  const copy = write('ours_nested', 'parquet', read('theirs_nested'));
  for (const statement of [view, write('ours', 'parquet', flat), write('ours_csv', 'csv', flat), copy])
    await spark.sql(statement);
  await spark.stop();

  answers = (await sparkAnswers([...statements, 'SHOW FUNCTIONS'], settings, dir)).map(comparable);
}, 1_200_000);

afterAll(() => rmSync(dir, { recursive: true }));

function builder(more = {}) {
  return builderWith({ ...settings, ...more });
}

describe.each(executorLayouts)("Spark's answer, on %s", (_layout, layout) => {
  let spark;
  beforeAll(async () => (spark = await builder(layout).getOrCreate()));
  afterAll(() => spark.stop());

  test.each(statements.map((statement, index) => [statement, index]))('%s', async (statement, index) => {
    expect(comparable(await ringsideAnswer(spark, statement))).toEqual(answers[index]);
  });
});

test('Spark reads from our files what it reads from its own', () => {
  expect(answerTo(read('ours')).rows).toHaveLength(40);
  expect(answerTo(read('ours'))).toEqual(answerTo(read('theirs')));
  expect(answerTo(read('ours_nested'))).toEqual(answerTo(read('theirs_nested')));
  expect(answerTo(reads.at(-3))).toEqual(answerTo(reads.at(-1)));
});

test("the list of Spark's functions is whole, and has every function that is here but the connector's", () => {
  const theirs = answers
    .at(-1)
    .rows.flat()
    .filter((name) => /^[a-z]\w*$/.test(name));
  expect([...sparkFunctionNames].sort()).toEqual(theirs.sort());
  expect(functionNames.filter((name) => !sparkFunctionNames.has(name))).toEqual(['ttl', 'writetime']);
});

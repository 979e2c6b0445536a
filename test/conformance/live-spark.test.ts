import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { Session } from '../../engine/api/index.ts';
import { missingFunctions } from '../../engine/functions/missing.ts';
import { functionNames } from '../../engine/functions/registry.ts';
import { ringsideAnswer, sparkAnswers } from '../spark/answers.ts';

const dir = mkdtempSync(join(tmpdir(), 'live-spark-'));
const settings = { 'spark.sql.session.timeZone': 'America/Los_Angeles', 'spark.sql.shuffle.partitions': '3' };

const queries = readFileSync(new URL('live-queries.sql', import.meta.url), 'utf8')
  .replace(/^--.*\n/gm, '')
  .split(/;\n/)
  .map((statement) => statement.trim())
  .filter(Boolean);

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
const expected = new Map();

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

  const statements = [...queries, ...reads, 'SHOW FUNCTIONS'];
  const answers = await sparkAnswers(statements, settings, dir);
  statements.forEach((statement, index) => expected.set(statement, comparable(answers[index])));
}, 1_200_000);

afterAll(() => rmSync(dir, { recursive: true }));

function builder(more = {}) {
  return Object.entries({ ...settings, ...more }).reduce(
    (built, [key, value]) => built.config(key, value),
    Session.builder(),
  );
}

const everythingShuffled = {
  'spark.master': 'local-cluster[2,1,512]',
  'spark.sql.autoBroadcastJoinThreshold': '-1',
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1',
};

describe.each([
  ['one executor', {}],
  ['two executors that shuffle everything', everythingShuffled],
])("Spark's answer, on %s", (_layout, layout) => {
  let spark;
  beforeAll(async () => (spark = await builder(layout).getOrCreate()));
  afterAll(() => spark.stop());

  test.each([...queries, ...reads])('%s', async (statement) => {
    expect(comparable(await ringsideAnswer(spark, statement))).toEqual(expected.get(statement));
  });
});

test('Spark reads from our files what it reads from its own', () => {
  expect(expected.get(read('ours')).rows).toHaveLength(40);
  expect(expected.get(read('ours'))).toEqual(expected.get(read('theirs')));
  expect(expected.get(read('ours_nested'))).toEqual(expected.get(read('theirs_nested')));
  expect(expected.get(reads.at(-3))).toEqual(expected.get(reads.at(-1)));
});

test("each of Spark's functions is either here or known to be missing, and none here is not Spark's", () => {
  const theirs = expected
    .get('SHOW FUNCTIONS')
    .rows.flat()
    .filter((name) => /^[a-z]\w*$/.test(name));
  expect([...functionNames, ...missingFunctions].sort()).toEqual(theirs.sort());
});

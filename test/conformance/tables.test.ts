/** Partitioned and bucketed tables on Apache Spark and on Ringside: the same statements, the same folders, and each other's files. */
import { readdirSync } from 'node:fs';

import { afterAll, beforeAll, expect, test } from '@jest/globals';

import { builderWith } from '../integration/builder.ts';
import { scratchFolder } from '../integration/scratch.ts';
import { ringsideAnswer, sparkAnswers } from '../spark/answers.ts';

const { root, path, file } = scratchFolder();
const settings = (engine) => ({
  'spark.sql.session.timeZone': 'Asia/Kolkata',
  'spark.sql.warehouse.dir': path(engine),
});

const ALL = 'SELECT * FROM p ORDER BY id';
const BUCKETED = 'CLUSTERED BY (k, s) SORTED BY (id) INTO 7 BUCKETS';
const keyed = "SELECT id, id % 9 AS k, if(id % 4 = 0, NULL, repeat('é', int(id % 4))) AS s FROM range(100)";

const inferred = [
  ['1', '007', '-3'],
  ['1', '3000000000'],
  ['1', '123456789012345678901'],
  ['1', '1.5', '1.0E-7'],
  ['1.5', '1e3'],
  ['3000000000', '1.5'],
  ['2025-01-31', '__HIVE_DEFAULT_PARTITION__'],
  ['2025-01-31', '2025-01-31 12%3A00%3A00'],
  ['2025-02-30'],
  ['2025-01'],
  ['true', 'false'],
  ['1', 'a%20b%2Fc'],
].map((values, index) => {
  for (const [row, value] of values.entries()) file(`inferred/${index}/p=${value}/rows.csv`, `${row}\n`);
  return `SELECT * FROM csv.\`${path(`inferred/${index}`)}\` ORDER BY 1`;
});

const statements = [
  "CREATE TABLE p (y INT, id INT, m STRING COMMENT 'month') USING parquet PARTITIONED BY (m, y)",
  ...['DESCRIBE p', 'SHOW CREATE TABLE p', ALL, 'SHOW PARTITIONS p'],
  "INSERT INTO p VALUES (1, 'a', 1), (2, 'a', 2), (3, 'b/:=', 1), (4, NULL, NULL), (5, '', 3)",
  "INSERT INTO p PARTITION (m = 'c', y = '04') VALUES (6)",
  "INSERT INTO p PARTITION (m = 'c', y) (y, id) VALUES (5, 7)",
  ...[ALL, 'SHOW PARTITIONS p', 'SHOW PARTITIONS p PARTITION (y = 1)'],
  ...["INSERT OVERWRITE p PARTITION (m = 'a', y) VALUES (8, 2)", ALL],
  'SET spark.sql.sources.partitionOverwriteMode=dynamic',
  ...["INSERT OVERWRITE p VALUES (9, 'c', 4), (10, 'd', 1)", ALL],
  ...["INSERT OVERWRITE p PARTITION (m = 'c', y) SELECT 1, 1 WHERE false", ALL],
  ...["INSERT OVERWRITE p PARTITION (m = 'd', y = 1) SELECT 1 WHERE false", ALL],
  'SET spark.sql.sources.partitionOverwriteMode=static',
  ...["TRUNCATE TABLE p PARTITION (m = 'a')", "ALTER TABLE p DROP PARTITION (m = 'c', y = 5)", ALL],
  "ALTER TABLE p DROP PARTITION (m = 'none', y = 5)",
  "ALTER TABLE p DROP IF EXISTS PARTITION (m = 'none', y = 5)",
  "INSERT INTO p PARTITION (m = 'a', y = 'x') VALUES (1)",
  ...['CREATE TABLE copy LIKE p', 'DESCRIBE copy'],
  ...['CREATE TABLE hive (id INT) USING parquet PARTITIONED BY (day DATE)', 'DESCRIBE hive'],
  'CREATE TABLE no (id INT) USING parquet PARTITIONED BY (id)',
  'CREATE TABLE no (id INT) USING parquet PARTITIONED BY (other)',
  'CREATE TABLE no (id INT, a ARRAY<INT>) USING parquet PARTITIONED BY (a)',
  'CREATE TABLE no (id INT) USING parquet CLUSTERED BY (id) INTO 0 BUCKETS',
  `CREATE TABLE names USING parquet PARTITIONED BY (s, t, d) AS SELECT 1 AS id, concat('<', char(id), '>') AS s,
    TIMESTAMP '2025-01-31 12:00:00.25' AS t, 1e10 AS d FROM range(25, 128)`,
  ...[`CREATE TABLE b USING parquet ${BUCKETED} AS ${keyed}`, 'SHOW CREATE TABLE b'],
  ...inferred,
];

const adopting = (engine) =>
  `CREATE TABLE adopted (id BIGINT, k BIGINT, s STRING) USING parquet ${BUCKETED} LOCATION '${path(`${engine}/b`)}'`;

/** Each bucket of one is joined only with the same bucket of the other, so a row in a wrong one is lost. */
const joining = [
  'SET spark.sql.autoBroadcastJoinThreshold=-1',
  'SELECT count(*) FROM b JOIN adopted ON b.k = adopted.k AND b.s = adopted.s AND b.id % 36 = adopted.id % 36 WHERE b.id < 36',
];

let spark, ours, theirs;
/** Spark spells out the default collation, and Ringside has no other. */
const comparable = ({ seconds: _seconds, ...answer }) =>
  JSON.parse(JSON.stringify(answer).replaceAll(' COLLATE UTF8_BINARY', ''));

beforeAll(async () => {
  spark = await builderWith(settings('ours')).master('local[2]').getOrCreate();

  ours = [];
  for (const statement of statements) ours.push(comparable(await ringsideAnswer(spark, statement)));
  const all = [...statements, adopting('ours'), ...joining];
  theirs = (await sparkAnswers(all, { ...settings('theirs'), 'spark.sql.shuffle.partitions': '2' }, root)).map(
    comparable,
  );
}, 1_200_000);
afterAll(() => spark.stop());

test.each(statements.map((statement, index) => [statement.replace(root, ''), index]))('%s', (_statement, index) => {
  expect(ours[index]).toEqual(theirs[index]);
});

test('folders are named as Spark names them', () => {
  const folders = (engine) =>
    readdirSync(path(`${engine}/names`), { recursive: true, encoding: 'utf8' }).filter((name) => /d=[^/]*$/.test(name));
  expect(folders('ours')).toHaveLength(103);
  expect(folders('ours').sort()).toEqual(folders('theirs').sort());
});

test('Spark joins our buckets with its own', () => {
  expect(theirs.at(-1).rows).toEqual([['75']]);
});

test("a filter on the key finds each row in Spark's buckets", async () => {
  await spark.sql(adopting('theirs'));
  for (let id = 0; id < 12; id++) {
    const text = id % 4 === 0 ? 'IS NULL' : `= '${'é'.repeat(id % 4)}'`;
    const found = await spark.sql(`SELECT min(id) FROM adopted WHERE k = ${id % 9} AND s ${text}`);
    expect(await found.collect({ arrays: true })).toEqual([[BigInt(id)]]);
  }
  expect(spark.metrics().filesSkipped).toBeGreaterThanOrEqual(12 * 6);
});

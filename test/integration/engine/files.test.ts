import { readdirSync } from 'node:fs';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { functions as F, Session } from '../../../engine/api/index.ts';
import { scratchFolder } from '../scratch.ts';

const { root, path, file } = scratchFolder();
let spark;

beforeAll(async () => {
  spark = await Session.builder()
    .master('local-cluster[2,1,512]')
    .config('spark.sql.adaptive.coalescePartitions.minPartitionSize', 1)
    .getOrCreate();
});
afterAll(() => spark.stop());

const ids = async (df) => (await (await df).orderBy('id').collect()).map(({ id }) => Number(id));
const readCsv = (name, options = {}) => spark.read.options({ header: true, inferSchema: true, ...options }).csv(name);

describe('reading Parquet', () => {
  test('cuts a large file between its row groups, and reads each row once', async () => {
    await spark.range(0, 500_000, 1, 1).write.parquet(path('large'));
    spark.conf.set('spark.sql.files.maxPartitionBytes', '600k');
    const df = await spark.read.parquet(path('large'));

    expect((await (await spark.sql(`EXPLAIN SELECT * FROM parquet.\`${path('large')}\``)).first()).plan).toMatch(
      /Stage 0: [3-5] tasks/,
    );
    expect(await df.agg(F.count('*'), F.sum('id')).collect({ arrays: true })).toEqual([
      [500_000n, (499_999n * 500_000n) / 2n],
    ]);
    spark.conf.set('spark.sql.files.maxPartitionBytes', '128m');
  });

  test.each([
    ['PATH_NOT_FOUND', () => path('nowhere')],
    ['FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER', () => file('text.parquet', 'This is not Parquet at all.')],
    ['UNSUPPORTED_FEATURE', () => 'gs://bucket/key'],
    ['CONFLICTING_DIRECTORY_STRUCTURES', () => file('nested/monday/a.parquet', 'x') && path('nested')],
  ])('fails with %s', async (condition, target) => {
    await expect(spark.read.parquet(target())).rejects.toMatchObject({ condition });
  });
});

describe('writing', () => {
  test("has Spark's save modes", async () => {
    const target = path('modes');
    await spark.range(2).write.parquet(target);
    await expect(spark.range(9).write.parquet(target)).rejects.toMatchObject({ condition: 'PATH_ALREADY_EXISTS' });
    await spark.range(9).write.mode('ignore').parquet(target);
    await spark.range(2, 3).write.mode('append').parquet(target);
    expect(await ids(spark.read.parquet(target))).toEqual([0, 1, 2]);

    await spark.range(7, 8).write.mode('overwrite').parquet(target);
    expect(await ids(spark.read.parquet(target))).toEqual([7]);
  });

  test.each(['overwrite', 'append'])('leaves the old rows and nothing else when an %s fails', async (mode) => {
    const target = path(`failing/${mode}`);
    await spark.range(3).write.parquet(target);
    const before = readdirSync(path('failing'), { recursive: true }).sort();

    const failing = spark.range(0, 100, 1, 4).selectExpr('id div (id - 99) AS id');
    await expect(failing.write.mode(mode).parquet(target)).rejects.toMatchObject({ condition: 'DIVIDE_BY_ZERO' });
    expect(readdirSync(path('failing'), { recursive: true }).sort()).toEqual(before);
    expect(await ids(spark.read.parquet(target))).toEqual([0, 1, 2]);
  });

  test('keeps the columns of a result with no rows', async () => {
    await spark.range(5).where('id < 0').write.parquet(path('empty'));
    const df = await spark.read.parquet(path('empty'));
    expect([df.columns, await df.count()]).toEqual([['id'], 0]);
  });

  test('INSERT matches columns by position, by list or by name, and casts them', async () => {
    await spark.sql(`INSERT OVERWRITE DIRECTORY '${path('table')}' USING parquet SELECT 1L AS id, 'a' AS name`);
    await spark.sql(`CREATE TEMP VIEW people USING parquet OPTIONS (path '${path('table')}')`);
    await spark.sql("INSERT INTO people VALUES (2, 'b')");
    await spark.sql("INSERT INTO people (name, id) VALUES ('c', 3)");
    await spark.sql("INSERT INTO people BY NAME SELECT 'd' AS name, 4 AS id");
    await expect(spark.sql("INSERT INTO people VALUES ('5', 'e')")).rejects.toThrow('CANNOT_SAFELY_CAST');
    await expect(spark.sql('INSERT INTO people VALUES (5)')).rejects.toThrow('NOT_ENOUGH_DATA_COLUMNS');

    const rows = await (await spark.table('people')).orderBy('id').collect({ arrays: true });
    expect(rows).toEqual([
      [1n, 'a'],
      [2n, 'b'],
      [3n, 'c'],
      [4n, 'd'],
    ]);
  });

  test('keeps odd names of columns and odd text through CSV and Parquet', async () => {
    const rows = [{ 'a "b"': 'back\\slash "and" quote\\', "c'; --": ' padded ', P: 'x' }];
    await spark.createDataFrame(rows).write.option('header', true).csv(path('odd.csv'));
    await spark.createDataFrame(rows).write.parquet(path("it's odd"));

    expect(await (await readCsv(path('odd.csv'))).collect()).toEqual(rows);
    expect(await (await spark.read.parquet(path("it's odd"))).collect()).toEqual(rows);
  });

  test('refuses columns that a file cannot hold, before it makes anything', async () => {
    const before = readdirSync(root);
    await expect(spark.range(1).select('id', 'id').write.parquet(path('no'))).rejects.toThrow('COLUMN_ALREADY_EXISTS');
    await expect(spark.createDataFrame([{ a: [1] }]).write.csv(path('no'))).rejects.toThrow(
      'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE',
    );
    expect(readdirSync(root)).toEqual(before);
  });
});

import { readdirSync } from 'node:fs';

import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';

import { functions as F, StorageLevel } from '../../../engine/api/index.ts';
import { scratchFolder } from '../scratch.ts';
import { failureOf, growthOf, sessionWith } from './session.fixture.ts';

const { path } = scratchFolder();

describe.each(['local[2]', 'local-cluster[2,1,1024]'])('on %s', (master) => {
  const folder = (name) => path(`${master.replace(/\W/g, '')}/${name}`);
  let spark;
  beforeAll(async () => (spark = await sessionWith(master, { 'spark.sql.warehouse.dir': folder('warehouse') })));
  afterEach(() => spark.sql('CLEAR CACHE'));
  afterAll(() => spark.stop());

  const numbers = () => spark.range(0, 400, 1, 4).selectExpr('id', 'id % 7 AS k', "concat('n', id) AS name");
  const values = async (query) =>
    (await (typeof query === 'string' ? await spark.sql(query) : query).collect({ arrays: true })).flat();
  const hits = (work) => growthOf(spark, 'cacheHits', work);
  const forms = (frame) => frame.getStorageInfo().map(({ form }) => form);

  test('it is lazy, and by whole partition', async () => {
    const rows = numbers().cache();
    expect([rows.getStorageLevel(), forms(rows)]).toEqual([StorageLevel.MEMORY_AND_DISK, []]);
    await rows.take(1);
    expect(forms(rows)).toEqual(['table']);
    await rows.count();
    expect(forms(rows)).toEqual(Array(4).fill('table'));

    await rows.unpersist();
    expect([rows.storageLevel, forms(rows), await hits(() => rows.count())]).toEqual([StorageLevel.NONE, [], 0]);
  });

  test('any plan that contains a cached one reads it, however it was written', async () => {
    const rows = numbers().where('k < 6').cache();
    await rows.count();
    rows.createOrReplaceTempView('cached');
    const readers = [
      () => rows.withColumn('more', F.col('k').plus(1)).where('more = 2').groupBy('k').count().collect(),
      () => rows.select('name').orderBy('k').collect(),
      () => rows.drop('k').rdd.count(),
      () => values('SELECT max(name) FROM (SELECT * FROM cached WHERE k = 1)'),
      () => rows.write.parquet(folder('copy')),
    ];
    for (const read of readers) expect(await hits(read)).toBeGreaterThanOrEqual(4);
    expect(await hits(() => rows.join(rows.select('id'), 'id').count())).toBe(8);
    expect((await values('EXPLAIN SELECT * FROM cached'))[0]).toMatch(
      /Scan cache \(Disk Memory Deserialized 1x Replicated\)/,
    );
  });

  test.each(['MEMORY_ONLY', 'DISK_ONLY', 'MEMORY_AND_DISK_2'])(
    'every type, and the order, come back from %s',
    async (level) => {
      const rows =
        await spark.sql(`SELECT id, id / 3 AS d, 1.5 * id AS m, date_from_unix_date(int(id)) AS day, timestamp_micros(id) AS at,
      NULL AS nothing, make_dt_interval(int(id)) AS span, binary(string(id)) AS bytes, map(id, array(struct(id, 'x'))) AS nested
      FROM range(0, 60, 1, 3) ORDER BY id DESC`);
      const expected = await rows.collect();
      rows.persist(level);
      expect([await rows.collect(), await rows.collect()]).toEqual([expected, expected]);
      expect(new Set(forms(rows))).toEqual(new Set([level === 'DISK_ONLY' ? 'disk' : 'table']));

      const copies = level.endsWith('_2') && master.includes('cluster') ? 2 : 1;
      expect(forms(rows)).toHaveLength(copies * (await rows.getNumPartitions()));
    },
  );

  test('CACHE TABLE fills at once unless it is LAZY, and UNCACHE undoes it', async () => {
    const misses = (text) => growthOf(spark, 'cacheMisses', () => spark.sql(text));
    expect(
      await misses("CACHE TABLE eager OPTIONS ('storageLevel' 'DISK_ONLY') AS SELECT * FROM range(0, 9, 1, 3)"),
    ).toBe(3);
    expect(await misses('CACHE LAZY TABLE later SELECT id + 1 AS n FROM eager')).toBe(0);
    expect((await spark.table('eager')).storageLevel).toBe(StorageLevel.DISK_ONLY);
    expect(await values('SELECT sum(n) FROM later')).toEqual([45n]);

    await spark.sql('UNCACHE TABLE eager');
    await spark.sql('UNCACHE TABLE IF EXISTS absent');
    expect([await spark.catalog.isCached('eager'), await spark.catalog.isCached('later')]).toEqual([false, true]);
    expect((await failureOf(spark.sql("CACHE TABLE eager OPTIONS ('storageLevel' 'DISC_ONLY')"))).message).toMatch(
      /Did you mean "DISK_ONLY"/,
    );
  });

  test('a write to a table refreshes what was cached of it, and nothing else', async () => {
    await spark.sql('CREATE TABLE sales AS SELECT 1 AS n');
    await spark.sql('CREATE TABLE other AS SELECT 1 AS n');
    await spark.sql('CACHE TABLE sales');
    const total = (await spark.sql('SELECT sum(n) FROM sales')).cache();
    expect(await values(total)).toEqual([1n]);

    await spark.sql('INSERT INTO other VALUES (5)');
    expect(await growthOf(spark, 'cacheMisses', () => values(total))).toBe(0);
    await spark.sql('INSERT INTO sales VALUES (2)');
    expect([await values(total), await values('SELECT n FROM sales ORDER BY n')]).toEqual([[3n], [1, 2]]);
    await spark.sql('TRUNCATE TABLE sales');
    expect(await values('SELECT n FROM sales')).toEqual([]);

    await spark.sql('DROP TABLE sales');
    await spark.sql('CREATE TABLE sales AS SELECT 7 AS n');
    expect([await spark.catalog.isCached('sales'), await values('SELECT n FROM sales')]).toEqual([false, [7]]);
  });

  test('a write to a folder refreshes what was cached of it', async () => {
    await spark.range(3).write.parquet(folder('files'));
    const rows = (await spark.read.parquet(folder('files'))).cache();
    await rows.count();
    expect(await hits(async () => (await spark.read.parquet(folder('files'))).count())).toBeGreaterThan(0);
    await spark.range(5).write.mode('overwrite').parquet(folder('files'));
    expect(await rows.count()).toBe(5);
  });

  test('a checkpoint, reliable or local, is read in the place of its query', async () => {
    const calls = spark.sparkContext.longAccumulator();
    const rows = spark
      .range(0, 6, 1, 2)
      .select(F.udf((id) => (calls.add(1), id), 'BIGINT')('id').as('id'), F.lit('x').as('id'));
    expect((await failureOf(rows.checkpoint())).condition).toBe('CHECKPOINT_DIRECTORY_NOT_SET');
    spark.sparkContext.setCheckpointDir(folder('checkpoints'));

    for (const kept of [await rows.checkpoint(), await rows.localCheckpoint()]) {
      expect([kept.columns, await kept.count(), (await values(kept)).sort().join('')]).toEqual([
        ['id', 'id'],
        6,
        '012345xxxxxx',
      ]);
    }
    expect([calls.value, readdirSync(folder('checkpoints')).length]).toEqual([12, 1]);
  });
});

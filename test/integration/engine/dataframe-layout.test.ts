/** What depends on where rows are: samples, splits, duplicates and partitions. */
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { functions as F, Session, Window } from '../../../engine/api/index.ts';

const ROWS = 20_000;

const idsOf = async (df) => (await df.select('id').collect()).map(({ id }) => Number(id)).sort((a, b) => a - b);

/** Within five standard deviations of a count with this mean. */
function expectAbout(count, mean) {
  expect(Math.abs(count - mean)).toBeLessThan(5 * Math.sqrt(mean));
}

describe.each(['local[2]', 'local-cluster[2,1,512]'])('on %s', (master) => {
  let spark, rows;
  beforeAll(async () => {
    spark = await Session.builder().master(master).getOrCreate();
    rows = spark.range(0, ROWS, 1, 4).withColumn('key', F.col('id').mod(10).cast('int'));
  });
  afterAll(() => spark.stop());

  test('a sample has about its fraction of the rows, and the same ones for the same seed', async () => {
    const ids = await idsOf(rows.sample(0.1, 7));
    expectAbout(ids.length, ROWS / 10);
    expect(await idsOf(rows.sample({ fraction: 0.1, seed: 7 }))).toEqual(ids);
    expect(await idsOf(rows.sample(0.1, 8))).not.toEqual(ids);
  });

  test("a sample with replacement repeats rows by Poisson's law", async () => {
    const ids = await idsOf(rows.sample(true, 2, 7));
    expectAbout(ids.length, 2 * ROWS);
    expectAbout(ROWS - new Set(ids).size, ROWS * Math.exp(-2));
    expect(await rows.sample(true, 0).count()).toBe(0);
  });

  test('sampleBy takes each stratum by its own fraction', async () => {
    const fractions = new Map([
      [1, 1],
      [2, 0.5],
    ]);
    const counts = await rows.stat.sampleBy('key', fractions, 7).groupBy('key').count().orderBy('key').collect();
    expect(counts.map(({ key }) => key)).toEqual([1, 2]);
    expect(counts[0].count).toBe(2000n);
    expectAbout(Number(counts[1].count), 1000);
  });

  test('randomSplit deals each row to one part, after a shuffle and whatever is then done with the parts', async () => {
    const [small, middle, large] = rows.groupBy('id').agg(F.max('key').as('key')).randomSplit([1, 2, 7]);
    const parts = [await idsOf(small), await idsOf(middle), await idsOf(large)];

    expectAbout(parts[1].length, ROWS / 5);
    expect([parts.flat().length, new Set(parts.flat()).size]).toEqual([ROWS, ROWS]);
    expect(await idsOf(middle.where('key = 3'))).toEqual(parts[1].filter((id) => id % 10 === 3));
    expect(await middle.join(large, 'id').count()).toBe(0);
    expect(await small.union(middle).union(large).distinct().count()).toBe(ROWS);
  });

  test('randomSplit deals identical rows apart, maps included, and the same way for any partitions', async () => {
    const [left, right] = rows.selectExpr("map('key', key % 2) AS map").randomSplit([1, 3], 7);
    const counts = [await left.count(), await right.coalesce(1).count()];
    expectAbout(counts[0], ROWS / 4);
    expect(counts[0] + counts[1]).toBe(ROWS);

    const firstPart = (df) => idsOf(df.randomSplit([1, 9], 7)[0]);
    expect(await firstPart(rows.repartition(3))).toEqual(await firstPart(rows));
  });

  test('dropDuplicates keeps one whole row for each key', async () => {
    const gaps = rows.selectExpr('key', 'id', 'IF(id % 3 = 0, NULL, id) AS gap', "map('id', id) AS map");
    const kept = gaps.dropDuplicates('key');
    expect(await kept.count()).toBe(10);
    expect(await kept.where("id % 10 = key AND map['id'] = id AND gap <=> IF(id % 3 = 0, NULL, id)").count()).toBe(10);
  });

  test('repartition and coalesce give the partitions that were asked for', async () => {
    expect(await rows.repartition(5).getNumPartitions()).toBe(5);
    expect(await rows.repartition(5).coalesce(2).getNumPartitions()).toBe(2);

    const places = rows.repartition(3, 'key').select('key', F.spark_partition_id()).distinct();
    expect(await places.count()).toBe(10);
  });

  test('sorted rows keep their order through coalesce, one partition, and a window with no order of its own', async () => {
    const few = spark.range(0, 4, 1, 2);
    const sorted = few.orderBy(F.desc('id'));
    const inTurn = async (df) => (await df.collect({ arrays: true })).flat().join();

    expect(await inTurn(sorted.coalesce(1))).toBe('3,2,1,0');
    expect(await inTurn(sorted.repartition(1).limit(2))).toBe('3,2');
    expect(await inTurn(few.sortWithinPartitions(F.desc('id')).coalesce(1))).toBe('1,0,3,2');

    const place = F.row_number().over(Window.orderBy(F.lit(1)));
    expect(await inTurn(sorted.select('id', place))).toBe('3,1,2,2,1,3,0,4');
  });

  test('repartitionByRange and sortWithinPartitions together order the rows', async () => {
    const ordered = await rows.repartitionByRange(3, F.desc('id')).sortWithinPartitions(F.desc('id')).collect();
    expect(ordered.map(({ id }) => Number(id))).toEqual(Array.from({ length: ROWS }, (_unused, at) => ROWS - 1 - at));
  });
});

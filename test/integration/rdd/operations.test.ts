import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { z } from 'zod';

import { HashPartitioner, TaskContext } from '../../../engine/api/index.ts';
import { seeded } from '../../../engine/seeded.fixture.ts';
import { scratchFolder } from '../scratch.ts';
import { failureOf, growthOf, sessionWith } from './session.fixture.ts';

const { path, file } = scratchFolder();
let spark;
let sc;

beforeAll(async () => {
  spark = await sessionWith('local[2]');
  sc = spark.sparkContext;
});
afterAll(() => spark.stop());

const shufflesIn = async (rdd) => (await rdd.toDebugString()).match(/ShuffledRDD/g)?.length ?? 0;
const sortedText = (records) => records.map((record) => JSON.stringify(record)).sort();
const conditionOf = async (work) => (await failureOf(work)).condition;

describe('partitions', () => {
  test('six stay six under coalesce(8), and become eight with a shuffle', async () => {
    const six = sc.range(0, 80, 1, 6);
    const counts = [six.coalesce(8), six.coalesce(8, true), six.repartition(8), six.coalesce(2)].map((rdd) =>
      rdd.getNumPartitions(),
    );
    expect(await Promise.all(counts)).toEqual([6, 8, 8, 2]);
    expect((await six.repartition(8).collect()).sort((a, b) => a - b)).toEqual([...Array(80).keys()]);
  });

  test('a shuffle has as many as its widest input, or spark.default.parallelism', async () => {
    const reduced = () =>
      sc
        .parallelize([[1, 1]], 5)
        .reduceByKey((a) => a)
        .getNumPartitions();
    expect(await reduced()).toBe(5);
    spark.conf.set('spark.default.parallelism', 3);
    expect([await reduced(), await sc.parallelize([1]).getNumPartitions()]).toEqual([3, 3]);
    spark.conf.unset('spark.default.parallelism');
  });

  test('a join of RDDs with equal partitioners does not shuffle, unless a step may have changed the keys', async () => {
    const [left, right] = ['a', 'b'].map((side) =>
      sc
        .range(20)
        .map((key) => [key, side])
        .partitionBy(new HashPartitioner(3)),
    );
    await Promise.all([left.count(), right.count()]);

    const joined = left
      .mapValues((side) => side.toUpperCase())
      .filter(([key]) => key < 2)
      .join(right);
    expect(
      await growthOf(spark, 'shuffleBytes', async () =>
        expect(await joined.collect()).toEqual([
          [0, ['A', 'b']],
          [1, ['A', 'b']],
        ]),
      ),
    ).toBe(0);
    expect([await shufflesIn(joined), await shufflesIn(left.map((pair) => pair).join(right))]).toEqual([2, 3]);
    expect(await left.union(right).partitioner).toEqual(new HashPartitioner(3));
  });

  test('a custom partitioner places keys, and lookup computes only the partition of its key', async () => {
    const byLength = { numPartitions: 4, getPartition: (word) => word.length % 4 };
    const words = sc.parallelize(['a', 'bb', 'c', 'dddd'].map((word, index) => [word, index])).partitionBy(byLength);
    expect(await words.keys().glom().collect()).toEqual([['dddd'], ['a', 'c'], ['bb'], []]);
    expect(await growthOf(spark, 'tasksSucceeded', async () => expect(await words.lookup('c')).toEqual([2]))).toBe(1);
    expect(await conditionOf(words.partitionBy({ numPartitions: 2, getPartition: () => 2 }).count())).toBe(
      'INVALID_PARTITION',
    );
  });

  test('ranges share skewed keys out evenly', async () => {
    const pairs = sc.range(0, 20_000, 1, 4).map((x) => [x ** 3, x]);
    const sizes = await pairs
      .partitionBy(await pairs.rangePartitioner(4))
      .glom()
      .map(({ length }) => length)
      .collect();
    expect(sizes).toHaveLength(4);
    for (const size of sizes) expect(Math.abs(size - 5000)).toBeLessThan(1500);
  });

  test('values are combined before the shuffle, but for grouping', async () => {
    const pairs = sc.range(0, 50_000, 1, 2).map((x) => [x % 2, x]);
    expect(
      await growthOf(spark, 'shuffleBytes', () =>
        pairs
          .aggregateByKey(
            0,
            (a, b) => a + b,
            (a, b) => a + b,
          )
          .count(),
      ),
    ).toBeLessThan(200);
    expect(await growthOf(spark, 'shuffleBytes', () => pairs.groupByKey().count())).toBeGreaterThan(50_000);
  });
});

describe('keys and records', () => {
  test('keys that are equal by value meet', async () => {
    const keys = () => [[1, 'a'], { x: 1, y: [2] }, 10n ** 30n, new Date(5), Uint8Array.of(1), null, NaN, 1, 1n, '1'];
    const twins = keys().with(1, { y: [2], x: 1 });
    const counts = await sc.parallelize([...keys(), ...twins], 5).countByValue();
    expect([counts.size, ...keys().map((key) => counts.get(key))]).toEqual([10, ...Array(10).fill(2)]);
  });

  const hashed = ['200', '0'].flatMap((threshold) => ['lz4', 'zstd'].map((codec) => [threshold, codec]));
  test.each(hashed)(
    'any pairs come through a shuffle, with bypassMergeThreshold %s and %s',
    async (threshold, codec) => {
      spark.conf.set('spark.shuffle.sort.bypassMergeThreshold', threshold);
      spark.conf.set('spark.io.compression.codec', codec);
      const pairs = fc.array(
        fc.tuple(fc.oneof(fc.nat(5), fc.string(), fc.array(fc.nat(1), { maxLength: 2 })), fc.jsonValue()),
        { size: 'medium' },
      );
      const property = fc.asyncProperty(pairs, fc.integer({ min: 1, max: 4 }), async (given, count) => {
        const groups = Map.groupBy(given, ([key]) => JSON.stringify(key)).values();
        const expected = groups.map((members) => [members[0][0], members.map(([, value]) => value)]).toArray();
        expect(sortedText(await sc.parallelize(given, 3).groupByKey(count).collect())).toEqual(sortedText(expected));
      });
      await fc.assert(property, seeded(6));
      for (const key of ['spark.shuffle.sort.bypassMergeThreshold', 'spark.io.compression.codec'])
        spark.conf.unset(key);
    },
  );

  test('spark.shuffle.compress compresses, for RDDs and for queries', async () => {
    const bytes = async (compress) => {
      spark.conf.set('spark.shuffle.compress', compress);
      const rows = spark.range(0, 5000, 1, 2).selectExpr("concat(repeat('ab', 50), id)").repartition(2);
      return [
        await growthOf(spark, 'shuffleBytes', () =>
          sc
            .range(5000)
            .map((x) => 'ab'.repeat(50) + x)
            .repartition(2)
            .count(),
        ),
        await growthOf(spark, 'shuffleBytes', () => rows.collect()),
      ];
    };
    const [plain, packed] = [await bytes(false), await bytes(true)];
    spark.conf.unset('spark.shuffle.compress');
    expect(packed.map((size, index) => size < plain[index] / 3)).toEqual([true, true]);
  });

  test('sampling is seeded, and a split loses no record', async () => {
    const numbers = sc.range(0, 20_000, 1, 3);
    expect(await numbers.sample(false, 0.1, 7).collect()).toEqual(await numbers.sample(false, 0.1, 7).collect());
    expect(Math.abs((await numbers.sample(false, 0.1, 7).count()) - 2000)).toBeLessThan(200);
    expect(Math.abs((await numbers.sample(true, 2.5, 7).count()) - 50_000)).toBeLessThan(1000);
    const parts = numbers.randomSplit([1, 3], 1);
    expect([await sc.union(parts).distinct().count(), await sc.union(parts).count()]).toEqual([20_000, 20_000]);
  });

  test('mapPartitions may be async, or an async generator', async () => {
    const numbers = sc.range(0, 4, 1, 2);
    const awaited = numbers.mapPartitions(async (records) => Promise.all(records.map(async (x) => x * 2)));
    const yielded = awaited.mapPartitionsWithIndex(async function* (index, records) {
      for await (const x of records) yield [index, x];
    });
    expect(await yielded.coalesce(1).collect()).toEqual([
      [0, 0],
      [0, 2],
      [1, 4],
      [1, 6],
    ]);
  });

  test('an iterator computes a partition at a time', async () => {
    const tasks = await growthOf(spark, 'tasksSucceeded', async () => {
      for await (const x of sc.range(0, 100, 1, 10)) if (x === 15) break;
    });
    expect(tasks).toBe(2);
  });

  test.each([
    [
      'a record that is no pair',
      () =>
        sc
          .range(2)
          .reduceByKey((a) => a)
          .count(),
      'NOT_A_PAIR',
    ],
    ['an async function in filter', () => sc.range(2).filter(async () => false), 'INVALID_PARAMETER_VALUE'],
    [
      'a flatMap that gives no iterable',
      () =>
        sc
          .range(2)
          .flatMap((x) => x)
          .count(),
      'NOT_ITERABLE',
    ],
    [
      'a function as a record',
      () =>
        sc
          .range(2)
          .map(() => () => 1)
          .collect(),
      'RECORD_NOT_SERIALIZABLE',
    ],
    ['a misspelt option of take', () => sc.range(2).take(1, { singal: null }), 'INVALID_PARAMETER_VALUE'],
    [
      'a misspelt option of toLocalIterator',
      () => sc.range(2).toLocalIterator({ singal: null }).next(),
      'INVALID_PARAMETER_VALUE',
    ],
    ['no partitions', () => sc.range(2).repartition(0), 'INVALID_PARAMETER_VALUE'],
    [
      'a zip of unequal lengths',
      () =>
        sc
          .range(0, 2, 1, 1)
          .zip(sc.range(0, 3, 1, 1))
          .count(),
      'CANNOT_ZIP',
    ],
    ['reducing nothing', () => sc.emptyRDD().reduce((a) => a), 'EMPTY_COLLECTION'],
    ['a file that is not there', () => sc.textFile(path('absent')).count(), 'PATH_NOT_FOUND'],
  ])('%s is an error with a name', async (_what, work, condition) => {
    expect(await conditionOf(work)).toBe(condition);
  });

  test('a result or a broadcast past its limit is refused', async () => {
    spark.conf.set('spark.driver.maxResultSize', '100k');
    spark.conf.set('spark.broadcast.maxSize', '1k');
    expect((await failureOf(sc.range(1e6).collect())).message).toMatch(/RESULT_TOO_LARGE.*spark.driver.maxResultSize/);
    expect((await failureOf(() => sc.broadcast('x'.repeat(2000)))).message).toMatch(
      /BROADCAST_TOO_LARGE.*spark.broadcast.maxSize/,
    );
    for (const key of ['spark.driver.maxResultSize', 'spark.broadcast.maxSize']) spark.conf.unset(key);
  });
});

describe('files', () => {
  test('textFile reads folders, patterns, lists and compressed files', async () => {
    file('logs/a.txt', '\ufeffone\r\ntwo\rthrée\n');
    file('logs/b.txt.gz', gzipSync('four\n\nfive'));
    file('logs/_SUCCESS', 'no data');
    const lines = ['one', 'two', 'thrée', 'four', '', 'five'];
    expect(await sc.textFile(path('logs'), 9).collect()).toEqual(lines);
    expect(await sc.textFile(`${path('logs/*.txt')},${path('logs/b.txt.gz')}`).collect()).toEqual(lines);
  });

  test('wholeTextFiles gives each file, empty ones too', async () => {
    const files = [
      [`file:${file('notes/a', 'x\ny')}`, 'x\ny'],
      [`file:${file('notes/b', '')}`, ''],
    ];
    expect(await sc.wholeTextFiles(path('notes')).collect()).toEqual(files);
  });

  test('saveAsTextFile writes a file for each partition, and only into a new folder', async () => {
    const records = sc.parallelize(['plain', ['pair', 2n ** 70n], { a: null }], 2);
    await records.saveAsTextFile(path('out'));
    expect(readdirSync(path('out'))).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
    expect(readFileSync(path('out/part-00001'), 'utf8')).toBe('["pair",1180591620717411303424]\n{"a":null}\n');
    expect(await conditionOf(records.saveAsTextFile(path('out')))).toBe('PATH_ALREADY_EXISTS');
  });

  test('a save that fails leaves nothing', async () => {
    file('parent/other', '');
    await failureOf(
      sc
        .range(0, 4, 1, 4)
        .map((x) => (x < 3 ? x : null.x))
        .saveAsTextFile(path('parent/broken')),
    );
    expect(readdirSync(path('parent'))).toEqual(['other']);
  });
});

describe('shared variables', () => {
  test('an accumulator counts each partition once, however often its task ran', async () => {
    const [total, seen] = [sc.accumulator(100), sc.collectionAccumulator()];
    const longest = sc.accumulator('', {
      add: (a, b) => (b.length > a.length ? b : a),
      merge: (a, b) => (b.length > a.length ? b : a),
    });
    await sc.range(0, 4, 1, 2).foreach((x) => {
      total.add(x);
      seen.add(x);
      longest.add('x'.repeat(x));
      if (x === 3 && TaskContext.get().attemptNumber < 2) throw new Error('Not yet.');
    });
    expect([total.value, seen.value.sort(), longest.value]).toEqual([106, [0, 1, 2, 3], 'xxx']);
  });

  test('what was counted for a cached partition stays counted when the rest of its task fails', async () => {
    const count = sc.longAccumulator();
    const counted = sc
      .range(0, 10, 1, 2)
      .map((x) => (count.add(1), x))
      .cache();
    await counted.map((x) => (TaskContext.get().attemptNumber === 0 ? null.x : x)).count();
    await counted.count();
    expect(count.value).toBe(10);
  });

  test('a broadcast variable is sent once, again after unpersist, and never after destroy', async () => {
    const table = sc.broadcast(new Map([[1, 'x'.repeat(1000)]]));
    const read = () =>
      sc
        .range(0, 8, 1, 8)
        .map(() => table.value.get(1).length)
        .sum();
    const sent = await growthOf(spark, 'broadcastBytes', async () =>
      expect([await read(), await read()]).toEqual([8000, 8000]),
    );
    expect(Math.floor(sent / 1000)).toBe(1);

    await table.unpersist();
    expect(await growthOf(spark, 'broadcastBytes', read)).toBe(sent);
    await table.destroy();
    expect(await conditionOf(read)).toBe('DATASET_FREED');
  });
});

describe('DataFrames', () => {
  const QUERY =
    "SELECT id, 1.50 AS price, DATE'2024-02-29' AS day, timestamp_micros(id + 1) AS at, map('k', array(id)) AS tags FROM range(4)";

  test('rows go to an RDD and back with their types', async () => {
    const rows = await spark.sql(QUERY);
    const back = rows.rdd
      .repartition(2)
      .toDF('id BIGINT, price DECIMAL(3,2), day DATE, at TIMESTAMP, tags MAP<STRING, ARRAY<BIGINT>>');
    const text = (frame) => frame.orderBy('id').selectExpr('string(struct(*))').collect({ arrays: true });
    expect(await text(back)).toEqual(await text(rows));
  });

  test('the stages before an RDD of a query run once', async () => {
    const rows = spark.range(0, 100, 1, 4).repartition(3).rdd;
    expect([await rows.count(), await growthOf(spark, 'tasksSucceeded', () => rows.count())]).toEqual([100, 3]);
  });

  test('toDF infers types from objects, arrays and bare values', async () => {
    const types = async (records, names) => (await sc.parallelize(records).toDF(names)).dtypes.flat();
    expect(await types([{ a: 1, b: 'x' }, { a: 1.5 }])).toEqual(['a', 'double', 'b', 'string']);
    expect(await types([['x', 1n]], ['name', 'n'])).toEqual(['name', 'string', 'n', 'bigint']);
    expect(await (await sc.range(3).toDF()).groupBy().sum('value').collect({ arrays: true })).toEqual([[3n]]);
    expect(
      await conditionOf(
        sc
          .parallelize([['x']])
          .toDF('n INT')
          .collect(),
      ),
    ).toBe('FIELD_DATA_TYPE_UNACCEPTABLE');
  });

  test('a Dataset checks the columns at once, and each row as it is read', async () => {
    const people = spark.createDataFrame(
      [
        ['Ada', 36, true],
        ['Alan', null, false],
      ],
      'name STRING, age INT, other BOOLEAN',
    );
    const known = people
      .as(z.object({ name: z.string(), age: z.number().nullable() }))
      .filter(({ age }) => age !== null);
    expect(await known.map(({ name, age }) => `${name} ${age}`).collect()).toEqual(['Ada 36']);
    expect(await (await known.toDF()).collect()).toEqual([{ name: 'Ada', age: 36 }]);

    expect((await failureOf(() => people.as(z.object({ nmae: z.string() })))).message).toMatch(/Did you mean "name"/);
    expect(await conditionOf(() => people.as(z.object({ age: z.string() })))).toBe('CANNOT_UP_CAST_DATATYPE');
    expect((await failureOf(people.as(z.object({ age: z.number() })).count())).message).toMatch(
      /ROW_DOES_NOT_MATCH_SCHEMA.*`age`/,
    );
  });
});

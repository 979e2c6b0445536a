/** Each function of the user's is compared with the built-in SQL that says the same. */
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { tableFromArrays, vectorFromArray } from 'apache-arrow';

import { functions as F } from '../../../engine/api/index.ts';
import { failureOf, sessionWith } from './session.fixture.ts';

const SHUFFLING = { 'spark.sql.adaptive.coalescePartitions.minPartitionSize': 1, 'spark.sql.shuffle.partitions': 3 };

const mean = F.udaf(
  {
    zero: { sum: 0, count: 0 },
    reduce: (state, x) => (x === null ? state : Object.assign(state, { sum: state.sum + x, count: state.count + 1 })),
    merge: (a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count }),
    finish: ({ sum, count }) => (count === 0 ? null : sum / count),
  },
  'DOUBLE',
);

const twins = [
  'SELECT id, twice(n), twice(twice(n) + 1) FROM t',
  'SELECT twice(21)',
  'SELECT id FROM t WHERE twice(n) > 10 AND id % 2 = 0',
  'SELECT twice(k) AS key, sum(twice(n)) FROM t GROUP BY twice(k) HAVING twice(int(count(*))) > 2',
  'SELECT id FROM t ORDER BY twice(n) DESC, id LIMIT 7',
  'SELECT id, sum(twice(n)) OVER (PARTITION BY twice(k) ORDER BY id) FROM t',
  'SELECT a.id, b.id FROM t a LEFT JOIN t b ON twice(a.id) = b.id WHERE a.id > 2490',
  'SELECT a.id, b.id FROM t a JOIN t b ON a.id = b.id + 1 AND plus(a.k, b.k) = 3',
  'SELECT twice(n) FROM t WHERE id < 5 UNION ALL SELECT twice(k) FROM t WHERE id < 3',
  'SELECT id FROM t WHERE id < 50 AND n IN (SELECT twice(k) FROM t)',
  'SELECT id, (SELECT max(twice(b.n)) FROM t b WHERE b.k = a.k) FROM t a WHERE id < 9',
  'SELECT explode(array(twice(n), 0)) FROM t WHERE id < 4',
  'SELECT count(twice(n)), count(DISTINCT twice(k)) FROM t',
  'SELECT id, halves(n) FROM t',
  'SELECT k, my_mean(n), count(*) FROM t GROUP BY k',
  'SELECT my_mean(n), my_mean(k) FILTER (WHERE n > 5) FROM t',
  'SELECT my_mean(n) FROM t WHERE id < 0',
  'SELECT k, my_mean(twice(n)) FROM t GROUP BY ROLLUP(k)',
  'SELECT id, my_mean(n) OVER (ORDER BY id ROWS 2 PRECEDING) FROM t WHERE id < 30',
];

const builtIn = (text) =>
  text
    .replaceAll('twice(', 'int(2) * int(')
    .replaceAll('plus(a.k, b.k)', 'a.k + b.k')
    .replaceAll('halves(n)', 'n / 2')
    .replaceAll('my_mean', 'avg');

describe.each([
  ['local[2]', {}],
  ['local-cluster[2,1,1024]', SHUFFLING],
])('on %s', (master, settings) => {
  let spark;
  let rows;

  beforeAll(async () => {
    spark = await sessionWith(master, settings);
    rows = spark.range(0, 5000, 1, 3).selectExpr('int(id) AS id', 'int(id % 4) AS k', 'int(nullif(id % 11, 3)) AS n');
    rows.createOrReplaceTempView('t');
    spark.udf.register('twice', (x) => (x === null ? null : 2 * x), 'INT');
    spark.udf.register('plus', (a, b) => a + b, 'INT');
    spark.udf.register(
      'halves',
      F.arrow_udf((xs) => [...xs].map((x) => (x === null ? null : x / 2)), 'DOUBLE'),
    );
    spark.udf.register('my_mean', mean);
  });
  afterAll(() => spark.stop());

  const textOf = async (frame) => (await frame.collect({ arrays: true })).map(String).sort();

  test.each(twins)('%s', async (text) => {
    expect(await textOf(await spark.sql(text))).toEqual(await textOf(await spark.sql(builtIn(text))));
  });

  test('SHOW and DESCRIBE know the registered ones from those that are built in', async () => {
    const answer = async (text) => textOf(await spark.sql(text));

    expect(await answer("SHOW USER FUNCTIONS LIKE 'twice|abs'")).toEqual(['twice']);
    expect(await answer("SHOW SYSTEM FUNCTIONS LIKE 'twice|abs'")).toEqual(['abs']);
    expect(await answer("SHOW ALL FUNCTIONS LIKE 'twice|abs'")).toEqual(['abs', 'twice']);
    expect(await answer('DESCRIBE FUNCTION Twice')).toEqual(['Arguments: 0 or more', 'Function: twice']);
  });

  test('they work on columns without being registered, and under a pivot', async () => {
    const label = F.udf(function label(k, n) {
      return { text: `${k}:${n}`, parts: [BigInt(k)] };
    }, 'STRUCT<text: STRING, parts: ARRAY<BIGINT>>');
    expect(
      await rows
        .where('id = 3')
        .select(label('k', F.col('n')))
        .collect(),
    ).toEqual([{ 'label(k, n)': { text: '3:null', parts: [3n] } }]);

    const pivoted = (aggregate) => textOf(rows.groupBy(F.expr('id % 2')).pivot('k', [0, 1]).agg(aggregate('n')));
    expect(await pivoted(mean)).toEqual(await pivoted(F.avg));
  });

  test('an Arrow function may give a typed array or a vector', async () => {
    const negated = F.arrow_udf((ids) => ids.toArray().map((id) => -id), 'BIGINT');
    const named = F.arrow_udf((ids) => vectorFromArray([...ids].map((id) => `n${id}`)), 'STRING');
    expect(await rows.where('id = 7').select(negated('id'), named('id')).collect({ arrays: true })).toEqual([
      [-7n, 'n7'],
    ]);
  });

  test('mapInArrow gives other rows than it takes, from a generator or an async one', async () => {
    const sizes = rows.mapInArrow(function* (batches) {
      for (const batch of batches) yield tableFromArrays({ size: Int32Array.of(batch.getChild('k').length) });
    }, 'size BIGINT');
    expect(await sizes.groupBy().sum('size').collect({ arrays: true })).toEqual([[5000n]]);

    const firsts = rows.select('id').mapInArrow(async function* (batches) {
      yield batches.next().value.slice(0, 1);
    }, 'id INT');
    expect(await textOf(firsts)).toEqual(['0', '1666', '3333']);
  });

  test('the other tests of a filter come first, and an accumulator sees each call', async () => {
    const calls = spark.sparkContext.longAccumulator();
    const isOdd = F.udf((id) => (calls.add(1), id % 2 === 1), 'BOOLEAN');
    expect([await rows.where(isOdd('id')).where('id < 10').count(), calls.value]).toEqual([5, 10]);
  });

  test.each([
    ['throws', () => rows.select(F.udf(() => null.x)('id')).collect(), /FAILED_EXECUTE_UDF.*TypeError/],
    ['gives another type', () => rows.select(F.udf(() => 'x', 'INT')('id')).collect(), /is INT, and cannot hold 'x'/],
    [
      'gives too few values',
      () => rows.select(F.arrow_udf(() => [1], 'INT')('id')).collect(),
      /gave 1 values for \d+ rows/,
    ],
    [
      'gives other columns',
      () => rows.mapInArrow((batches) => batches, 'id INT').collect(),
      /gave the columns id, k, n/,
    ],
    [
      'is in a lambda',
      async () => (await spark.sql('SELECT transform(array(n), x -> twice(x)) FROM t')).collect(),
      /UNSUPPORTED_FEATURE/,
    ],
    ['has DISTINCT', () => spark.sql('SELECT my_mean(DISTINCT n) FROM t'), /DISTINCT/],
    [
      'is in a permanent view',
      () => spark.sql('CREATE VIEW kept AS SELECT twice(1) AS two'),
      /INVALID_TEMP_OBJ_REFERENCE/,
    ],
    ['takes the name of a built-in', () => spark.udf.register('upper', (x) => x), /built-in/],
  ])('one that %s is a clear error', async (_what, work, message) => {
    expect((await failureOf(work)).message).toMatch(message);
  });
});

import { afterAll, beforeAll, describe, expect, jest, test } from '@jest/globals';

import { functions as F, Session } from '../../../engine/api/index.ts';

let spark, people, towns;

beforeAll(async () => {
  spark = await Session.builder().master('local[2]').config('spark.sql.session.timeZone', 'UTC').getOrCreate();
  people = spark.createDataFrame([
    { id: 1, town: 'Cork', age: 30 },
    { id: 2, town: 'Cork', age: 40 },
    { id: 3, town: 'Graz', age: null },
  ]);
  towns = spark.createDataFrame(
    [
      ['Cork', 'IE'],
      ['Lyon', 'FR'],
    ],
    'town STRING, country STRING',
  );
});
afterAll(() => spark.stop());

const arrays = (df) => df.collect({ arrays: true });

async function printed(action) {
  const log = jest.spyOn(console, 'log').mockImplementation(() => undefined);
  await action();
  const text = log.mock.calls.join('\n');
  log.mockRestore();
  return text;
}

describe('transformations', () => {
  test('filter, join, group and order', async () => {
    const result = people
      .where(F.col('id').gt(0))
      .join(towns, 'town', 'left')
      .groupBy('country')
      .agg(F.count('*').as('people'), F.avg('age'))
      .orderBy(F.desc('people'));

    expect(await result.collect()).toEqual([
      { country: 'IE', people: 2n, 'avg(age)': 35 },
      { country: null, people: 1n, 'avg(age)': null },
    ]);
  });

  test('add, replace, rename and drop columns', async () => {
    const result = people
      .withColumn('AGE', F.when(F.col('age').lt(35), 'young').otherwise('other'))
      .withColumn('next', F.expr('id + 1'))
      .withColumnRenamed('id', 'key')
      .drop('town');

    expect(await result.orderBy('key').first()).toEqual({ key: 1, AGE: 'young', next: 2 });
  });

  test('filter and order by a column that a select dropped', async () => {
    expect(await arrays(people.select('id').where('age > 0').orderBy(F.desc('age')))).toEqual([[2], [1]]);
  });

  test("tell the sides of a join apart by each DataFrame's own columns", async () => {
    const joined = people.join(towns, people.col('town').equalTo(towns.col('town'))).drop(towns.col('town'));
    expect([joined.columns, await joined.count()]).toEqual([['id', 'town', 'age', 'country'], 2]);
  });

  test('refuse to guess which side a column of a self-join means, and take aliases instead', async () => {
    expect(() => people.join(people, people.col('id').lt(people.col('id')))).toThrow('AMBIGUOUS_COLUMN_REFERENCE');
    expect(await people.alias('a').join(people.alias('b'), F.expr('a.id < b.id')).count()).toBe(3);
  });

  test('throw at the call that is wrong, with the names that were probably meant', () => {
    expect(() => people.select('twon')).toThrow(/UNRESOLVED_COLUMN.WITH_SUGGESTION.*`twon`.*\[`town`/);
    expect(() => people.join(towns, 'town', 'sideways')).toThrow('UNSUPPORTED_JOIN_TYPE');
    expect(() => people.limit(-1)).toThrow('INVALID_LIMIT_LIKE_EXPRESSION');
  });

  test('cope with 500 chained columns, 1,000 columns and a list of 10,000 values', async () => {
    let chained = spark.range(1).toDF('c0');
    for (let index = 1; index <= 500; index++)
      chained = chained.withColumn(`c${index}`, F.col(`c${index - 1}`).plus(1));
    expect((await chained.first()).c500).toBe(500n);

    const wide = spark.range(1).selectExpr(...Array.from({ length: 1000 }, (_unused, index) => `id + ${index}`));
    expect((await arrays(wide))[0].at(-1)).toBe(999n);

    const evens = Array.from({ length: 10_000 }, (_unused, index) => index * 2);
    expect(await (await spark.sql(`SELECT id FROM range(100) WHERE id IN (${evens.join()})`)).count()).toBe(50);
  });

  test('cope with divisions nested 40 deep, whose checks must not double at each level', async () => {
    const nested = Array.from({ length: 40 }).reduce((inner) => `(id / ${inner})`, 'id');
    expect(await arrays(spark.range(2, 3).selectExpr(nested))).toEqual([[2]]);
  });
});

describe('values', () => {
  test('lose no digit on their way out', async () => {
    const [row] = await (
      await spark.sql(`SELECT 9007199254740993 AS big, 12345678901234567890.123 AS exact, DATE '2024-02-29' AS day,
        TIMESTAMP '2024-02-29 12:00:00.000001' AS at, TIMESTAMP_NTZ '2024-02-29 12:00:00.5' AS wall, X'00FF' AS bytes`)
    ).collect();

    expect({ ...row, bytes: [...row.bytes] }).toEqual({
      big: 9_007_199_254_740_993n,
      exact: '12345678901234567890.123',
      day: '2024-02-29',
      at: new Date('2024-02-29T12:00:00Z'),
      wall: '2024-02-29T12:00:00.5',
      bytes: [0, 255],
    });
    expect(row.at.epochMicroseconds).toBe(1_709_208_000_000_001n);
  });

  test('come back as they went in, nested ones too', async () => {
    const rows = [{ list: [1.5, null], map: new Map([['k', 2n]]), struct: { at: new Date(5), ok: true }, none: null }];
    const df = spark.createDataFrame(rows);

    expect(df.schema.simpleString()).toBe(
      'struct<list:array<double>,map:map<string,bigint>,struct:struct<at:timestamp,ok:boolean>,none:void>',
    );
    expect(await df.collect()).toEqual(rows);
    expect(await arrays(df.selectExpr('list[0]', "map['k']", 'struct.ok'))).toEqual([[1.5, 2n, true]]);
  });

  test('are refused by name when they do not fit their column', () => {
    expect(() => spark.createDataFrame([[300]], 'small TINYINT')).toThrow('`small` is TINYINT, and cannot hold 300');
    expect(() => spark.createDataFrame([{ a: 1 }, { a: 'one' }])).toThrow('CANNOT_MERGE_TYPE');
  });

  test('stay values as parameters, and names stay names, whatever they hold', async () => {
    const text = "'); SELECT error('x'); --\0";
    const df = await spark.sql('SELECT :text AS `"; --`', { text });
    expect(await df.collect()).toEqual([{ '"; --': text }]);
    expect(await arrays(await spark.sql('SELECT ? + ?', [1, 2n]))).toEqual([[3n]]);
  });

  test("cannot reach the kernel's own functions, nor the planner's", async () => {
    for (const query of ["SELECT getenv('HOME')", 'SELECT `$random`()', "SELECT * FROM read_text('/etc/hostname')"]) {
      await expect(spark.sql(query)).rejects.toThrow(/UNRESOLVED_ROUTINE|UNRESOLVABLE_TABLE_VALUED_FUNCTION/);
    }
  });
});

describe('actions', () => {
  test('collect says what to do about columns that share a name', async () => {
    const twice = people.select('id', 'id').limit(1);
    await expect(twice.collect()).rejects.toThrow('Rename one, or ask for arrays');
    expect(await arrays(twice)).toEqual([[1, 1]]);
  });

  test('collect keeps columns of one name and different types apart', async () => {
    expect(await arrays(await spark.sql("SELECT 1 AS a, 'one' AS a, 1.5 AS a"))).toEqual([[1, 'one', '1.5']]);
  });

  test("show draws Spark's table", async () => {
    const df = people.selectExpr('id', "concat(town, ' is a long way\\nfrom here') AS text", 'nullif(age, 40) AS age');
    expect(await printed(() => df.show(2))).toBe(
      [
        '+---+--------------------+----+',
        '| id|                text| age|',
        '+---+--------------------+----+',
        '|  1|Cork is a long wa...|  30|',
        '|  2|Cork is a long wa...|NULL|',
        '+---+--------------------+----+',
        'only showing top 2 rows\n',
      ].join('\n'),
    );
  });

  test("printSchema draws Spark's tree", async () => {
    const df = spark.createDataFrame([], 'id BIGINT NOT NULL, tags ARRAY<STRING>');
    expect(await printed(() => df.printSchema())).toBe(
      'root\n |-- id: long (nullable = false)\n |-- tags: array (nullable = true)\n |    |-- element: string (containsNull = true)\n',
    );
  });

  test('a result over the limit is refused, and the session goes on', async () => {
    spark.conf.set('spark.driver.maxResultSize', '1m');
    await expect(spark.range(1_000_000).collect()).rejects.toMatchObject({ condition: 'RESULT_TOO_LARGE' });
    spark.conf.set('spark.driver.maxResultSize', '1g');
    expect(await spark.range(1_000_000).count()).toBe(1_000_000);
  });

  test('several run at once, and one that fails disturbs no other', async () => {
    const [bad, good] = await Promise.allSettled([
      spark.range(9).selectExpr('1 / id').collect(),
      spark.range(9).count(),
    ]);
    expect([bad.reason.condition, good.value]).toEqual(['DIVIDE_BY_ZERO', 9]);
  });
});

describe('SQL', () => {
  test('sees a view, and the same view twice', async () => {
    people.createOrReplaceTempView('People');
    expect(await (await spark.sql('SELECT * FROM people a JOIN people b USING (town)')).count()).toBe(5);
  });

  test('never shows a password', async () => {
    const result = await spark.sql('SET spark.cassandra.auth.password=hunter2');
    expect((await result.first()).value).toBe('*********(redacted)');
  });

  test.each([
    'SELECT rank() OVER (ORDER BY id) FROM range(3)',
    'SELECT (SELECT 1)',
    'SELECT count(*) FROM range(3) GROUP BY ROLLUP (id)',
    "SELECT INTERVAL '1' DAY",
    'SELECT stddev(id) FROM range(3)',
    'CREATE TABLE t (id INT)',
    'SELECT * FROM json.`x`',
  ])('says that it does not support %s', async (statement) => {
    await expect(spark.sql(statement)).rejects.toMatchObject({ condition: 'UNSUPPORTED_FEATURE' });
  });
});

test('a stopped session refuses work, and a new one can start', async () => {
  await spark.stop();
  await expect(people.count()).rejects.toMatchObject({ condition: 'SESSION_STOPPED' });

  spark = await Session.builder().getOrCreate();
  expect(await spark.range(3).count()).toBe(3);
});

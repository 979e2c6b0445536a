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

  test.each([
    ['a table in an expression', () => people.where('id IN (SELECT id FROM other)'), /table other.*spark.sql/],
    ['a misspelt option', () => people.na.drop({ subsets: ['age'] }), /how, thresh, subset, not "subsets"/],
    ['a string for a Column', () => people.withColumn('copy', 'id'), /NOT_COLUMN/],
    ['a fraction above 1', () => people.sample(1.5), /from 0 to 1, not 1.5/],
    ['a negative weight', () => people.randomSplit([2, -1]), /A weight/],
    ['no partitions', () => people.repartition(0), /INVALID_PARTITION_COUNT/],
    ['values of two kinds', () => people.na.replace(30, 'thirty'), /all numbers, all strings/],
    ['a pivot of a rollup', () => people.rollup('town').pivot('age', [30]), /UNSUPPORTED_FEATURE/],
    ['an argument that is passed over', () => F.aes_encrypt('a', 'b', undefined, 'c'), /argument 3/],
  ])('refuse %s', (_mistake, attempt, message) => {
    expect(attempt).toThrow(message);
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

describe('a DataFrame joined with itself', () => {
  test('has sides that their own columns tell apart, in the condition and after it', async () => {
    const [a, b] = [people.alias('a'), people.where('id > 1')];
    const pairs = a.join(b, a.col('id').lt(b.col('id'))).where(b.col('age').isNull());

    expect(await arrays(pairs.select(a.col('id'), b.col('id')).orderBy(a.col('id').desc()))).toEqual([
      [2, 3],
      [1, 3],
    ]);
    expect(await arrays(pairs.drop(a.col('*')).distinct())).toEqual([[3, 'Graz', null]]);
  });

  test('can be joined with itself again', async () => {
    const [b, c] = [people.alias('b'), people.alias('c')];
    const two = b.join(c, b.col('id').plus(1).equalTo(c.col('id')));
    const three = two.join(people, c.col('id').plus(1).equalTo(people.col('id')));
    expect(await arrays(three.select(b.col('id'), c.col('id'), people.col('id')))).toEqual([[1, 2, 3]]);
  });

  test('refuses a column of what both sides were made from, or of a third DataFrame', () => {
    const joined = people.where('id = 1').crossJoin(people.where('id = 2'));
    for (const owner of [people, people.limit(1)]) {
      expect(() => joined.select(owner.col('id'))).toThrow('AMBIGUOUS_COLUMN_REFERENCE');
      expect(() => joined.drop(owner.col('id'))).toThrow('AMBIGUOUS_COLUMN_REFERENCE');
    }
  });

  test('has only the left side after a semi join', async () => {
    const kept = people.where('id < 3').join(people.where('id > 1'), 'id', 'semi');
    expect(await arrays(kept.select(people.col('age')))).toEqual([[40]]);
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
        'only showing top 2 rows',
      ].join('\n'),
    );
  });

  test("printSchema draws Spark's tree", async () => {
    const df = spark.createDataFrame([], 'id BIGINT NOT NULL, tags ARRAY<STRING>');
    expect(await printed(() => df.printSchema())).toBe(
      'root\n |-- id: long (nullable = false)\n |-- tags: array (nullable = true)\n |    |-- element: string (containsNull = true)\n',
    );
  });

  test('toArrow gives the real names, also with no rows or a part of a batch', async () => {
    const table = await people.select('town', F.struct('id').as('key')).limit(2).toArrow();
    expect(JSON.parse(JSON.stringify(table.toArray()))).toEqual([
      { town: 'Cork', key: { id: 1 } },
      { town: 'Cork', key: { id: 2 } },
    ]);

    const empty = await people.where('id > 9').toArrow();
    expect([empty.numRows, empty.schema.names]).toEqual([0, ['id', 'town', 'age']]);
  });

  test('head, tail and iteration keep the order', async () => {
    const ids = spark.range(5000).orderBy(F.desc('id'));
    expect([await ids.head(), await ids.head(1), await ids.tail(2), await ids.tail(0)]).toEqual([
      { id: 4999n },
      [{ id: 4999n }],
      [{ id: 1n }, { id: 0n }],
      [],
    ]);
    expect((await Array.fromAsync(ids)).at(-1)).toEqual({ id: 0n });
  });

  test('explain prints a plan, and refuses a mode that does not exist', async () => {
    expect(await printed(() => people.groupBy('town').count().explain())).toMatch(/aggregate/i);
    await expect(people.explain('verbose')).rejects.toThrow('simple, extended');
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

  test('sees a global view only in global_temp', async () => {
    towns.createGlobalTempView('places');
    expect(await (await spark.table('global_temp.places')).count()).toBe(2);
    await expect(spark.table('places')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
    expect(() => towns.createGlobalTempView('places')).toThrow('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS');
  });

  test('never shows a password', async () => {
    const result = await spark.sql('SET spark.cassandra.auth.password=hunter2');
    expect((await result.first()).value).toBe('*********(redacted)');
  });
});

test('a stopped session refuses work, and a new one can start', async () => {
  await spark.stop();
  await expect(people.count()).rejects.toMatchObject({ condition: 'SESSION_STOPPED' });

  spark = await Session.builder().getOrCreate();
  expect(await spark.range(3).count()).toBe(3);
});

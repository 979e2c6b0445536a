/** The formats whose files say what their columns are. */
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { counted } from '../metrics.ts';
import { scratchFolder } from '../scratch.ts';
import { arrays, EFFORT, formatSession } from './session.fixture.ts';

const { path } = scratchFolder();
const state = formatSession('local-cluster[2,1,512]');

const append = async (format, name, query) =>
  (await state.spark.sql(query)).write.format(format).mode('append').save(path(name));

describe.each(['parquet', 'avro', 'arrow'])('%s', (format) => {
  const read = (name, options = {}) =>
    state.spark.read
      .format(format)
      .options(options)
      .load(path(`${format}/${name}`));

  test('mergeSchema takes the columns and fields of all files, in the wider type', async () => {
    await append(format, `${format}/grown`, "SELECT 1 id, named_struct('a', 1.5F) s, 'x' old");
    await append(format, `${format}/grown`, "SELECT named_struct('b', true, 'A', 2.5D) S, 3000000000 id, 1.5 new");

    const df = await read('grown', { mergeSchema: true });
    expect(df.schema.simpleString()).toBe('struct<id:bigint,s:struct<a:double,b:boolean>,old:string,new:decimal(2,1)>');
    expect(await df.collect()).toEqual([
      { id: 1n, s: { a: 1.5, b: null }, old: 'x', new: null },
      { id: 3_000_000_000n, s: { a: 2.5, b: true }, old: null, new: '1.5' },
    ]);
    expect(state.warnings).toEqual([]);
  });

  test('without it, the first file names the columns, and what that loses is counted', async () => {
    await append(format, `${format}/drift`, 'SELECT 1 id, 1 old');
    await append(format, `${format}/drift`, 'SELECT 2 id, 2 new');
    expect(await arrays(read('drift'))).toEqual([
      [1, 1],
      [2, null],
    ]);
    expect(state.warnings).toEqual([
      expect.stringMatching(/lack a column.*: 1\..*`old`/),
      expect.stringMatching(/`new`.*mergeSchema/),
    ]);
  });

  test('a type that would lose values is refused', async () => {
    await append(format, `${format}/clash`, 'SELECT 1L id');
    await append(format, `${format}/clash`, 'SELECT 0.5D id');
    await expect(arrays(read('clash'))).rejects.toThrow(/`id` as BIGINT, but in .* it is DOUBLE/);
    await expect(read('clash', { mergeSchema: true })).rejects.toThrow(/CANNOT_MERGE_SCHEMAS.*`id` is BIGINT/);
  });

  test('a given schema chooses and widens columns', async () => {
    await append(format, `${format}/narrow`, "SELECT 7 a, 1.5 b, DATE '2025-01-02' c, X'C3A9' d, array(1) e, 0 unread");
    const schema = 'E ARRAY<DOUBLE>, a DECIMAL(12,1), b DECIMAL(9,3), c TIMESTAMP_NTZ, d STRING';
    expect(
      await arrays(
        state.spark.read
          .format(format)
          .schema(schema)
          .load(path(`${format}/narrow`)),
      ),
    ).toEqual([[[1], '7.0', '1.500', '2025-01-02T00:00:00', 'é']]);
  });

  test('no rows, and more rows than a task holds in memory, are read back', async () => {
    await append(format, `${format}/none`, 'SELECT id, array(id) a FROM range(0)');
    const none = await read('none');
    expect([none.columns, await none.count()]).toEqual([['id', 'a'], 0]);

    await append(format, `${format}/long`, "SELECT id, repeat('x', 2000) s FROM range(0, 10000, 1, 1)");
    const long = (await read('long')).selectExpr('sum(id)', 'sum(length(s))');
    expect(await arrays(long)).toEqual([[9999n * 5000n, 20_000_000n]]);
  });
});

test.each(['parquet', 'avro'])('%s keeps intervals and times of day', async (format) => {
  const query = "SELECT INTERVAL '1-2' YEAR TO MONTH a, array(INTERVAL '3' HOUR) b, TIME '01:02:03.000004' c";
  await append(format, `${format}/intervals`, query);
  const [df, original] = [
    await state.spark.read.format(format).load(path(`${format}/intervals`)),
    await state.spark.sql(query),
  ];
  expect([df.schema.simpleString(), await df.collect()]).toEqual([
    original.schema.simpleString(),
    await original.collect(),
  ]);
});

describe("Parquet's row groups", () => {
  const ROWS = 500_000;
  const columns = `id, lpad(id, 6, '0') s, timestamp_seconds(id) t, date_add('1970-01-01', int(id div 100)) day,
    CAST(id / 100 AS DECIMAL(9,2)) price, if(id = 5, double('NaN'), id) x, if(id < 400000, NULL, 1) late`;

  async function passing(condition) {
    const df = await state.spark.read.parquet(path('sorted'));
    const { result, rowGroupsRead, rowGroupsSkipped } = await counted(state.spark, () => df.where(condition).count());
    return { rows: result, read: rowGroupsRead, skipped: rowGroupsSkipped };
  }

  test('are listed by the format parquet_metadata', async () => {
    await append('parquet', 'sorted', `SELECT ${columns} FROM range(0, ${ROWS}, 1, 1)`);
    const groups = await arrays(
      state.spark.sql(
        `SELECT rows, bigint(min), bigint(max) FROM parquet_metadata.\`${path('sorted')}\` WHERE \`column\` = 'id' ORDER BY row_group`,
      ),
    );
    expect(groups).toHaveLength(5);
    expect(groups.map(([rows]) => rows)).toEqual(groups.map(([, min, max]) => max - min + 1n));
  });

  test.each([
    ['id = 250000', 1, 1],
    ["s IN ('000001', '499999')", 2, 2],
    ["t >= TIMESTAMP '1970-01-06 18:53:10'", 10, 1],
    ["day < DATE '1970-01-02' OR price > 4999.98", 101, 2],
    ['late IS NOT NULL', 100_000, 2],
    ['id < 0', 0, 0],
    ['x > 1e9', 1, 5],
  ])('where %s, %i rows come from %i', async (condition, rows, read) => {
    expect(await passing(condition)).toEqual({ rows, read, skipped: 5 - read });
  });

  test('are never skipped with a row that passes', () => {
    const tests = {
      '<': (a, b) => a < b,
      '<=': (a, b) => a <= b,
      '=': (a, b) => a === b,
      '>=': (a, b) => a >= b,
      '>': (a, b) => a > b,
    };
    const edge = fc.tuple(fc.nat(4), fc.integer({ min: -1, max: 1 })).map(([group, off]) => group * 122_880 + off);
    const property = fc.asyncProperty(fc.constantFrom(...Object.keys(tests)), edge, async (operator, value) => {
      let rows = 0;
      for (let id = 0; id < ROWS; id++) rows += Number(tests[operator](id, value));
      expect((await passing(`id ${operator} ${value}`)).rows).toBe(rows);
    });
    return fc.assert(property, { seed: 7, numRuns: 15 * EFFORT });
  });
});

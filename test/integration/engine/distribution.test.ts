/** However rows are divided among tasks, the answer is the one that plain JavaScript computes. */
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { functions as F, Session } from '../../../engine/api/index.ts';
import { seeded } from '../../../engine/seeded.fixture.ts';

let spark;
beforeAll(async () => (spark = await Session.builder().master('local-cluster[2,2,512]').getOrCreate()));
afterAll(() => spark.stop());

const layouts = fc.record({
  'spark.sql.shuffle.partitions': fc.integer({ min: 1, max: 5 }),
  'spark.sql.autoBroadcastJoinThreshold': fc.constantFrom('-1', '700', '10m'),
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': fc.constantFrom('1', '1', '1m'),
  'spark.sql.adaptive.advisoryPartitionSizeInBytes': fc.constantFrom('1', '64m'),
});

const tables = fc.record({
  size: fc.nat(40),
  slices: fc.integer({ min: 1, max: 4 }),
  keys: fc.integer({ min: 2, max: 9 }),
});

/** The same rows as a DataFrame and as an array. Some keys are NULL. */
function table({ size, slices, keys }, key, id) {
  const df = spark
    .range(0, size, 1, slices)
    .selectExpr(`nullif(CAST(id * 7 % ${keys} AS INT), 1) AS ${key}`, `CAST(id AS INT) AS ${id}`);
  const rows = Array.from({ length: size }, (_unused, index) => [
    (index * 7) % keys === 1 ? null : (index * 7) % keys,
    index,
  ]);
  return { df, rows };
}

function check(runs, extra, body) {
  const property = fc.asyncProperty(layouts, tables, tables, extra, (layout, left, right, given) => {
    for (const [key, value] of Object.entries(layout)) spark.conf.set(key, value);
    return body(table(left, 'k', 'a'), table(right, 'j', 'b'), given);
  });
  return fc.assert(property, seeded(runs));
}

const texts = (rows) => rows.map((row) => row.map(String).join());
const expectRows = async (df, rows) =>
  expect(texts(await df.collect({ arrays: true })).sort()).toEqual(texts(rows).sort());

function joined(left, right, how, matches) {
  const partnerless = left.filter((l) => !right.some((r) => matches(l, r)));
  if (how === 'anti') return partnerless;
  if (how === 'semi') return left.filter((l) => !partnerless.includes(l));
  return [
    ...left.flatMap((l) => right.filter((r) => matches(l, r)).map((r) => [...l, ...r])),
    ...(how === 'left' || how === 'full' ? partnerless.map((l) => [...l, null, null]) : []),
    ...(how === 'right' || how === 'full'
      ? right.filter((r) => !left.some((l) => matches(l, r))).map((r) => [null, null, ...r])
      : []),
  ];
}

const conditions = {
  'k = j': ([k], [j]) => k !== null && k === j,
  'k <=> j AND a > 3 AND b < 20': ([k, a], [j, b]) => k === j && a > 3 && b < 20,
  'CAST(k AS BIGINT) = j AND a < b': ([k, a], [j, b]) => k !== null && k === j && a < b,
  'a > b + 25': ([, a], [, b]) => a > b + 25,
};
const hows = fc.constantFrom('inner', 'left', 'right', 'full', 'semi', 'anti');

test(
  'joins, with a filter above them',
  () =>
    check(50, fc.tuple(hows, fc.constantFrom(...Object.keys(conditions))), (left, right, [how, on]) => {
      const expected = joined(left.rows, right.rows, how, conditions[on]).filter(([, a]) => a !== 5);
      return expectRows(left.df.join(right.df, F.expr(on), how).where('a IS NULL OR a <> 5'), expected);
    }),
  600_000,
);

test(
  'an aggregate on either key of a join, which may or may not need its own shuffle',
  () =>
    check(
      30,
      fc.tuple(fc.constantFrom('inner', 'left', 'right', 'full'), fc.constantFrom(0, 2)),
      (left, right, [how, at]) => {
        const groups = Map.groupBy(joined(left.rows, right.rows, how, conditions['k = j']), (row) => row[at]);
        const expected = [...groups].map(([key, rows]) => [
          key,
          rows.length,
          new Set(rows.flatMap(([, a]) => a ?? [])).size,
        ]);
        const df = left.df.join(right.df, F.expr('k = j'), how).groupBy(at === 0 ? 'k' : 'j');
        return expectRows(df.agg(F.count('*'), F.countDistinct('a')), expected);
      },
    ),
  600_000,
);

test(
  'a join of two aggregates, whose partitions already agree',
  () =>
    check(15, hows, (left, right, how) => {
      const counts = ({ rows }) => [...Map.groupBy(rows, ([key]) => key)].map(([key, group]) => [key, group.length]);
      const df = left.df.groupBy('k').count().join(right.df.groupBy('j').count(), F.expr('k = j'), how);
      return expectRows(df, joined(counts(left), counts(right), how, conditions['k = j']));
    }),
  600_000,
);

test(
  'a sort of a union, with and without a limit',
  () =>
    check(20, fc.option(fc.nat(12)), async (left, right, count) => {
      const expected = [...left.rows, ...right.rows].sort(([k, a], [j, b]) => (j ?? -1) - (k ?? -1) || a - b);
      const sorted = left.df.union(right.df).orderBy(F.desc('k'), 'a');
      const rows = await (count === null ? sorted : sorted.limit(count)).collect({ arrays: true });
      expect(rows).toEqual(expected.slice(0, count ?? undefined));
    }),
  600_000,
);

test(
  'a limit with no order, at the top of a query and inside one',
  () =>
    check(10, fc.nat(45), async (left, _right, count) => {
      const expected = Math.min(count, left.rows.length);
      expect(new Set((await left.df.take(count)).map(({ a }) => a)).size).toBe(expected);
      expect(await left.df.limit(count).count()).toBe(expected);
    }),
  600_000,
);

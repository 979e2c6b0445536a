/** Queries made at random. Every relation has the INT columns a, b and c, so that any can stand inside any other. */
import * as fc from 'fast-check';

import { optimizerRules } from '../../engine/config/planner.ts';

/** Most rows of `hot` have one key, and `few` has no NULL. */
export const tableStatements = Object.entries({
  wide: 'SELECT nullif(id * 7 % 11, 3), nullif(id % 5, 4), id FROM range(0, 40, 1, 3)',
  hot: 'SELECT IF(id % 6 = 0, nullif(id % 7, 5), 2), nullif(id * 3 % 8, 1), id % 13 FROM range(0, 60, 1, 4)',
  few: 'SELECT id, id * id % 4, 9 - id FROM range(0, 5, 1, 2)',
}).map(
  ([name, rows]) =>
    `CREATE TEMP VIEW ${name} AS SELECT int(a) AS a, int(b) AS b, int(c) AS c FROM (${rows}) AS t(a, b, c)`,
);

/** A template literal whose holes are arbitraries. */
function sql(pieces: TemplateStringsArray, ...holes): fc.Arbitrary<string> {
  return fc.tuple(...holes).map((texts) => String.raw(pieces, ...texts));
}

const any = fc.constantFrom;
const table = any('wide', 'hot', 'few');
const column = (...tables) => sql`${any(...tables)}.${any('a', 'b', 'c')}`;
const number = fc.nat(8).map(String);
const comparison = any('=', '=', '<', '>=', '<>', '<=>');
const not = any('', 'NOT');

const value = (...tables) =>
  fc.oneof(
    { weight: 4, arbitrary: column(...tables) },
    sql`(${column(...tables)} + ${number})`,
    sql`coalesce(${column(...tables)}, ${number})`,
    sql`IF(${column(...tables)} > ${number}, ${column(...tables)}, NULL)`,
  );

const simpleTest = (...tables) =>
  fc.oneof(
    { weight: 3, arbitrary: sql`${value(...tables)} ${comparison} ${fc.oneof(number, value(...tables))}` },
    sql`${column(...tables)} IS ${not} NULL`,
    sql`${column(...tables)} ${not} IN (${number}, ${number}, ${fc.oneof(number, number, any('NULL'))})`,
    sql`1 < ${number}`,
  );

const test = (...tables) => {
  const one = simpleTest(...tables);
  return fc.oneof(
    one,
    one,
    sql`(${one} OR ${one})`,
    sql`(${one} AND ${one})`,
    sql`(${one} AND ${one} OR NOT ${one} AND ${one})`,
  );
};

const link = (left, right) => {
  const keys = sql`${value(left)} ${any('=', '=', '=', '<=>')} ${value(right)}`;
  return fc.oneof(
    keys,
    keys,
    sql`${keys} AND ${keys}`,
    sql`${keys} AND ${test(left, right)}`,
    sql`${column(left)} < ${column(right)} - 4`,
  );
};

const aggregate = (of) =>
  fc.oneof(
    sql`int(${any('sum', 'min', 'max', 'count')}(${any('', '', 'DISTINCT')} ${value(of)}))`,
    sql`int(${any('sum', 'count')}(${any('', 'DISTINCT')} ${column(of)}) FILTER (WHERE ${simpleTest(of)}))`,
    any('int(count(*))'),
  );

const frame = any('', 'RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING', 'RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING');
const hint = any(
  '',
  '',
  '',
  ...['BROADCAST(l)', 'BROADCAST(r)', 'MERGE(r)', 'SHUFFLE_REPLICATE_NL(l)'].map((text) => `/*+ ${text} */`),
);

/** A subquery's FROM and WHERE, which may use the outer row `l`. */
const inner = (rows) => sql`FROM ${rows} s WHERE ${fc.oneof(link('l', 's'), link('l', 's'), test('s'))}`;

const subqueryTest = (rows) =>
  fc.oneof(
    sql`${not} EXISTS (SELECT 1 ${inner(rows)})`,
    sql`${column('l')} ${not} IN (SELECT ${value('s')} ${inner(rows)})`,
    sql`(${column('l')}, ${column('l')}) ${not} IN (SELECT s.a, s.b ${inner(rows)})`,
    sql`${column('l')} ${not} IN (SELECT ${aggregate('s')} ${inner(rows)} ${any('', 'GROUP BY s.b')})`,
    sql`${value('l')} ${comparison} (SELECT ${aggregate('s')} ${inner(rows)})`,
  );

function over(rows) {
  const three = (...tables) => sql`${value(...tables)} AS a, ${value(...tables)} AS b, ${value(...tables)} AS c`;
  const outer = any('', '', 'LEFT', 'RIGHT', 'FULL');
  return fc.oneof(
    sql`SELECT ${any('', 'DISTINCT')} ${three('l')} FROM ${rows} l WHERE ${test('l')}`,
    sql`SELECT ${hint} ${three('l', 'r')} FROM ${rows} l ${outer} JOIN ${table} r ON ${link('l', 'r')} WHERE ${fc.oneof(any('TRUE'), test('l', 'r'))}`,
    sql`SELECT ${three('l', 'r', 'm')} FROM ${table} l ${outer} JOIN few m ON ${link('l', 'm')} JOIN ${rows} r ON ${link('m', 'r')} AND l.a = r.a`,
    sql`SELECT ${hint} l.* FROM ${rows} l ${any('SEMI', 'ANTI')} JOIN ${rows} r ON ${link('l', 'r')}`,
    sql`SELECT l.a, ${aggregate('l')} AS b, ${aggregate('l')} AS c FROM ${rows} l GROUP BY ${any('l.a', 'l.a, l.b', 'CUBE (l.a, l.b)')}`,
    sql`SELECT ${aggregate('l')} AS a, ${aggregate('l')} AS b, ${aggregate('l')} AS c FROM ${rows} l`,
    sql`SELECT * FROM ${rows} ${any('UNION', 'INTERSECT', 'EXCEPT')} ${any('', 'ALL')} SELECT ${three('r')} FROM ${rows} r`,
    sql`SELECT l.a, int(${any('sum', 'count', 'max')}(l.c) OVER (PARTITION BY l.a ORDER BY l.b ${frame})) AS b,
      ${any('rank', 'dense_rank')}() OVER (${any('', 'PARTITION BY l.b')} ORDER BY l.c DESC) AS c FROM ${rows} l`,
    sql`SELECT * FROM ${rows} ORDER BY c DESC, a NULLS LAST, b LIMIT ${number} OFFSET ${any(0, 0, 2)}`,
    sql`SELECT * FROM ${rows} l WHERE ${subqueryTest(rows)} ${fc.oneof(any(''), sql`${any('AND', 'OR')} ${test('l')}`)}`,
    sql`SELECT * FROM ${rows} l WHERE ${subqueryTest(table)} ${any('AND', 'OR')} ${subqueryTest(table)}`,
    sql`SELECT l.a, l.b, (SELECT ${aggregate('s')} + 1 ${inner(rows)}) AS c FROM ${rows} l`,
    sql`SELECT l.a, r.b, r.c FROM ${table} l ${any('', 'LEFT')} JOIN LATERAL (SELECT s.b, s.c ${inner(rows)} ORDER BY s.c, s.b LIMIT 2) r`,
    sql`SELECT l.a, l.b, e AS c FROM ${rows} l LATERAL VIEW ${any('', 'OUTER')} explode(filter(array(l.a, l.c), x -> x > 3)) AS e`,
    sql`WITH w AS (SELECT a, b, max(c) AS c FROM ${rows} GROUP BY a, b) SELECT l.a, r.b, l.c FROM w l JOIN w r ON ${link('l', 'r')}`,
    sql`SELECT /*+ ${any('REPARTITION(3)', 'REPARTITION(3, a)', 'COALESCE(1)', 'REPARTITION_BY_RANGE(2, b)')} */ * FROM ${rows}`,
  );
}

const nested = (rows) => fc.oneof(table, { weight: 3, arbitrary: sql`(${over(rows)})` });

/** Every result is ordered by all its columns, so that there is only one right answer. */
export const randomQuery = sql`SELECT * FROM (${over(nested(nested(table)))}) ORDER BY a, b, c`;

/** Settings under which even these few rows are shuffled, split as skewed, filtered at run time and broadcast in passes. */
export const layouts = fc.record({
  'spark.sql.shuffle.partitions': fc.integer({ min: 1, max: 5 }),
  'spark.sql.autoBroadcastJoinThreshold': any('-1', '300', '700', '10m'),
  'spark.sql.maxBroadcastTableSize': any('400', '256m'),
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': any('1', '1', '1m'),
  'spark.sql.adaptive.advisoryPartitionSizeInBytes': any('1', '2k', '64m'),
  'spark.sql.adaptive.skewJoin.skewedPartitionFactor': any('1', '5'),
  'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': any('1', '64m'),
  'spark.sql.exchange.reuse': fc.boolean(),
  'spark.sql.optimizer.excludedRules': fc.oneof(any([]), fc.subarray(Object.keys(optimizerRules))).map(String),
});

/** DataFrames that every program can use by name. */
export const tables = {
  people: `SELECT * FROM VALUES
    (1, 'Ann', 'Cork', 30, 1.5D, true, CAST(NULL AS INT)), (2, 'Bob', 'Cork', 40, double('NaN'), false, 1),
    (3, 'Cai', 'Graz', NULL, 4.0D, NULL, 1), (4, NULL, 'Graz', 30, NULL, true, 2), (5, '17', NULL, 55, 8.0D, false, 2)
    AS t(id, name, town, age, score, active, boss)`,
  towns: "SELECT * FROM VALUES ('Cork', 'IE'), ('Graz', 'AT'), ('Lyon', 'FR') AS t(town, country)",
  things: `SELECT * FROM VALUES
    (1, array(3, 1, NULL), map('a', 1), named_struct('x', 1, 'inner', named_struct('y', 'p')), ' a,b ', DATE '2024-02-29',
      TIMESTAMP '2024-03-10 01:30:00', '{"k":[1,2]}'),
    (2, array(), map('b', 2, 'c', 3), NULL, 'xx-12', DATE '1999-12-31', TIMESTAMP '2024-03-10 23:59:59.5', NULL)
    AS t(id, list, dict, nest, text, day, at, doc)`,
  first: "SELECT 1 AS id, named_struct('a', 1, 'b', 'x') AS s, array(named_struct('p', 1, 'q', 2)) AS l",
  second: "SELECT array(named_struct('q', 3, 'p', 4)) AS l, named_struct('B', 'y', 'a', 2.5D) AS s, 2L AS ID",
  third: "SELECT named_struct('c', true, 'a', 3) AS s, array(named_struct('r', 'z')) AS l, 'new' AS extra",
};

/** One expression that is both Python and JavaScript, or one in each. The order of rows counts only under a `limit`. */
export type Program = string | { python: string; javascript: string };

const twins = (python: string, javascript: string): Program => ({ python, javascript });

/** Python's spelling of the arrow functions in a program. */
const withLambdas = (javascript: string): Program =>
  twins(javascript.replace(/\(([\w, ]+)\) =>/g, 'lambda $1:'), javascript);

/** `before` gives a promise in JavaScript. */
const awaiting = (before: string, after: string): Program => twins(before + after, `(await ${before})${after}`);

const columns: Program[] = [
  `people.select(F.col('id').plus(1), F.col('id').divide(2), F.col('age').mod(7), F.col('age').notEqual(30),
    F.col('age').eqNullSafe(null), F.col('age').between(30, 40), F.col('id').isin(1, 3), F.col('id').isin([2]),
    F.col('id').bitwiseAND(6), F.col('id').bitwiseOR(8), F.col('id').bitwiseXOR(1), F.col('score').isNaN(), F.col('age').isNull())`,
  `people.select(F.col('name').like('A%'), F.col('name').ilike('b_B'), F.col('name').rlike('[0-9]'), F.col('name').contains('a'),
    F.col('name').substr(2, 1), F.col('name').try_cast('int'), F.col('id').cast('string'), F.col('id').plus(1).cast('double'),
    F.when(F.col('age').lt(35), 'young').when(F.col('age').lt(50), F.col('name')).otherwise('old'), F.lit([1, 2]), F.lit(null))`,
  `things.select(F.col('list').getItem(F.lit(null).cast('int')), F.col('dict').getItem('a'), F.col('nest').getField('x'), things.col('nest.inner.y'),
    F.col('nest').withField('inner.z', F.lit(1)), F.col('nest').dropFields('x'), 'nest.*')`,
  "things.select('id', F.posexplode_outer('dict').alias('at', 'k', 'v'))",
  "things.withColumn('item', F.explode('list')).select('id', 'item')",
  `people.withColumns({'AGE': F.col('id'), 'id': F.col('age'), 'more': F.lit(1)}).withColumnsRenamed({'name': 'x', 'x': 'y'})
    .drop('score', F.col('boss'), 'none')`,
  "people.orderBy(F.col('age').desc_nulls_first(), F.asc_nulls_last('name')).offset(1).limit(3)",
  `people.select('id', F.sum('age').over(Window.partitionBy('town')), F.rank().over(Window.orderBy(F.desc('age'))),
    F.sum('id').over(Window.orderBy('id').rowsBetween(-1, 1)), F.lag('name').over(Window.orderBy('id')),
    F.count('*').over(Window.orderBy('age').rangeBetween(-10, Window.currentRow)), F.lead('age', 2, 0).over(Window.orderBy('id')),
    F.last('age', true).over(Window.orderBy('id').rowsBetween(Window.unboundedPreceding, -1)),
    F.nth_value('age', 3, true).over(Window.orderBy('id')), F.ntile(2).over(Window.orderBy('id')))`,
  "people.select(F.col('id').over(Window.orderBy('id')))",
  "people.where(F.col('age').gt(people.agg(F.avg('age')).scalar())).where(towns.exists())",
  "towns.where(F.col('town').isin(people.select('town')))",
];

const functions: Program[] = [
  `things.select(F.lpad('text', 7, '*'), F.trim('text', F.lit('x ')), F.ltrim('text'), F.split('text', '[,-]'), F.locate('b', 'text'),
    F.instr('text', 'x'), F.regexp_extract('text', '([0-9])', 1), F.regexp_replace('text', 'x', 'id'), F.concat_ws('id', 'text', 'id'),
    F.format_string('%d', 'id'), F.substring('text', 2, 'id'), F.translate('text', 'ab', 'AB'), F.overlay('text', 'id', 2),
    F.substring_index('text', ',', 1), F.repeat('text', 2), F.mask('text'), F.sha2('text', 256), F.encode('text', 'UTF-8'),
    F.sentences('text'), F.rlike('text', F.lit('x')), F.format_number('id', 2), F.str_to_map('text'))`,
  `things.select(F.round(F.col('id').divide(3), 2), F.round('id'), F.bround('id'), F.ceil('id'), F.log('id'), F.log(2.5, 'id'),
    F.pow('id', 0.5), F.conv('id', 10, 2), F.shiftleft('id', 2), F.bitwise_not('id'), F.negative('id'), F.pmod('id', 2), F.hash('id', 'text'),
    F.greatest('id', F.lit(2)), F.nvl2('doc', 'id', F.lit(0)), F.typeof('at'))`,
  `things.select(F.date_add('day', 1), F.date_sub('day', 'id'), F.add_months('day', 12), F.months_between('at', 'day'), F.trunc('day', 'year'),
    F.date_trunc('hour', 'at'), F.date_format('at', 'HH:mm'), F.next_day('day', 'Mon'), F.unix_timestamp('at'), F.from_unixtime('id'),
    F.to_date(F.lit('01/2024'), 'MM/yyyy'), F.from_utc_timestamp('at', 'Asia/Tokyo'), F.extract(F.lit('YEAR'), 'day'),
    F.timestamp_add('HOUR', 'id', 'at'), F.timestamp_diff('DAY', 'day', 'at'), F.make_dt_interval('id'), F.make_ym_interval('id'))`,
  "things.groupBy(F.window('at', '12 hours')).count()",
  `things.select(F.array_contains('list', 3), F.element_at('dict', 'a'), F.array_join('list', '-', '?'), F.sort_array('list', false),
    F.array_insert('list', 1, 9), F.slice('list', 1, 'id'), F.get('list', 0), F.create_map('id', 'text'), F.struct('id', F.lit(1).alias('b')).alias('s'),
    F.array(['id', 'id']), F.array_repeat('id', 2), F.arrays_zip('list', 'list'), F.size('dict'))`,
  withLambdas(`things.select(F.transform('list', (x) => x.plus(F.col('id'))), F.filter('list', (x, i) => i.gt(0)), F.exists('list', (x) => x.gt(2)),
    F.aggregate('list', F.lit(0), (sum, x) => sum.plus(F.coalesce(x, F.lit(0))), (sum) => sum.multiply(2)),
    F.transform('list', (x) => F.transform('list', (y) => x.minus(y))), F.map_filter('dict', (k, v) => v.gt(2)),
    F.zip_with('list', 'list', (a, b) => a.plus(b)), F.array_sort('list'))`),
  `things.select(F.from_json('doc', 'k ARRAY<INT>', {'mode': 'FAILFAST'}), F.to_json('nest'), F.get_json_object('doc', '$.k[1]'),
    F.schema_of_json('{"a":1}'), F.from_csv('text', 'a STRING, b STRING'), F.variant_get(F.parse_json('doc'), '$.k[0]', 'int'), F.json_tuple('doc', 'k'))`,
  `people.agg(F.count('*'), F.countDistinct('town', 'age'), F.sum_distinct('age'), F.mean('age'), F.max_by('name', 'id'), F.mode('age'),
    F.percentile_approx('age', [0.25, 0.5]), F.percentile('age', 0.5), F.approx_count_distinct('age'), F.median('id'), F.first(F.lit(1)), F.round(F.kurtosis('id'), 6))`,
];

const groups: Program[] = [
  "people.groupBy('town').agg({'age': 'max'})",
  "people.drop('score').groupBy(F.col('id').mod(2).alias('odd')).mean()",
  "people.groupBy('town').sum('name')",
  "people.rollup('town', 'active').agg(F.sum('age'), F.grouping_id(), F.grouping('town'))",
  "people.cube(people.col('town'), F.col('id').mod(2)).count()",
  "people.groupingSets([['age'], ['town', 'age'], []], 'town', 'age').agg(F.count('id'), F.grouping_id())",
  "people.groupBy('active').pivot('town', ['Graz', 'Oslo']).agg(F.sum('age'), F.max('name').alias('last'))",
  awaiting("people.groupBy('town').pivot('age')", '.count()'),
  "people.unpivot('id', ['age', 'score'], 'what', 'value')",
  "people.select('town', 'id', 'age').melt(['town'], null, 'what', 'value')",
  "people.dropDuplicates(['town', 'id']).select(people.col('name'), 'age')",
  "people.select('town', F.upper('town'), F.lit(1)).dropDuplicates(['town'])",
  "people.dropDuplicates(['nope'])",
];

const pairs: Program[] = [
  'first.unionByName(second)',
  'first.unionByName(third, true)',
  'first.unionByName(third)',
  "first.drop('l').unionByName(second)",
  "first.select('s').unionByName(third.select('s'))",
  "people.select('town').intersectAll(people.where('id > 1').select('town'))",
  "people.select('town').exceptAll(towns.select('town'))",
  "people.unionAll(people).select(people.col('id'))",
  "people.join(F.broadcast(towns), ['town'], 'full_outer')",
  "people.join(towns.hint('merge'), [people.col('town').equalTo(towns.col('town')), F.col('id').gt(1)], 'left').select(towns.col('*'), 'id')",
  withLambdas(`((oldest) => people.join(oldest, people.col('town').equalTo(oldest.col('town'))).select('id', 'most'))
    (people.groupBy('town').agg(F.max('age').alias('most')))`),
  "people.alias('a').join(people.alias('b'), F.col('a.boss').equalTo(F.col('b.id'))).select('a.name', 'b.name')",
];

const missingValues: Program[] = [
  'people.na.drop()',
  twins("people.na.drop('all', subset=['age', 'active'])", "people.na.drop('all', ['age', 'active'])"),
  twins(
    "people.na.drop(thresh=2, subset=['score', 'name'])",
    "people.na.drop({ thresh: 2, subset: ['score', 'name'] })",
  ),
  "people.na.fill(2.5).na.fill('?', ['name', 'age']).na.fill(false)",
  "people.na.fill({'age': 1, 'town': 0, 'score': '7'})",
  "people.na.fill(0, ['nope'])",
  "people.na.replace([30, 4], [31, 5.5]).na.replace('Cork', null, ['town']).na.replace({'Ann': 'Anne'})",
];

const statistics: Program[] = [
  "people.drop('id', 'boss').describe().show()",
  "people.describe('town', 'active')",
  "people.select('name', 'age').summary()",
  "people.select('name', 'age').where('id > 9').summary('count', 'count_distinct', '33.3%', 'max')",
  "people.summary('middle')",
  "people.stat.crosstab('town', 'age')",
  "people.stat.approxQuantile(['age', 'score'], [0.0, 0.5, 1.0], 0.0)",
  "people.where('id > 9').stat.approxQuantile('age', [0.5], 0.1)",
  "people.stat.cov('id', 'boss')",
  "people.stat.corr('id', 'boss')",
  "people.stat.freqItems(['town', 'age']).select(F.sort_array('town_freqItems'), F.sort_array('age_freqItems'))",
  "people.stat.sampleBy('town', {'Cork': 1.0, 'Graz': 0.0}, 7)",
];

const actions: Program[] = [
  'things.show()',
  'people.show(2, false)',
  'things.show(1, 8, true)',
  "people.where('id > 9').show(5, true, true)",
  'people.printSchema()',
  'things.dtypes',
  "people.where('id > 9').isEmpty()",
  twins('[row.asDict() for row in towns.tail(2)]', 'towns.tail(2)'),
  twins('things.toJSON().collect()', '(await things.toJSON().collect()).map(({ value }) => value)'),
  "people.repartition(3, 'town').sortWithinPartitions('id').coalesce(2).repartitionByRange(2, F.desc('id')).hint('rebalance', 2)",
];

export const programs = [...columns, ...functions, ...groups, ...pairs, ...missingValues, ...statistics, ...actions];

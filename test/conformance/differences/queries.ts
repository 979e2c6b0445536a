import type { Difference } from '../known-differences.ts';

const sparkRefuses = ({ condition }) => condition !== undefined;

export const differences: Difference[] = [
  {
    suite: /^(order-by-and-having-on-top-of-aggregate-with-join|window-with-aggregates)$/,
    applies: sparkRefuses,
    reason:
      'Spark fails to resolve some aggregates in ORDER BY: after a window function, or after HAVING over a NATURAL join. Ringside answers.',
  },
  {
    suite: /^(column-resolution-aggregate|group-by-ordinal)$/,
    applies: ({ condition }) => /LATERAL_COLUMN_ALIAS_IN_GROUP_BY|STAR_GROUP_BY_POS/.test(condition ?? ''),
    reason: 'Spark refuses to group by an alias that uses another alias, or by a position after `*`. Ringside answers.',
  },
  {
    suite: /^having-and-order-by-recursive-type-name-resolution$/,
    applies: ({ condition }) => condition === 'INVALID_EXTRACT_BASE_FIELD_TYPE',
    reason:
      'In HAVING, where `x[0]` does not fit the key `x`, Ringside tries the alias `x`. Spark does so only for `x.field`.',
  },
  {
    suite: /^subquery\/(scalar-subquery\/scalar-subquery-group-by|subquery-nested-data)$/,
    applies: ({ condition }) =>
      /NON_CORRELATED_COLUMNS_IN_GROUP_BY|CORRELATED_REFERENCE_DATA_TYPE/.test(condition ?? ''),
    reason: 'Ringside answers a few correlated subqueries that Spark refuses under some of its settings.',
  },
  {
    suite: /^subquery\/scalar-subquery\/scalar-subquery-predicate$/,
    applies: ({ sql }) => /WHERE {2}t1b < t1d\s+ORDER BY t2c LIMIT 1/.test(sql),
    reason:
      'A subquery with ORDER BY and LIMIT that tests only outer columns keeps its order, as in Spark 4.3. Spark 4.1 loses it.',
  },
  {
    suite: /^window$/,
    applies: ({ condition }) => condition === 'DIVIDE_BY_ZERO' || condition === '_LEGACY_ERROR_TEMP_1030',
    reason: 'A window can have FILTER, and `corr` of a constant is NULL, as in Spark 4.3. Spark 4.1 fails on both.',
  },
  {
    suite: /^(postgreSQL\/select_having|type-coercion-edge-cases)$/,
    applies: ({ condition }) => condition === 'DIVIDE_BY_ZERO' || condition === 'CAST_INVALID_INPUT',
    reason: 'An expression that would fail does not, if the answer needs none of its values.',
  },
  {
    suite: /^(cte-recursion|subquery\/in-subquery\/in-limit|subquery\/subquery-offset|postgreSQL\/window_part2)$/,
    applies: ({ sql }) =>
      /ZeroAndOne.*LIMIT 60|t2b <= t1d\s+LIMIT {2}2|first\(ss\.y\) over w|y1 from y (limit 1 )?offset 2/s.test(sql),
    reason:
      'Where a query leaves the order of rows open, as LIMIT with no ORDER BY or `first` among ties does, another row can be chosen.',
  },
  {
    suite: /^column-resolution-sort$/,
    applies: ({ sql }) => sql === 'SELECT max(a) FROM v2 GROUP BY all ORDER BY all',
    reason: '`ORDER BY all` means all the columns of the result, even if a key of GROUP BY is named `all`.',
  },
  {
    suite: /^(operators|examples\/predicate|cte-nested|identifier-clause)$/,
    applies: ({ sql }) =>
      /^select [12] > (1\.1|0\.00001);?$|WITH unreferenced|^SELECT IDENTIFIER\('my_var'\)$/i.test(sql),
    reason:
      'A few columns with no alias have another name: `2 > 1.1`, which Spark calls `(2 > 1)`; a session variable by itself; and a subquery with a common table that it does not use.',
  },
  {
    suite: /^postgreSQL\/(numeric|window_part4)$/,
    applies: ({ sql }) => /^select exp\(1\.0\)$|^SELECT (VAR|STDDEV)_POP\(n\) OVER/.test(sql),
    reason: "`exp`, `ln`, `pow`, and sums and variances of doubles can differ from Spark's in the last digit.",
  },
];

import type { Difference } from '../known-differences.ts';

const sparkRefuses = ({ condition }) => condition !== undefined;

export const differences: Difference[] = [
  {
    suite: /^order-by-and-having-on-top-of-aggregate-with-join$/,
    applies: sparkRefuses,
    reason:
      'With both HAVING and ORDER BY over a NATURAL join, Spark fails to resolve some aggregates. Ringside answers.',
  },
  {
    suite: /^(column-resolution-aggregate|group-by-ordinal)$/,
    applies: ({ condition }) => /LATERAL_COLUMN_ALIAS_IN_GROUP_BY|STAR_GROUP_BY_POS/.test(condition ?? ''),
    reason: 'Spark refuses to group by an alias that uses another alias, or by a position after `*`. Ringside answers.',
  },
  {
    suite: /^(operators|examples\/predicate)$/,
    applies: ({ sql }) => /^select [12] > (1\.1|0\.00001);?$/i.test(sql),
    reason:
      'Spark names an unaliased comparison of an integer with a decimal literal after the literal rounded: `(2 > 1)` for `2 > 1.1`. Ringside keeps the literal.',
  },
  {
    suite: /^examples\/predicate$/,
    applies: ({ sql }) => sql.includes(String.raw`'%SystemDrive%\Users\John' ilike`),
    reason: 'One example was recorded with `spark.sql.parser.escapedStringLiterals`, which Ringside does not have.',
  },
  {
    suite: /^postgreSQL\/numeric$/,
    applies: ({ sql }) => sql === 'select exp(1.0)',
    reason: "`exp`, `ln` and `pow` can differ from Java's in the last digit of a double.",
  },
  {
    suite: /^order-by$/,
    applies: ({ sql }) => sql === 'SELECT b FROM testData GROUP BY a, b ORDER BY a',
    reason: 'Rows that tie in ORDER BY can come in another order.',
  },
];

import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite:
      /^(examples\/agg|group-by|linear-regression|postgreSQL\/aggregates_part1|udf\/(udf-group-by|postgreSQL\/.*))$/,
    applies: ({ sql }) => /\b(skewness|kurtosis|var_pop|regr_(sx[xy]|slope|intercept))\(/i.test(sql),
    reason:
      'Variances, covariances, regressions, skewness and kurtosis can differ in their last digits, as they do in Spark when the rows are partitioned in another way.',
  },
  {
    suite: /^postgreSQL\/float8$/,
    applies: ({ sql }) => /^SELECT (cosh|asinh)\(double\('1'\)\)$/.test(sql),
    reason: "Trigonometric and hyperbolic functions can differ from Java's in the last digit of a double.",
  },
  {
    suite: /^(examples\/(agg|sketch)|mode)$/,
    applies: ({ sql }) =>
      /approx_top_k.*\(4\)|mode\((salary|col(, false)?)\) FROM (basic_pays|VALUES \(-10\))/.test(sql),
    reason:
      'Among values that tie, `mode`, `approx_top_k`, `max_by` and `min_by` can choose or order differently. `mode(x, true)` is the same in both.',
  },
  {
    suite: /^random$/,
    applies: ({ sql }) => sql.endsWith(', 0) AS result FROM VALUES (0), (1), (2) tab(col)'),
    reason:
      "With a seed, each partition has Spark's own random values, so the answer differs where the rows are partitioned in another way.",
  },
  {
    suite: /^(hll|thetasketch)$/,
    applies: ({ sql }) => sql.includes(' utf8_b FROM '),
    reason: 'Strings that differ only in bytes that are not UTF-8 count as one, since such bytes become U+FFFD.',
  },
  {
    suite: /^kllquantiles$/,
    applies: ({ sql }) => /^SELECT\s+split\(\s*kll_sketch_to_string/.test(sql),
    reason: '`kll_sketch_to_string_*` describes a sketch in other words.',
  },
];

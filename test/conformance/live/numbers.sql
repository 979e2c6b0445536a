CREATE TEMP VIEW numbers_edges AS SELECT * FROM VALUES (1, 1e-10D), (2, 1e200D), (3, -1e10D), (4, -0.0D), (5, 3D), (6, 1.5D), (7, -1D),
  (8, 1D), (9, -2.5D), (10, CAST('NaN' AS DOUBLE)), (11, CAST('Infinity' AS DOUBLE)), (12, NULL) AS v(i, x);

-- Sums
SELECT try_sum(id + 9223372036854775000), try_sum(id), try_avg(id), try_sum(CAST(9e37 AS DECIMAL(38, 0)) + id),
  try_sum(CAST(id AS DECIMAL(38, 18))), try_avg(CAST(9e36 AS DECIMAL(38, 0)) + id) FROM range(0, 6, 1, 3);
SELECT n, sum(make_dt_interval(0, 0, i)), avg(make_dt_interval(0, 0, 0, -i)), avg(make_ym_interval(0, i)), try_sum(make_ym_interval(i * 100000))
  FROM t GROUP BY n ORDER BY n;
SELECT sum(make_ym_interval(i * 100000)) FROM t;
SET spark.sql.ansi.enabled = false;
SELECT sum(id + 9223372036854775000), sum(CAST(9e37 AS DECIMAL(38, 0)) + id), avg(CAST(9e36 AS DECIMAL(38, 0)) + id), sum(concat('x', id)),
  max(round(CAST(id + 122 AS TINYINT), -1)), max(conv(concat('FFFFFFFFFFFFFFFF', id), 16, 10)) FROM range(0, 6, 1, 3);
SET spark.sql.ansi.enabled = true;

-- Choices and collections
SELECT n, min(array(n, k)), max(named_struct('s', s, 'i', i)), min(array(s)), max_by(s, i), min_by(s, array(n, i)), max_by(i, d, 3),
  bit_and(i), bit_or(k), bit_xor(i), every(i > 0), some(f > 62), mode() WITHIN GROUP (ORDER BY k DESC), mode(s, true) FROM t GROUP BY n ORDER BY n;
SELECT first(n) FILTER (WHERE i = 500), last(n, true) FILTER (WHERE i IN (499, 500)), any_value(i) FILTER (WHERE i = 700),
  first(n) IGNORE NULLS FROM t WHERE i IN (499, 500, 700);
SELECT n, sort_array(collect_set(s)), size(collect_list(s)), listagg(i, '; ') WITHIN GROUP (ORDER BY s DESC, i)
  FROM t WHERE i % 20 < 3 GROUP BY n ORDER BY n;
SELECT listagg(DISTINCT k, ',') WITHIN GROUP (ORDER BY k DESC) FROM t WHERE k < 12;
SELECT collect_list(s), collect_set(i), listagg(s), first(i), mode(i), median(i), percentile_approx(i, array(0.5)), stddev(i), corr(i, k), regr_count(i, k),
  skewness(i), approx_count_distinct(i), max_by(i, k, 2), histogram_numeric(i, 2), approx_top_k(i), hex(theta_sketch_agg(i)) FROM t WHERE i < 0;
SELECT i, last(n, true) OVER w, first(s) IGNORE NULLS OVER w, last(n) OVER w, collect_list(n) OVER w, sort_array(collect_set(s) OVER w), round(stddev(i) OVER w, 9),
  round(corr(i, n) OVER w, 9), max(array(n)) OVER w, min_by(i, k) OVER w, round(kurtosis(k) OVER w, 9), percentile_approx(k, 0.3) OVER w, approx_count_distinct(s) OVER w,
  median(k) OVER (PARTITION BY n), mode(n, true) OVER w, try_sum(d) OVER w, avg(d) OVER w FROM t WHERE i < 14 WINDOW w AS (ORDER BY i ROWS 3 PRECEDING) ORDER BY i;

SELECT n, s IS NULL, median(k), percentile_approx(k, 0.3), approx_count_distinct(s), max_by(i, i, 2) FROM t WHERE n > 1
  GROUP BY ROLLUP (n, s IS NULL) ORDER BY 1, 2, 3, 4, 5, 6;

-- Statistics
SELECT n, round(stddev(f + 1e9), 5), round(var_pop(d), 5), round(covar_samp(k, n), 9), round(corr(i, k), 9), round(skewness(k), 9), round(kurtosis(d), 9),
  round(regr_slope(k, f), 9), round(regr_intercept(k, f), 9), round(regr_r2(k, f), 9), round(regr_sxx(n, f), 5), regr_avgx(n, i), regr_count(length(s), n)
  FROM t GROUP BY n ORDER BY n;
SELECT stddev(0.1D + i * 0), corr(0.1D + i * 0, k), round(var_samp(DISTINCT k), 9), stddev(IF(i = 3, CAST('NaN' AS DOUBLE), f)),
  var_pop(IF(i = 3, CAST('Infinity' AS DOUBLE), f)), sum(IF(i = 3, CAST('Infinity' AS DOUBLE), f)) FROM t;
SELECT n, median(d), percentile(f, array(0, 0.33, 0.9)), percentile(k, 0.4, i % 3), percentile(0.1D + 0 * i, 0.3), percentile_cont(0.2) WITHIN GROUP (ORDER BY k DESC),
  percentile(make_ym_interval(0, i), 0.33) FROM t GROUP BY n ORDER BY n;
SELECT percentile_disc(array(0, 0.07, 0.14, 0.3, 0.55, 1)) WITHIN GROUP (ORDER BY i), percentile_disc(0.07) WITHIN GROUP (ORDER BY i DESC) FROM t WHERE i % 10 = 0;
SELECT n, percentile_approx(d, array(0, 0.07, 0.5, 1)), approx_percentile(ts, 0.9), percentile_approx(day, 0.1), percentile_approx(f, 0.5) FILTER (WHERE i > 600)
  FROM t GROUP BY n ORDER BY n;
SELECT round(corr(DISTINCT n, k % 5), 9), round(regr_sxx(DISTINCT n, i % 4), 9), round(covar_pop(DISTINCT n, k), 9),
  round(regr_syy(DISTINCT k, n), 5), round(regr_slope(DISTINCT n, k % 9), 9), round(regr_sxy(DISTINCT n, k), 5), regr_avgx(DISTINCT n, k) FROM t;
SELECT percentile(DISTINCT k, 0.25), percentile_approx(DISTINCT k, 0.25), count(*) FROM t;

-- Sketches
SELECT approx_count_distinct(id % 1000), approx_count_distinct(concat('key-', id)), approx_count_distinct(id / 7, 0.01), approx_count_distinct(IF(id < 5, id, NULL)),
  theta_sketch_estimate(theta_sketch_agg(concat('a longer key than one block ', id), 6)), hll_sketch_estimate(hll_sketch_agg(id % 300)) FROM range(0, 9000, 1, 3);
SELECT hex(count_min_sketch(s, 0.4D, 0.8D, 7)), hex(count_min_sketch(-k, 0.4D, 0.8D, 7)), bitmap_count(bitmap_construct_agg(bitmap_bit_position(i * 100))),
  approx_top_k(IF(i < 500, NULL, i < 800), 2), kll_sketch_get_quantile_bigint(kll_sketch_agg_bigint(i, 2000), array(0, 0.07, 1)),
  kll_sketch_get_rank_double(kll_sketch_agg_double(f, 2000), 3), vector_sum(array(CAST(f AS FLOAT), CAST(n AS FLOAT))) FROM t;
SELECT tuple_sketch_summary_double(a, 'max'), tuple_sketch_summary_double(tuple_union_theta_double(a, b), 'sum'),
  tuple_sketch_summary_double(tuple_intersection_theta_double(a, b, 'min')), tuple_sketch_summary_double(tuple_intersection_theta_double(a, b)),
  tuple_sketch_summary_double(a, 'alwaysone'), tuple_sketch_summary_integer(tuple_union_theta_integer(c, b, 12, 'max'), 'min'), tuple_sketch_summary_integer(c),
  tuple_sketch_estimate_double(tuple_difference_theta_double(a, b)), hex(tuple_difference_integer(c, c))
  FROM (SELECT tuple_sketch_agg_double(k, f) AS a, theta_sketch_agg(k + 50) AS b, tuple_sketch_agg_integer(k, i, 12, 'alwaysone') AS c FROM t);

-- Maths
SELECT sign(x), rint(x), log1p(x), expm1(x), asinh(x), acosh(x), atanh(x), cbrt(x), sinh(x), tanh(x), hypot(x, 2), degrees(x), atan2(x, -0.0D), round(cot(x), 6),
  round(asin(x), 9), round(sec(x), 9), round(log(x, 8), 9), round(log2(x), 9), width_bucket(x, 3, -3, 7), factorial(i * 2) FROM numbers_edges ORDER BY i;
SELECT ceil(x) FROM numbers_edges;
SELECT round(x, 2), bround(x, 2), round(x), bround(x, -1), round(x, 30), hash(round(CAST(x AS FLOAT), 2)), round(x, -400) FROM VALUES (1.005D), (-2.675D), (0.125D), (-0.001D),
  (25D), (1e18D), (123456789012.345D), (CAST('NaN' AS DOUBLE)), (NULL), (0.49999999999999994D) AS v(x) ORDER BY x;
SELECT sum(hash(round(f / 125, 2), bround(f / 125, 2), round(f * 7.7, 1), bround(d, 1), round(d, -1), ceil(d, 1), floor(d, -2), bround(i, -1), round(-i, -2), floor(f, 1))) FROM t;
SELECT conv(s, f, t), hex(f - 20), bin(t), hex(s), hex(unhex(s)) FROM VALUES ('-10', 16, 10), (' ff ', 16, -2), ('zz', 36, 10), ('9x', 10, 2), ('', 2, 2),
  ('ffffffffffffffff', 16, -10), ('-0', 10, -10), ('é', 16, 2), ('abc', -16, 10) AS v(s, f, t) ORDER BY s;
SELECT vector_cosine_similarity(a, b), vector_l2_distance(a, b), vector_norm(a, 1F), vector_normalize(b) FROM VALUES (1, array(1F, 2F), array(3F, -4F)),
  (2, array(1F, NULL), array(0F, 0F)), (3, NULL, array(1F)), (4, array(), array()) AS v(i, a, b) ORDER BY i;

-- Hashes and random numbers
SELECT sum(hash(i, k, n, d, f, s, day, ts, n > 0, CAST(f AS FLOAT), d * 1000000000000)), bit_xor(xxhash64(i, k, n, d, f, s, day, ts, d * 1000000000000)),
  sum(hash(repeat('é', i), array(named_struct('s', s, 'n', array(n))))), bit_xor(xxhash64(repeat('aé', i), CAST(s AS BINARY), CAST(n AS TINYINT))) FROM t;
SELECT hash(x), xxhash64(x), hash(CAST(x AS FLOAT)), hash(make_interval(i, 2, 3, 4, 5)), xxhash64(make_ym_interval(i), make_dt_interval(i), TIME '01:02:03', NULL)
  FROM numbers_edges ORDER BY i;
SELECT sum(h) FROM (SELECT hash(id, rand(3), randn(-4L), randstr(3, 5), uniform(-9, 9.5, 6), monotonically_increasing_id()) AS h FROM range(0, 5000, 1, 1));
SELECT round(avg(r), 1), round(stddev(g), 1), count(DISTINCT u), bool_and(u RLIKE '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$')
  FROM (SELECT uuid() AS u, rand() AS r, randn() AS g FROM range(0, 30000, 1, 3));

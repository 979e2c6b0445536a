CREATE TEMP VIEW collections_lists AS SELECT * FROM VALUES
  (1, array(3, 1, NULL, 3, 2, NULL), array(2, NULL, 7), 2), (2, array(), array(NULL), 1), (3, NULL, array(1), 3),
  (4, array(5), NULL, -1), (5, array(4, 4, 9), array(9, 4, 4, 0), NULL), (6, array(1, 2), array(8), -4) AS v(id, a, b, n);
CREATE TEMP VIEW collections_nested AS SELECT id, n,
  zip_with(a, b, (x, y) -> IF(x = 1, NULL, named_struct('p', x, 'q', array(y, x)))) AS s,
  transform(a, (x, i) -> IF(x = 2, NULL, array(x % 2, IF(i > 2, NULL, i % 3)))) AS l,
  map_from_arrays(array_compact(array_distinct(a)), transform(array_compact(array_distinct(a)), x -> nullif(x * n, 2))) AS m
  FROM collections_lists;
CREATE TEMP VIEW collections_floats AS SELECT * FROM VALUES
  (1, array(-0.0D, CAST('NaN' AS DOUBLE), 1.5D, -CAST('NaN' AS DOUBLE), NULL, CAST('Infinity' AS DOUBLE)), CAST('NaN' AS DOUBLE)),
  (2, array(-0.0D, 2D), 0D) AS v(id, f, x);

-- Elements
SELECT get(a, n), try_element_at(a, n), size(a), array_size(b), array_contains(a, n), array_contains(b, 9), array_position(a, n), array_remove(a, n), array_min(a), array_max(b) FROM collections_lists ORDER BY id;
SELECT s.p, s['Q'], get(s, 0).q, m[3], m[n], element_at(m, 2L), map_contains_key(m, n), map_keys(m), map_values(m), map_entries(m), size(m) FROM collections_nested ORDER BY id;
SELECT a[n], element_at(a, n + 1), element_at(a, -n) FROM collections_lists WHERE id IN (1, 3, 5) ORDER BY id;
SELECT a[n] FROM collections_lists WHERE id = 4;
SELECT element_at(a, n) FROM collections_lists WHERE id = 6;
SELECT array_join(a, '-'), array_join(b, concat('<', n), '?'), array_join(a, CAST(id AS STRING)), array_join(a, ',', CAST(n AS STRING)) FROM collections_lists ORDER BY id;

-- Reshaping
SELECT array_insert(a, n, id), array_insert(b, -n, n), array_append(a, n), array_prepend(b, n), slice(a, n, 2), slice(b, -id, id), array_repeat(a, n), array_compact(a) FROM collections_lists ORDER BY id;
SELECT concat(a, b, array(n)), reverse(a), flatten(array(a, b)), arrays_zip(a, b, array(n)), arrays_zip(b).b AS b FROM collections_lists ORDER BY id;
SELECT slice(a, n - 2, 1) FROM collections_lists;

-- Sets and order
SELECT array_distinct(a), array_union(a, b), array_except(a, b), array_intersect(a, b), array_intersect(b, a), arrays_overlap(a, b), sort_array(a), sort_array(a, false), array_sort(a) FROM collections_lists ORDER BY id;
SELECT array_distinct(l), sort_array(l), sort_array(s, false), array_sort(s), array_min(l), array_max(s), array_position(l, array(1, NULL)), array_contains(l, array(NULL, 2)), array_remove(l, array(NULL, 2)), array_except(l, array(array(1, NULL))), arrays_overlap(l, array(array(1, NULL))) FROM collections_nested ORDER BY id;
SELECT array_distinct(f), array_intersect(f, array(x)), array_except(f, array(x)), array_position(f, x), array_remove(f, x), arrays_overlap(f, array(x)), arrays_overlap(f, array(-x)), sort_array(f), array_max(f), array_min(f), map(x, 1)[get(f, 3)] FROM collections_floats ORDER BY id;
SELECT slice(array_distinct(a), 95, 9), size(array_intersect(a, sequence(50, 900))), slice(array_except(a, sequence(9, 800)), 1, 12), array_distinct(transform(a, x -> array(x % 2, NULL))) AS pairs FROM (SELECT id, transform(sequence(1, 700), x -> nullif(CAST(x * x * (id + 1) % 211 AS INT), 4)) AS a FROM range(3)) ORDER BY id;
SELECT array_sort(array_compact(a), (x, y) -> y % 2 - x % 2) AS parity, array_sort(array_compact(b), (x, y) -> IF(x % 2 < y % 2, -1, 1)) AS careless, array_sort(array_compact(a), (x, y) -> abs(x - id) - abs(y - id)) AS nearest, sort_array(shuffle(a)) AS shuffled FROM collections_lists ORDER BY id;

-- Lambdas
SELECT filter(a, (x, i) -> x > i - n), exists(a, x -> x = n), forall(b, x -> x < 8), exists(a, x -> 6 / (x - 2) <> 0), zip_with(a, b, (x, y) -> x + y * id), transform(a, x -> filter(b, y -> exists(a, z -> z + x > y + id))) FROM collections_lists ORDER BY id;
SELECT aggregate(a, '', (text, x) -> concat(text, nvl(x, n), id)), reduce(a, n, (total, x) -> nvl(total, 0) + nvl(x, id), total -> total / 2), aggregate(a, b, (list, x) -> transform(list, y -> y + nvl(x, id))), transform(b, y -> aggregate(a, y, (total, x) -> total + nvl(x * y, id))) FROM collections_lists ORDER BY id;
SELECT sum(aggregate(sequence(0, id % 9), id, (total, x) -> IF(x % 2 = 0, total + x * id, total - id % 7))), sum(size(aggregate(sequence(id % 5, 0), array(id), (list, x) -> IF(x = id % 3, list, array_append(list, x))))) FROM range(5000);
SELECT map_filter(m, (k, v) -> v > k), transform_keys(m, (k, v) -> array(k, v, id)), transform_values(m, (k, v) -> map(k, v + id)), map_zip_with(m, map(9L, 'x', 0L, 'y'), (k, v, w) -> concat_ws('/', k, v, w, id)) FROM collections_nested ORDER BY id;

-- Maps
SELECT map_concat(m, map(-id, 0.5)), map_from_entries(slice(s, 1, 2)), str_to_map(concat('a=', n, ';;b==', id, ';c'), ';', '='), str_to_map('x1y', ',', IF(n > 0, '\\d', NULL)) FROM collections_nested WHERE id NOT IN (2, 5) ORDER BY id;
SELECT map(n, id) FROM collections_lists;
SELECT map_concat(m, map(id, 0)) FROM collections_nested;
SET spark.sql.mapKeyDedupPolicy = LAST_WIN;
SELECT map_concat(m, map(id, 0)), transform_keys(m, (k, v) -> k % 2), str_to_map('a:1,b:2,a:3'), map(0D, 1, -0.0D, id) FROM collections_nested ORDER BY id;
SET spark.sql.mapKeyDedupPolicy = EXCEPTION;

-- Generators
SELECT id, posexplode_outer(m) FROM collections_nested ORDER BY id, pos;
SELECT id, inline(s) FROM collections_nested ORDER BY id, p, q;
SELECT id, stack(2, n, a, NULL) FROM collections_lists ORDER BY id, col0, col1;

-- Sequences
SELECT sequence(id, n), sequence(0, n * 3, n), sequence(9223372036854775807 - id, 9223372036854775807, 4), sequence(DATE '2020-01-31', date_add(DATE '2020-01-31', n)) FROM collections_lists ORDER BY id;
SELECT sequence(d, date_add(d, 100), INTERVAL 1 MONTH), sequence(d, date_add(d, -16), INTERVAL -1 WEEK), sequence(d, date_add(d, 7), INTERVAL 36 HOURS), sequence(d, d, INTERVAL 1 YEAR), sequence(d, date_add(d, 70), make_interval(0, 1, 0, 2)) FROM VALUES (DATE '2019-10-31'), (DATE '2020-03-06') AS v(d) ORDER BY d;
SELECT sequence(t, u), sequence(u, t, INTERVAL -25 HOURS), sequence(t, u, INTERVAL 11 HOURS), sequence(CAST(t AS TIMESTAMP_NTZ), CAST(u AS TIMESTAMP_NTZ), INTERVAL 11 HOURS) FROM VALUES (TIMESTAMP '2020-03-07 02:30:00', TIMESTAMP '2020-03-09 02:30:00'), (TIMESTAMP '2020-10-31 01:30:00', TIMESTAMP '2020-11-02 01:30:00') AS v(t, u) ORDER BY t;
SELECT sequence(id, 2147483647) FROM collections_lists WHERE id = 1;

SET spark.sql.ansi.enabled = false;
SELECT a[n], element_at(a, n), size(a), array_size(a), array(n, 'x'), map(id, 1)['2'] FROM collections_lists ORDER BY id;
SET spark.sql.ansi.enabled = true;
SELECT array_union(array(id), CAST(NULL AS ARRAY<BIGINT>)), array_except(CAST(NULL AS ARRAY<INT>), array(1)) FROM range(1);

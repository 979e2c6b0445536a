-- Windows
SELECT i, sum(d) OVER (PARTITION BY n ORDER BY i ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING), lag(s, 2, 'none') OVER w, lead(n) IGNORE NULLS OVER w, ntile(4) OVER w, nth_value(s, 2) OVER w, percent_rank() OVER w FROM t WHERE i < 30 WINDOW w AS (ORDER BY i) ORDER BY i;
SELECT i, count(*) OVER (ORDER BY day RANGE BETWEEN 3 PRECEDING AND CURRENT ROW), max(i) OVER (ORDER BY ts RANGE BETWEEN INTERVAL 25 MINUTES PRECEDING AND INTERVAL 60 MINUTES FOLLOWING), min(i) OVER (ORDER BY day DESC RANGE BETWEEN INTERVAL 1 MONTH PRECEDING AND CURRENT ROW), sum(i) OVER (ORDER BY n NULLS LAST RANGE BETWEEN 1 FOLLOWING AND 2 FOLLOWING), sum(i) OVER (ORDER BY i ROWS BETWEEN CURRENT ROW AND 1 PRECEDING) FROM t WHERE i < 50 ORDER BY i;
SELECT i, count(*) OVER (ORDER BY ts RANGE BETWEEN INTERVAL 1 DAY PRECEDING AND CURRENT ROW), count(*) OVER (ORDER BY nullif(ts, TIMESTAMP '2020-10-31 23:00:00') DESC RANGE BETWEEN INTERVAL 1 DAY PRECEDING AND CURRENT ROW) FROM t WHERE i < 170 AND i NOT BETWEEN 18 AND 23 ORDER BY i;
SELECT n, sum(i) AS total, rank() OVER (ORDER BY sum(i) DESC) AS place, sum(sum(i)) OVER () FROM t GROUP BY n QUALIFY place <= 3 ORDER BY place;
SELECT i FROM t QUALIFY row_number() OVER (PARTITION BY s ORDER BY d DESC) = 1 AND i > 100 ORDER BY i;
SELECT n, sum(10 / n) FILTER (WHERE n <> 0) FROM t WHERE i < 20 GROUP BY n ORDER BY n;

-- Grouping sets
SELECT n, s, k % 2 AS odd, grouping_id(), grouping(s), count(n), count(DISTINCT k) FROM t WHERE i < 12 GROUP BY n, s, k % 2 GROUPING SETS ((n, s), (k % 2), (), (n, s)) ORDER BY 4, 1, 2, 3;
SELECT n, k % 2, sum(n) FROM t GROUP BY ROLLUP (n, k % 2) HAVING grouping(n) = 1 OR n > 1 ORDER BY grouping_id(), 1, 2;
SELECT count(*) FROM t WHERE i < 0 GROUP BY CUBE (n);
SELECT m, count(*) FROM (SELECT IF(i % 2 = 0, map(1, n, 2, 0), map(2, 0, 1, n)) AS m, n FROM t WHERE n > 1) GROUP BY m ORDER BY 2, m[1];

-- Subqueries
SELECT k, (SELECT count(*) FROM t WHERE t.k = u.k AND t.n > u.n), (SELECT collect_list(i) FROM t WHERE t.i = u.k * 12), EXISTS (SELECT 1 FROM t WHERE t.k + 40 < u.k), n IN (SELECT n FROM t WHERE i < 3), n NOT IN (SELECT n FROM t WHERE i IN (1, 2)) FROM u WHERE k % 7 = 0 ORDER BY k;
SELECT (SELECT i FROM t WHERE t.k = u.k) FROM u;
SELECT k, (SELECT i FROM t WHERE t.k = u.k) FROM u WHERE k > 120 ORDER BY k;
SELECT u.k, t.i FROM u LEFT JOIN t ON t.k = u.k AND t.i < 99 AND u.n NOT IN (SELECT n FROM t WHERE i IN (3, 4)) WHERE u.k < 62 AND u.n IS NOT NULL ORDER BY 1, 2;
SELECT n FROM t GROUP BY n HAVING EXISTS (SELECT 1 FROM u WHERE u.k = max(t.k) - t.n - 45) ORDER BY n;
SELECT u.k, best.* FROM u LEFT JOIN LATERAL (SELECT i, d - u.k AS gap FROM t WHERE t.k = u.k ORDER BY d DESC LIMIT 2 OFFSET 1) best ON gap > 200 WHERE u.k BETWEEN 94 AND 98 ORDER BY 1, 2;

-- Joins whose condition is more than keys
SELECT count(*), count(t.i), count(u.k), sum(t.i * u.k) FROM t FULL JOIN u ON t.k = u.k AND t.i + u.n > 500;
SELECT count(*), count(u.k) FROM t LEFT JOIN u ON t.k = u.k AND t.n > 0 AND u.n <> t.n AND u.n IS NOT NULL;
SELECT count(*) FROM t ANTI JOIN u ON t.k = u.k AND t.n <> 0 AND 6 / t.n > u.n;

-- Recursion
WITH RECURSIVE chain(at, steps, path) AS (SELECT 27L, 0, array(27L) UNION ALL SELECT IF(at % 2 = 0, at div 2, at - 3), steps + 1, array_append(path, at) FROM chain WHERE at > 1) SELECT * FROM chain ORDER BY steps;
WITH RECURSIVE below(i, depth) AS (SELECT 1, 0 UNION ALL SELECT t.i, depth + 1 FROM t JOIN below ON t.i div 3 = below.i) SELECT depth, count(*) FROM below GROUP BY depth ORDER BY depth;

-- Sets and reshaping
SELECT n FROM t WHERE i < 40 EXCEPT ALL SELECT n FROM u WHERE k < 70 INTERSECT ALL SELECT n FROM t WHERE i > 980 ORDER BY n;
SELECT * FROM (SELECT k % 3 AS third, n, d, s FROM t WHERE i < 25) PIVOT (sum(d) AS total, count(s) FOR n IN (-3 AS least, 0, 9, NULL)) ORDER BY third;
SELECT * FROM (SELECT i, n, k, f FROM t WHERE i IN (5, 6)) UNPIVOT INCLUDE NULLS (value FOR name IN (n, k AS `the key`, f)) ORDER BY i, name;
SELECT i, pos, part, twice FROM t LATERAL VIEW OUTER posexplode(split(s, '-')) p AS pos, part LATERAL VIEW explode(array(i, i * 2)) AS twice WHERE i IN (11, 12) ORDER BY ALL;
SELECT n, explode(array(min(i), max(i))) AS edge, count(*) OVER () FROM t WHERE n > 1 GROUP BY n ORDER BY n, edge;
SELECT * EXCEPT (o.inner.x, o.a) FROM (SELECT named_struct('a', i, 'inner', named_struct('x', n, 'y', s)) AS o FROM t WHERE i = 3);

-- Partitions
SELECT id, spark_partition_id(), monotonically_increasing_id(), rand(7) FROM range(0, 6, 1, 3) UNION ALL SELECT id + 10, spark_partition_id(), monotonically_increasing_id(), rand(7) FROM range(0, 4, 1, 2) ORDER BY id;
SELECT count(DISTINCT part), count(*) FROM (SELECT spark_partition_id() AS part FROM (SELECT /*+ REPARTITION(5) */ i FROM t));
SELECT max(parts) FROM (SELECT count(DISTINCT part) AS parts FROM (SELECT n, spark_partition_id() AS part FROM (SELECT n FROM t CLUSTER BY n)) GROUP BY n);
SELECT count(*), sum(i) FROM (SELECT i FROM t DISTRIBUTE BY rand() SORT BY rand());

-- Users' text stays text
SELECT * FROM (SELECT 'a"; --' AS `x'y"z`, 1 AS `c1) --`, named_struct('f0; DROP', 2) AS `l`) PIVOT (max(`c1) --`) FOR `x'y"z` IN ('a"; --', '\')'));
SELECT current_setting('threads');
SELECT * FROM read_csv('x');

-- A test guards the one after it
SELECT i, n <> 0 AND k / n > i, n = 0 OR k % n = i FROM t WHERE i < 15 AND (n = 0 OR 9 / n < 5) ORDER BY i;

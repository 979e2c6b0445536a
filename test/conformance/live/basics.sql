CREATE TEMP VIEW t AS SELECT CAST(id AS INT) AS i, id * 1000003 % 97 AS k, IF(id % 5 = 0, NULL, id % 7 - 3) AS n,
  CAST(id * 7919 % 100003 - 50000 AS DECIMAL(12, 0)) * 0.01 AS d, CAST(id - 500 AS DOUBLE) / 8 AS f,
  IF(id % 11 = 0, NULL, concat('name-', id % 13)) AS s, date_add(DATE '2019-12-25', CAST(id AS INT)) AS day,
  CAST(1604210400 + id * 601 AS TIMESTAMP) AS ts FROM range(0, 1000, 1, 3);
CREATE TEMP VIEW u AS SELECT id AS k, IF(id % 4 = 0, NULL, CAST(id % 6 - 2 AS INT)) AS n, concat('u', id) AS s FROM range(50, 130, 1, 2);

-- Aggregates
SELECT count(*), count(n), count(s, n), sum(i), sum(d), avg(d), avg(i), min(s), max(day), min(ts), sum(f) FROM t;
SELECT n, count(*), sum(d), avg(d), count(DISTINCT s), count_if(f > 0), bool_or(i = 7) FROM t GROUP BY n ORDER BY n;
SELECT count(DISTINCT k), sum(DISTINCT k), avg(DISTINCT k), max(i) FROM t;
SELECT s, count(DISTINCT k), count(DISTINCT n), sum(i) FILTER (WHERE n > 0) FROM t GROUP BY 1 ORDER BY 1 DESC;
SELECT count(*), sum(d), avg(d), avg(f), max(s) FROM t WHERE i < 0;
SELECT k % 3 AS bucket, sum(f) AS total FROM t GROUP BY bucket HAVING total > -100 AND max(i) > 0 ORDER BY total;
SELECT k % 3 AS bucket, sum(f) FROM t GROUP BY bucket ORDER BY min(i);
SELECT year(day), n IS NULL, count(*) FROM t GROUP BY ALL ORDER BY ALL;
SELECT DISTINCT n, s IS NULL FROM t ORDER BY n NULLS LAST, 2 DESC;
SELECT i, sum(k) FROM t GROUP BY k;
SELECT i, sum(k) FROM t;
SELECT sum(x) FROM VALUES (9223372036854775807), (1) AS v(x);

-- Joins and set operations
SELECT count(*), sum(t.i), count(u.k) FROM t JOIN u ON t.k = u.k AND t.n < u.n;
SELECT count(*), count(t.k), count(u.k) FROM t LEFT JOIN u ON t.k = u.k AND t.i < 100 AND u.n > 0;
SELECT count(*), count(t.k), count(u.k) FROM t RIGHT JOIN u ON t.k = u.k AND u.n > 0 WHERE t.i IS NULL OR t.i > 50;
SELECT count(*), count(k), count(t.k), count(u.k) FROM t FULL JOIN u USING (k);
SELECT count(*), count(t.k), count(u.k) FROM t FULL JOIN u ON t.i > u.k + 900;
SELECT count(*), sum(i) FROM t LEFT SEMI JOIN u ON t.n = u.n;
SELECT count(*), sum(i) FROM t LEFT ANTI JOIN u ON t.n = u.n AND t.i > 10;
SELECT count(*) FROM t, u WHERE t.n <=> u.n;
SELECT * FROM (SELECT k, n, i FROM t) NATURAL JOIN u ORDER BY i LIMIT 3;
SELECT count(*) FROM t a JOIN t b ON a.i = b.k JOIN u ON u.k = b.k;
SELECT n FROM t UNION SELECT f FROM t WHERE i < 2 ORDER BY 1;
SELECT n FROM t INTERSECT SELECT n FROM u ORDER BY 1;
SELECT n FROM t EXCEPT SELECT n FROM u ORDER BY 1;
SELECT count(*) AS c FROM t UNION ALL SELECT count(*) FROM u ORDER BY c;
WITH big AS (SELECT k, sum(i) AS total FROM t GROUP BY k) SELECT a.k, b.total FROM big a JOIN big b ON a.k = b.k + 1 ORDER BY 2 DESC, 1 LIMIT 2;
SELECT k FROM t JOIN u ON t.k = u.k;

-- Order and limits
SELECT i FROM t ORDER BY s DESC, n, i LIMIT 5 OFFSET 3;
SELECT i, s FROM t ORDER BY s NULLS LAST, f DESC OFFSET 995;
SELECT i + 1 AS j, j * 2 AS twice FROM t ORDER BY d LIMIT 2;
SELECT i FROM t WHERE i < 9 ORDER BY i DESC;
SELECT day FROM t WHERE i < 9 ORDER BY day DESC;
SELECT f FROM t WHERE i BETWEEN 497 AND 503 ORDER BY f / 3 DESC;
SELECT d FROM t WHERE i < 9 ORDER BY d;
SELECT s FROM t WHERE i < 14 ORDER BY s DESC;
SELECT n > 0 FROM t WHERE i < 9 ORDER BY 1;

-- Numbers
SELECT 7 / 2, 7 div 2, -7 % 3, 7.5 % 2, 1Y + 1Y, 1Y + 1, 1.5F * 2, 2 * 1.25, 1e3, -2147483648 % -1;
SELECT d / 7, d * d, d - 0.005, d / (k + 1), 1 / d, d % 3, round(d, 1), round(d, -2), floor(d), ceil(d) FROM t WHERE i IN (1, 8, 500) ORDER BY i;
SELECT CAST(1.5 AS DECIMAL(38, 18)) * CAST(2.25 AS DECIMAL(38, 18)), CAST(1 AS DECIMAL(38, 18)) / CAST(3 AS DECIMAL(38, 18));
SELECT 12345678901234567890123456789012345678 / 7, 0.12345678901234567890123456789012345678 + 100;
SELECT 99999999999999999999999999999999999999 + 1;
SELECT round(2.5), round(-2.5), round(1.005D, 2), round(1250, -2), round(f, 1), floor(f), ceil(f) FROM t WHERE i = 3;
SELECT sqrt(-1), ln(0), log10(1000), exp(0), pow(2, 10), abs(-3Y), isnan(NULL), greatest(1, NULL, 2.5), least('a', 'B');
SELECT i / 0 FROM t;
SELECT i % 0 FROM t;
SELECT NULL / 0, count(*) FROM t WHERE n <> 0 AND 6 / n > 1;
SELECT i + 2147483647 FROM t;

-- Casts and comparisons
SELECT CAST(2.9 AS INT), CAST(-2.9D AS INT), CAST(' 12 ' AS INT), CAST('1e2' AS DOUBLE), CAST('-inf' AS FLOAT), CAST(' Yes' AS BOOLEAN);
SELECT CAST(1e7 AS STRING), CAST(1e-4 AS STRING), CAST(0.1F AS STRING), CAST(0.5 AS STRING), CAST(1.005D AS DECIMAL(5, 2)), CAST(true AS INT);
SELECT try_cast('1.5' AS INT), try_cast('0x10' AS INT), try_cast(300 AS TINYINT), try_cast('2020/01/02' AS DATE), try_cast('1_0' AS DOUBLE);
SELECT CAST('1.5' AS INT);
SELECT CAST(300 AS TINYINT);
SELECT CAST(123.45 AS DECIMAL(3, 1));
SELECT 1 = '1', 1.5 > '1', 'a' < 'B', NULL = NULL, NULL <=> NULL, 1 IN (2, NULL), 2 NOT IN (1, 3), CAST('nan' AS DOUBLE) = CAST('nan' AS DOUBLE);
SELECT 1 = '1.1';
SELECT true = 1;
SELECT CASE n WHEN 1 THEN 1 WHEN 2 THEN 2.5 END, coalesce(n, f), nullif(n, 1), nvl2(s, 1, 2L) FROM t WHERE i BETWEEN 3 AND 5 ORDER BY i;

-- Text
SELECT upper('straße'), lower('ÉA'), length('héé'), 'a' || 1 || NULL, trim('  a\t '), replace('abab', 'a', ''), instr('héllo', 'l');
SELECT substring('hello', 0, 2), substring('hello', -3), substring('hello', -7, 4), substring('hello', 2, -1), substr('hello' FROM 2 FOR 2);
SELECT 'a_c' LIKE 'a\_c', 'abc' LIKE 'a\_c', 'ABC' ILIKE 'a%', 'it''s' NOT LIKE '%s', startswith('ab', ''), contains('ab', NULL);

-- Dates and times, in a zone whose clocks go back during the rows' hours
SELECT ts, hour(ts), CAST(ts AS DATE), CAST(ts AS TIMESTAMP_NTZ), CAST(CAST(ts AS TIMESTAMP_NTZ) AS TIMESTAMP) = ts FROM t WHERE i IN (12, 15, 20, 25) ORDER BY i;
SELECT CAST(CAST(x AS TIMESTAMP) AS BIGINT) FROM VALUES ('2020-11-01 01:30:00'), ('2020-03-08 02:30:00'), ('2020-1-2 3:4'), ('2020-01-01T00:00:00+05:30'), ('1500-01-01'), ('2020') AS v(x) ORDER BY 1;
SELECT day + 1, day - 1, datediff(day, '2020-03-01'), dayofweek(day), dayofyear(day), quarter(day), day < ts FROM t WHERE i = 66;
SELECT DATE '2020-02', TIMESTAMP '1969-12-31 23:59:59.000001', CAST(TIMESTAMP '1969-12-31 15:59:59.5' AS BIGINT), CAST(1.5 AS TIMESTAMP);
SELECT CAST('2021-02-29' AS DATE);

-- Names
SELECT I, T.k, `s` FROM t WHERE i = 1;
SELECT 1 AS `a"b'c`, 2 AS `); DROP TABLE t; --`;
SELECT missing FROM t;
SELECT * FROM missing;
SELECT FROM t WHERE;

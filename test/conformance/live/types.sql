-- Intervals, casts and operators, over columns, with ANSI mode on and then off.
SET spark.sql.timeType.enabled=true;
CREATE OR REPLACE TEMP VIEW types_moments AS SELECT * FROM VALUES
  (1, TIMESTAMP '2024-03-09 02:30:00', DATE '2024-01-31', INTERVAL '1 00:00:00' DAY TO SECOND, INTERVAL '0-1' YEAR TO MONTH),
  (2, TIMESTAMP '2024-11-02 01:30:00', DATE '2024-02-29', INTERVAL '1 00:45:00.5' DAY TO SECOND, INTERVAL '-1-0' YEAR TO MONTH),
  (3, TIMESTAMP '2024-11-04 01:30:00', DATE '1969-12-31', INTERVAL '-1 00:00:00' DAY TO SECOND, INTERVAL '0-0' YEAR TO MONTH),
  (4, TIMESTAMP '2024-11-03 01:30:00-08:00', DATE '0001-03-01', INTERVAL '0 00:10:00' DAY TO SECOND, INTERVAL '100-11' YEAR TO MONTH),
  (5, TIMESTAMP '2024-12-03 01:30:00', DATE '2000-01-01', INTERVAL '-0 23:59:59.999999' DAY TO SECOND, INTERVAL '-0-1' YEAR TO MONTH),
  (6, NULL, NULL, NULL, NULL) AS v(k, t, d, i, y);
CREATE OR REPLACE TEMP VIEW types_numbers AS SELECT * FROM VALUES
  (1, 127Y, 2147483647, 9223372036854775807L, 1e20D, 99999999999999999999999999999999.999999BD, 2),
  (2, -128Y, -2147483648, -9223372036854775808L, double('nan'), -12345678901.555555BD, -1),
  (3, -7Y, -7, -7L, -300.7D, -7.500000BD, 3),
  (4, 5Y, 5, 5L, 0.00123D, 0.000001BD, 0),
  (5, -7Y, -2147483647, -9223372036854775807L, -0.0D, -0.5BD, -2147483648),
  (6, NULL, NULL, NULL, NULL, NULL, 0) AS v(k, b, n, l, f, m, s);
SELECT unix_micros(t + i), unix_micros(t - i), unix_micros(t + y), unix_micros(y + t), t - y, d + i, d - y, CAST(t AS TIMESTAMP_NTZ) + i FROM types_moments ORDER BY k;
SELECT t - d, d - DATE '2024-01-01', t - TIMESTAMP '2024-03-11', CAST(t AS TIMESTAMP_NTZ) - d, d - INTERVAL 2 WEEKS, string(t) + i, d - '2020-01-01' FROM types_moments ORDER BY k;
SELECT i * k, i / k, i * 0.333, i / 0.7, i * 1.5D, y / 2, y * 0.5, y / -2F, '2' * y, -i, abs(y), i div INTERVAL 7 MINUTES, y + INTERVAL 1 YEAR, i - INTERVAL 1 DAY FROM types_moments ORDER BY k;
SELECT CAST(i AS INTERVAL HOUR TO MINUTE), CAST(i AS INTERVAL DAY), CAST(i AS INTERVAL SECOND), CAST(y AS INTERVAL YEAR), CAST(y AS INT), CAST(i AS BIGINT), CAST(i AS DECIMAL(12,2)), CAST(k AS INTERVAL HOUR), CAST(string(i) AS INTERVAL DAY TO SECOND), CAST(k * 1.55 AS INTERVAL YEAR), CAST(k * -1.55 AS INTERVAL MONTH), CAST(k * -1.55 AS INTERVAL DAY TO HOUR), CAST(k * 1.0000005 AS INTERVAL SECOND) FROM types_moments ORDER BY k;
SELECT c, -c, c * 1.5, c / 7, c + c, t + c, t - c, d + make_interval(0, k, 1), make_ym_interval(k, -1), make_dt_interval(k, -k, 1, k / 8), CAST(string(c) AS INTERVAL) FROM (SELECT *, make_interval(0, k, 0, -k, 25, 0, 0.25) AS c FROM types_moments) ORDER BY k;
SELECT CAST(t AS TIME), CAST(t AS TIME(0)) + INTERVAL 5 MINUTES, CAST(t AS TIME) - TIME '12:00:00.5', CAST(CAST(t AS TIME) AS INT), try_add(CAST(t AS TIME), i), CAST(t AS TIME) < '02:00' FROM types_moments ORDER BY k;
SELECT i > INTERVAL 1 HOUR AS long, count(*), min(y), max(i) FROM types_moments GROUP BY 1 ORDER BY 1;
SELECT try_add(b, b), try_add(n, s), try_subtract(l, s), try_multiply(l, l), try_divide(n, s), try_mod(l, s), try_multiply(m, m), try_add(m, m), try_divide(m, 0.001), try_mod(m, s), try_multiply(INTERVAL 1 DAY, l), try_divide(INTERVAL 1 YEAR, s), try_add(TIMESTAMP_NTZ '2020-01-01', make_ym_interval(0, n)) FROM types_numbers ORDER BY k;
SELECT n << s, n >> s, n >>> s, l << s, l >> s, l >>> s, b << 1, n & l, b | 1Y, n ^ s, ~b, bit_count(l), bit_count(b), getbit(n, k), getbit(b, 7) FROM types_numbers ORDER BY k;
SELECT pmod(n, s), pmod(l, s), pmod(b, -100Y), pmod(f, s), pmod(m, s), m % s, m div s, n div s, f % s FROM types_numbers WHERE s <> 0 ORDER BY k;
SELECT m * 0.5, m + 0.0000005, m / 3, m / 0.07, m * m / 7, m - CAST(m AS DECIMAL(38,20)), string(f), string(float(f)) FROM types_numbers WHERE k > 1 ORDER BY k;
SELECT nanvl(f, k), nullifzero(s), zeroifnull(b), equal_null(n, l), greatest(array(b, 1), array(NULL, 2), NULL), least(struct(n), named_struct('n', s)), (b, s) IN ((-7Y, 3), (5Y, 1)) AS listed, struct(n) < struct(s), struct(n, 1) = struct(n AS x, 1) AS same FROM types_numbers ORDER BY k;
SELECT pmod(n, s) FROM types_numbers;
SELECT INTERVAL 1 DAY / s FROM types_numbers;
SELECT d + make_interval(0, 0, 0, 0, k) FROM types_moments;
SELECT CAST(1 AS TIMESTAMP WITHOUT TIME ZONE);
SET spark.sql.ansi.enabled=false;
SELECT b + b, n + s, n * n, l - s, l * l, -n, abs(l), abs(b), n / s, n % s, l div s, pmod(n, s), m * m, m + m, m / s, m / 0.001, m % s, b + 1F FROM types_numbers ORDER BY k;
SELECT tinyint(n), int(l), int(f), smallint(f), bigint(f), int(m), bigint(m), CAST(m AS DECIMAL(5,1)), CAST(f AS DECIMAL(5,1)), base64(binary(b)), base64(binary(n)), base64(binary(l)), string(m * 0.01), CAST(array(n) AS ARRAY<TINYINT>) FROM types_numbers ORDER BY k;
SELECT int(s), double(s), boolean(s), date(s), s + 1, s = 1, s > 0.5, s IN (1, 2), coalesce(s, 1), -s, abs(s), s = true FROM VALUES ('1'), (' 1.9 '), ('-.5'), ('.'), ('1e2'), ('x'), (''), ('99999999999'), (NULL) AS v(s);
SELECT int(d), boolean(t), int(t), smallint(t), timestamp(k > 2), d + make_interval(0, 1, 0, 0, k * 10), d < '2001', string(d) - d, make_interval(2147483647, k), (k > 1) = k FROM types_moments ORDER BY k;
SET spark.sql.ansi.enabled=true;
SET spark.sql.timestampType=TIMESTAMP_NTZ;
SELECT CAST(d AS TIMESTAMP), CAST(array(t) AS ARRAY<TIMESTAMP>), TIMESTAMP '2020-01-01 01:00', TIMESTAMP '2020-01-01 01:00:00Z', d + i, timestamp(d), string(t) + i FROM types_moments ORDER BY k;
SET spark.sql.timestampType=TIMESTAMP_LTZ;

-- Exponents, large floats, guards and long chains
SELECT x, CAST(x AS DECIMAL(10,2)), TRY_CAST(x AS DECIMAL(4,4)), TRY_CAST(string(x) AS DECIMAL(18,6)), string(float(x)) FROM VALUES (7e-9d), (-5.5e-17d), (5e-5d), (0.005d), (123456789d), (2316755.25d), (2147483648d) AS v(x) ORDER BY x;
SELECT x, TRY_CAST(x AS DECIMAL(5,2)), TRY_CAST(x AS DOUBLE) FROM VALUES ('123456e-4'), (' 8E-7 '), ('-0x1.8p1'), ('0x10') AS v(x) ORDER BY x;
SELECT x, x <> 0 AND 6 / x > 1, x = 0 OR 6 % x = 0, filter(array(x, 0, 2), y -> y <> 0 AND 6 / y > 2) FROM VALUES (0), (4), (NULL) AS v(x) ORDER BY x;
SELECT x LIKE ANY ('a%', 'b'), x NOT ILIKE ALL ('A_', 'c'), x LIKE ALL (x, NULL), decode(x, 'ab', 1) FROM VALUES ('ab'), ('C'), (NULL) AS v(x) ORDER BY x;
SELECT to_time(x), to_time(x, 'HH:mm:ss.SSSSSSSSS'), time_from_seconds(1.123456789) FROM VALUES ('01:02:03.123456789') AS v(x);
SET spark.sql.ansi.enabled=false;
SELECT x + x + x + x + x + x + x + x + x + x + x + x + x - 5 * x AS total, int(x) + int(x) - 1 + x FROM VALUES (9223372036854775807L), (-3L), (NULL) AS v(x) ORDER BY x;
SET spark.sql.ansi.enabled=true;

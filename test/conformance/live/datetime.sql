-- Instants around changes of the clocks, before standard time, before the Gregorian calendar, and beyond four digits
CREATE TEMP VIEW datetime_instants AS SELECT i, CAST(s AS TIMESTAMP) AS ts, CAST(s AS TIMESTAMP_NTZ) AS wall, CAST(s AS DATE) AS day FROM VALUES
  (1, '2021-03-14 03:10:20.123456'), (2, '2021-11-07 01:30:00-07:00'), (3, '2021-11-07 01:30:00-08:00'), (4, '2021-03-13 02:30:00'),
  (5, '2024-02-29 23:59:59.999999'), (6, '1969-12-31 15:59:59.5'), (7, '1883-11-18 12:01:00'), (8, '1582-10-10 00:00:00'),
  (9, '0001-01-01 00:00:00'), (10, '-0044-03-15 12:00:00'), (11, '12345-07-31 18:07:08.09'), (12, '2021-01-03 00:00:00'), (13, NULL) AS v(i, s);

-- Fields and arithmetic
SELECT weekofyear(day), weekday(day), dayname(ts), monthname(wall), extract(yearofweek FROM ts), extract(dow_iso FROM day), extract(second FROM ts), date_part('min', wall), datepart('doy', day), unix_date(day), unix_seconds(ts), unix_millis(ts), unix_timestamp(ts), unix_timestamp(day), to_unix_timestamp(wall) FROM datetime_instants ORDER BY i;
SELECT add_months(day, i - 7), add_months(ts, -25), last_day(day), next_day(day, 'su'), next_day(day, element_at(array('Mon', 'FRIDAY', NULL), i % 3 + 1)), months_between(ts, DATE '2020-02-29'), months_between(day, ts, i > 5), months_between('2021-11-30 05:00:00', wall, false) FROM datetime_instants ORDER BY i;
SELECT trunc(day, 'yy'), trunc(day, 'Quarter'), trunc(ts, 'mon'), trunc(day, 'week'), trunc(day, 'day'), unix_micros(date_trunc('hour', ts)), date_trunc('week', ts), date_trunc('year', day) FROM datetime_instants ORDER BY i;
SELECT unix_micros(date_trunc(unit, ts)), trunc(day, unit) FROM datetime_instants, VALUES ('quarter'), ('MM'), ('dd'), ('minute'), ('second'), ('millisecond'), ('eon'), (NULL) AS v(unit) ORDER BY i, unit;
SELECT timestamp_seconds(x), timestamp_seconds(CAST(x AS DOUBLE)), timestamp_millis(CAST(x AS BIGINT)), from_unixtime(x), date_from_unix_date(x / 1000) FROM VALUES (-1.25), (-0.000001), (1700000000.5), (NULL) AS v(x) ORDER BY x;

-- Zones
SELECT from_utc_timestamp(ts, 'Asia/Kolkata'), to_utc_timestamp(ts, 'Australia/Lord_Howe'), from_utc_timestamp(ts, 'GMT-3:30'), to_utc_timestamp(ts, 'EST'), convert_timezone('Europe/London', wall), convert_timezone('JST', '+01', wall) FROM datetime_instants ORDER BY i;
SELECT from_utc_timestamp(ts, zone), to_utc_timestamp(ts, zone) FROM datetime_instants, VALUES ('Europe/Berlin'), ('PST'), ('UTC+0530'), ('Etc/GMT+5'), (NULL) AS v(zone) ORDER BY i, zone;
SELECT from_utc_timestamp(ts, 'europe/berlin') FROM datetime_instants;

-- Formatting
SELECT date_format(ts, 'yyyy-MM-dd HH:mm:ss.SSS'), date_format(wall, 'EEE, d MMM yy h:m a 100%'), date_format(day, 'EEEE MMMM D DDD'), date_format(ts, 'G y QQQ F k K SS[ XXX] O Z VV z zzzz'), date_format(ts, concat('yyyy', repeat('M', i % 5))), date_format(day, 'HH xx') FROM datetime_instants ORDER BY i;

-- Parsing
SELECT s, try_to_timestamp(s, 'yyyy-MM-dd HH:mm:ss'), try_to_timestamp(s, 'yyyy-M-d H:m:s[.SSS]'), try_to_date(s, 'yyyy-MM-dd'), try_to_timestamp(s, 'yyyy-MM-dd\'T\'HH:mm:ssXXX'), try_to_date(s, 'yyyy-MM-dd\'T\'HH:mm:ssX') FROM VALUES ('2021-11-07 01:30:00'), ('2021-03-14 02:30:00'), ('2021-02-30 00:00:00'), ('2021-1-2 3:4:5.6'), ('2021-01-02 24:00:00'), ('2021-01-02 23:59:60'), ('0000-01-02'), (' 2021-01-02'), ('+12021-01-02'), ('12021-01-02'), ('2021-01-02T03:04:05Z'), ('2021-01-02t03:04:05+05:30'), ('2021-01-02T03:04:05-08:00'), ('2021-01-02T03:04:05+19:00'), (''), (NULL) AS v(s) ORDER BY s;
SELECT s, try_to_timestamp(s, 'yyyyMMdd'), try_to_timestamp(s, 'yyyyMMddHHmmssSSS'), try_to_timestamp(s, 'yyMMdd'), try_to_timestamp(s, 'Mddyyyy'), try_to_timestamp(s, 'ddMMMyyyy'), try_to_timestamp(s, 'M/d/yyyy h:mm a') FROM VALUES ('20210102'), ('20210102030405678'), ('700102'), ('1022021'), ('02JAN2021'), ('02Jun2021'), ('02Jux2021'), ('1/2/2021 12:05 AM'), ('11/12/2021 12:05 pm'), ('1/2/2021 0:05 AM'), ('1/2/2021 13:05 PM') AS v(s) ORDER BY s;
SELECT s, try_to_timestamp(s, p) FROM VALUES ('44 bc', 'y G'), ('pm', 'a'), ('1 PM', 'H a'), ('24', 'k'), ('2020 060', 'yyyy DDD'), ('9 CEST', 'H z'), ('9 Asia/Tokyo', 'H VV'), ('9 GMT+2', 'H O'), ('9 -0130', 'H Z'), ('9 Pacific Standard Time', 'H zzzz'), ('march 5', 'MMMM d'), ('5 6', 'd d') AS v(s, p) ORDER BY s;
SELECT to_date(20210102, 'yyyyMMdd'), to_date(ts, 'yyyy'), to_date(wall, 'yyyy'), to_timestamp(day, 'yyyy'), to_timestamp_ntz(ts), to_timestamp_ntz('2021-03-14 02:30 +09', 'yyyy-MM-dd HH:mm X'), to_date('epoch'), to_timestamp(i) FROM datetime_instants ORDER BY i;
SELECT to_date(s, 'dd.MM.yyyy') FROM VALUES ('01.02.2021'), ('31.04.2021') AS v(s);
SELECT date_format(ts, IF(i = 3, 'YYYY', 'yyyy')) FROM datetime_instants;

-- Construction
CREATE TEMP VIEW datetime_fields AS SELECT * FROM VALUES (1, 2024, 2, 29, 23, 59, 60), (2, 2023, 2, 29, 0, 0, 0), (3, 2021, 3, 14, 2, 30, 0.5), (4, 0, 1, 1, 24, 0, 0), (5, -5, 12, 31, 0, 0, 59.9999994), (6, 2021, NULL, 99, 0, 0, 0), (7, 2021, 1, 1, 0, 0, 60.5) AS v(i, y, mo, d, h, mi, s);
SELECT try_make_timestamp(y, mo, d, h, mi, s), try_make_timestamp_ltz(y, mo, d, h, mi, s, 'Asia/Tokyo'), try_make_timestamp_ntz(y, mo, d, h, mi, s) FROM datetime_fields ORDER BY i;
SELECT make_date(y, mo, d) FROM datetime_fields WHERE i <> 2 ORDER BY i;
SELECT make_date(y, mo, d) FROM datetime_fields;

-- Units and buckets
SELECT unix_micros(timestampadd(DAY, 1, ts)), unix_micros(timestampadd(MONTH, i - 3, ts)), timestampadd(HOUR, 25, ts), timestampadd(YEAR, -1, wall), timestampdiff(MONTH, ts, TIMESTAMP '2024-01-31 03:00:00'), timestampdiff(DAY, day, ts), timestampdiff(WEEK, ts, DATE '2000-01-01'), timestampdiff(HOUR, DATE '2021-01-01', wall) FROM datetime_instants ORDER BY i;
SELECT time_bucket(INTERVAL 7 MINUTE, ts), time_bucket(INTERVAL 1 DAY, ts), time_bucket(INTERVAL 25 HOUR, ts), time_bucket(INTERVAL 5 MONTH, ts, TIMESTAMP '2020-01-31 05:00:00'), time_bucket(INTERVAL 2 DAY, wall) FROM datetime_instants ORDER BY i;
SELECT w, window_time(w) FROM (SELECT i, window(ts, '1 day 2 hours', '26 hours', '-10 minutes') AS w FROM datetime_instants WHERE ts IS NOT NULL) ORDER BY i;
SELECT window.start, window.end, count(*) FROM datetime_instants WHERE i > 1 GROUP BY window(ts, '1 day', '9 hours') ORDER BY 1;
SELECT window(wall, '7 days').end, max(i) FROM datetime_instants GROUP BY window(wall, '7 days') HAVING max(i) > 1 ORDER BY 1;

-- Times of day
SET spark.sql.timeType.enabled = true;
SELECT t, time_trunc(unit, t), time_diff(unit, t, '12:00:00'), time_to_seconds(t), time_to_millis(t), date_format(t, 'h:mm a SSS'), extract(second FROM t), date_format(TIME '01:02:03.123456789', 'SSSSSSSS'), time_to_seconds(TIME '01:02:03.123456789'), extract(second FROM CAST(t AS TIME(2))), time_trunc('hour', CAST(t AS TIME(2))), make_timestamp(DATE '2021-03-14', t) FROM (SELECT time_from_seconds(x) AS t, unit FROM VALUES (9000.123456, 'minute'), (86399.999999, 'MILLISECOND'), (0, NULL), (NULL, 'eon') AS v(x, unit)) ORDER BY t;

-- Settings
SET spark.sql.ansi.enabled = false;
SELECT make_date(y, mo, d), make_timestamp(y, mo, d, h, mi, s), next_day('2021-01-01', CAST(i AS STRING)), to_date(CAST(y AS STRING)), unix_timestamp(CAST(y AS STRING), 'yyyy'), date_add('2021-01-01', '3'), year(CAST(s AS STRING)) FROM datetime_fields ORDER BY i;
SET spark.sql.ansi.enabled = true;
SET spark.sql.session.timeZone = GMT+5:30;
SELECT current_timezone(), date_format(t, 'HH:mm VV z'), date_format(t, 'HH:mmXXX Z'), date_trunc('day', t), hour(t), unix_timestamp('2021-01-02 03:04:05'), to_date(t) FROM (SELECT timestamp_seconds(id * 40000) AS t FROM range(3)) ORDER BY t;
SET spark.sql.session.timeZone = America/Los_Angeles;

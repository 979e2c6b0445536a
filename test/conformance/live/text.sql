CREATE TEMP VIEW text_samples AS SELECT *, CAST(s AS BINARY) AS bytes, CAST(p AS BINARY) AS part FROM VALUES
  (1, 'a.b.c', '.', 2), (2, 'aaaa', 'aa', -2), (3, 'é😀.x', '😀', 1), (4, '', '', 0), (5, NULL, 'a', 1), (6, 'abc', NULL, -7),
  (7, 'a b\n', 'b', NULL), (8, ' ßig wORLD 42 ', ' ', 9), (9, 'a,b', '', -1) AS v(id, s, p, n);

-- Positions, margins and searches
SELECT substring(s, n), substring(s, n, 2), substring(s, 2, n), base64(substring(bytes, n, 3)), left(s, n), right(s, n),
  overlay(s PLACING p FROM n), overlay(s, p, 2, n), base64(overlay(bytes, part, n)), bit_length(s) FROM text_samples ORDER BY id;
SELECT substring(s, -2147483648, 2147483647), overlay(s, 'x', -2147483648), split_part(s, ',', -2147483648), locate('a', s, 2147483647)
  FROM text_samples ORDER BY id;
SELECT trim(s), ltrim(s), trim(p FROM s), rtrim(p, s), btrim(s, p), lpad(s, n, p), rpad(s, n + 3, p), base64(lpad(bytes, n, part)),
  repeat(s, n), space(n) FROM text_samples ORDER BY id;
SELECT initcap(s), upper(s), reverse(s), ascii(s), chr(n + 256), translate(s, p, 'x'), mask(s), mask(s, NULL, '-', NULL, '😀'), quote(s),
  soundex(s), luhn_check(n * 9), sentences(s) FROM text_samples ORDER BY id;
SELECT concat_ws(p, s, array(s, p), array(NULL)), concat_ws('-', array(s, p), n), elt(id % 2 + 1, s, n), concat(bytes, part) = bytes,
  decode(n, 1, 'one', NULL, 'none', 2, s), reverse(concat(array(s), array(p))) FROM text_samples ORDER BY id;
SELECT locate(p, s), locate(p, s, n), instr(s, p, n), instr(s, p, n, 2), find_in_set(p, s), replace(s, p), endswith(bytes, part),
  substring_index(s, p, n), substring_index(s, '.', -5), substring_index(s, '.', 2), split_part(s, p, nullif(n, 0)),
  levenshtein(s, p), levenshtein(s, p, 3), jaro_winkler_similarity(s, p) FROM text_samples ORDER BY id;
SELECT split_part(s, p, n) FROM text_samples;
SELECT elt(n, s, p) FROM text_samples;
SELECT substring(s FOR 2) FROM text_samples;

-- Patterns
SELECT s LIKE concat('%', p, '_'), s ILIKE '%w_r%' ESCAPE '#', concat(s, '\\%') LIKE concat(p, '%\\é%') ESCAPE 'é' FROM text_samples ORDER BY id;
SELECT s LIKE concat('\\', p) FROM text_samples WHERE id = 2;
SELECT s RLIKE 'b$', s RLIKE '\\big', s RLIKE '^\\p{L}\\P{L}', s RLIKE '(?i)[W-Z]o', s RLIKE '(.)\\1', s RLIKE p, regexp_count(s, 'a*'),
  regexp_instr(s, '(?<=\\.)\\w'), regexp_substr(s, '\\d++') FROM text_samples ORDER BY id;
SELECT regexp_replace(s, '(\\w)(\\.)?', '$2\\$$10'), regexp_replace(s, '^a*', '-'), regexp_replace(s, '\\s*', ''), regexp_replace(s, '^.', 'x', 2),
  regexp_extract(s, '(x)|(b)', 1), regexp_extract_all(s, '(a)?[.b]'), regexp_replace(s, '(?m)$', ';') FROM text_samples ORDER BY id;
SELECT split(s, p, n), split(s, ''), split(s, '\\.'), split(s, '[ .]+'), split(s, '^a'), split(s, '(?=b)') FROM text_samples ORDER BY id;
SELECT regexp_replace(s, 'a', '$1') FROM text_samples;

-- Formats
CREATE TEMP VIEW text_numbers AS SELECT v, CAST(v AS DOUBLE) AS d FROM VALUES (0), (0.5), (-0.125), (12), (-1234), (1.005), (99.995), (NULL) AS v(v);
SELECT to_char(v, 'S9,999.999'), to_char(v, '$099.99MI'), to_char(v, '99.PR'), to_char(d, '9G990D000') FROM text_numbers ORDER BY v;
SELECT format_number(v, 2), format_number(d, 2), format_number(d, '#.#%'), format_number(v, '$#,##0.0;($#)') FROM text_numbers ORDER BY v;
SELECT format_string('%s|%,10.2f|%<e|%<.3g|%(05d|%<#x|%-6S|%b', v, d, CAST(v AS INT), v > 0, v) FROM text_numbers ORDER BY v;
SELECT try_to_number(s, '9,999.9PR'), try_to_number(s, 'S000')
  FROM VALUES (1, '<1,234.5>'), (2, '1234'), (3, ''), (4, '-012'), (5, '<1'), (6, ' 1 2') AS v(id, s) ORDER BY id;
SELECT to_number(s, '9$') FROM text_samples;

-- Encodings, digests and URLs
SELECT base64(repeat(s, 30)), unbase64(base64(repeat(s, 30))) = CAST(repeat(s, 30) AS BINARY), to_base32(s), from_base32(to_base32(s)) = bytes,
  base64(try_to_binary(s, 'base64')), base64(encode(s, 'UTF-16')), decode(encode(s, 'utf-32'), 'utf-32'), decode(bytes, 'utf-8'),
  is_valid_utf8(left(bytes, 1)), make_valid_utf8(left(bytes, 3)) FROM text_samples ORDER BY id;
SELECT decode(left(bytes, 1), 'utf-8') FROM text_samples;
SELECT md5(s), sha1(s), sha2(s, 256), sha2(s, n * 192), crc32(s), base64(hmac('key', s, 'md5')) FROM text_samples ORDER BY id;
SELECT base64(aes_encrypt(s, repeat('k', 24), 'ECB')), aes_decrypt(aes_encrypt(s, repeat('k', 16)), repeat('k', 16)) = bytes,
  aes_decrypt(aes_encrypt(s, repeat('k', 32), 'cbc'), repeat('k', 32), 'cbc') = bytes, try_aes_decrypt(s, repeat('k', 16)) FROM text_samples ORDER BY id;
SELECT count(DISTINCT sealed) FROM (SELECT aes_encrypt(CAST(id % 2 AS STRING), repeat('k', 16)) AS sealed FROM range(0, 40, 1, 3));
SELECT try_parse_url(u, 'HOST'), try_parse_url(u, 'FILE'), try_parse_url(u, 'QUERY', 'y'), try_url_decode(u), url_encode(u)
  FROM VALUES (1, 'http://me@[::1]:80/é?x=1&y=%20#f'), (2, 'http://a_b/*~'), (3, 'mailto:a@b?y=1'), (4, 'a b+%ff'), (5, '%2') AS v(id, u) ORDER BY id;

SET spark.sql.ansi.enabled=false;
SELECT elt(n, s, p), parse_url(s, 'PATH') FROM text_samples ORDER BY id;
SET spark.sql.ansi.enabled=true;

CREATE TEMP VIEW documents_json AS SELECT * FROM VALUES
  (1, '{"a": 7, "b": "x\\"y", "c": [1.50, 1e3, -0], "d": {"e": true, "f": ["p", null, {"q": 2}]}}'),
  (2, '{"a": "7", "b": 12345678901234567890123, "c": [1, "x"], "d": 5}'),
  (3, '{"a": null, "a": 2, "a": 3, "b": 12345678.5, "d": {"e": "true", "f": "😀"}}'),
  (4, "{'a': 3000000000, 'b': ['😀', 0.0001]} and more"),
  (5, '{"a": 1,}'), (6, '{"a": NaN, "b": "\\u00e9"}'), (7, '{"\\u0061": 4, "A": 5}'),
  (8, '[{"a": "x"}, {"b": [[1], [2, [3]]]}, null]'), (9, '[{"a": 1}, {"a": 2}]'),
  (10, ''), (11, 'null'), (12, NULL) AS v(id, j);
CREATE TEMP VIEW documents_csv AS SELECT * FROM VALUES
  (1, '1,x,2.5'), (2, '1,"a,\\"b",Inf'), (3, ' 1, x , 2 '), (4, '1'), (5, '1,x,2,3'), (6, '1,"a""b",'), (7, '+1,"",1d'),
  (8, '1,"open'), (9, 'N,N,N'), (10, NULL) AS v(id, line);
CREATE TEMP VIEW documents_xml AS SELECT * FROM VALUES
  (1, '<r id="3"><a> 1 </a><b>x &amp; <![CDATA[<y>]]></b><c>1</c><c>2</c><d k="4">v</d></r>'),
  (2, '<r xmlns="urn:d" xmlns:n="urn:n"><A>2</A><n:c>5</n:c><b><i k="1">x</i><j/></b><d/></r>'),
  (3, '<r><b/><c>70000</c><a>x</a><c>2</c></r>'), (4, NULL) AS v(id, x);

-- Parts of JSON
SELECT get_json_object(j, '$.a'), get_json_object(j, '$.b'), get_json_object(j, '$.c'), get_json_object(j, '$.c[1]'),
  get_json_object(j, "$['d'].f"), get_json_object(j, '$[2]'), get_json_object(j, '$') FROM documents_json ORDER BY id;
SELECT get_json_object(j, '$[*].a'), get_json_object(j, '$[1].b[*][*]'), get_json_object(j, '$.b[*]'), get_json_object(j, '$.*'),
  get_json_object(j, 'a'), get_json_object(j, IF(id % 2 = 0, '$.a', '$.d.e')) FROM documents_json ORDER BY id;
SELECT id, json_tuple(j, 'a', 'd', IF(id < 3, 'b', NULL)) FROM documents_json ORDER BY id;
SELECT json_array_length(j), json_object_keys(j) FROM documents_json ORDER BY id;

-- Whole JSON
SELECT from_json(j, 'a INT, b STRING, c ARRAY<DOUBLE>, d STRUCT<e: BOOLEAN, f: ARRAY<STRING>>') FROM documents_json ORDER BY id;
SELECT from_json(j, 'a TINYINT, b DECIMAL(30, 1), _corrupt_record STRING') FROM documents_json ORDER BY id;
SELECT from_json(j, 'ARRAY<STRUCT<a: INT>>'), from_json(j, 'MAP<STRING, STRING>') FROM documents_json ORDER BY id;
SELECT from_json(j, '{"type": "struct", "fields": [{"name": "a", "type": "long", "nullable": false, "metadata": {}}]}',
  map('allowSingleQuotes', 'false', 'columnNameOfCorruptRecord', 'bad')) FROM documents_json ORDER BY id;
SELECT from_json(concat('{"d":', v, ',"t":', v, ',"n":', v, ',"b":', v, '}'), 'd DATE, t TIMESTAMP, n TIMESTAMP_NTZ, b BINARY')
  FROM VALUES ('"2021-3-4"'), ('"2021-03-14 02:30:00"'), ('"2021-03-04T05:06:07.5+01:00"'), ('86400'), ('"YQ=="'), ('""') AS v(v);
SELECT from_json('{/* why */ a: 007, "t": "04.03.2021 05"}', 'a INT, t TIMESTAMP', map('allowComments', 'true',
  'allowUnquotedFieldNames', 'true', 'allowNumericLeadingZeros', 'true', 'timestampFormat', 'dd.MM.yyyy HH', 'timeZone', 'Asia/Tokyo')) AS r;
SELECT from_json(j, 'a INT', map('mode', 'DROPMALFORMED')) FROM documents_json;
SELECT from_json(j, 'MAP<INT, INT>') FROM documents_json;
SELECT to_json(struct(i, n, d, f, s, day, ts, array(n, NULL) AS a, map('k', s) AS m, map(day, n) AS by_day)) AS r FROM t WHERE i < 12 ORDER BY i;
SELECT to_json(struct(f, CAST(f AS FLOAT) AS g, s, encode(s, 'UTF-8') AS b, d, IF(f > 0, array(), NULL) AS e)) AS r
  FROM VALUES (double('NaN'), 'é\n\t\u001f\u007f😀"\\/', 0.00000001), (double('-Inf'), '', 0), (1e10, NULL, 1.5), (NULL, 'a', NULL) AS v(f, s, d);
SELECT to_json(struct(s, n, array(struct(i)) AS a), map('pretty', 'true', 'ignoreNullFields', 'false', 'sortKeys', 'true')) AS r FROM t WHERE i < 2 ORDER BY i;
SELECT schema_of_json('{"z": [1, 2.5], "a b": null, "e": {}, "l": [{"x": 1}, {"x": "s", "y": 12345678901234567890}]}') AS a,
  schema_of_json('[{}]') AS b, schema_of_json('{"t": "2021-03-04", "d": [1.25, 10], "n": null}',
  map('inferTimestamp', 'true', 'prefersDecimal', 'true', 'dropFieldIfAllNull', 'true')) AS c;

-- CSV
SELECT from_csv(line, 'a INT, b STRING, c DOUBLE, _corrupt_record STRING'), from_csv(line, 'a INT, b STRING, c STRING',
  map('escape', '"', 'nullValue', 'N', 'ignoreLeadingWhiteSpace', 'true', 'ignoreTrailingWhiteSpace', 'true')) FROM documents_csv ORDER BY id;
SELECT to_csv(struct(line, id, '' AS e)) AS a, to_csv(struct(line, array(id, NULL) AS l, map('k', line) AS m), map('sep', ';', 'nullValue', '-')) AS b,
  to_csv(struct(line, id), map('quoteAll', 'true', 'escape', '"')) AS c FROM documents_csv ORDER BY id;
SELECT to_csv(struct(d, f, day, ts, struct(n, s) AS p)) AS r FROM t WHERE i < 6 ORDER BY i;
SELECT schema_of_csv('1|3000000000|12345678901234567890|1e3|TRUE|2021-03-04|2021-03-04 05:06||1,000', map('sep', '|')) AS r;

-- XML
SELECT from_xml(x, '_id INT, a INT, b STRING, c ARRAY<INT>, d STRUCT<_k: INT, _VALUE: STRING>, _corrupt_record STRING') FROM documents_xml ORDER BY id;
SELECT from_xml(x, 'a STRING') FROM VALUES (''), ('<r><a>1</a>'), ('<r><a>x & y</a></r>'),
  ('<!DOCTYPE r [<!ENTITY e "v">]><r><a>&e;</a></r>') AS v(x);
SELECT xpath(x, 'r/c/text()'), xpath(x, 'r/*'), xpath_string(x, 'r/b'), xpath_short(x, 'sum(r/c)'), xpath_int(x, 'r/a'),
  xpath_double(x, 'r/a'), xpath_boolean(x, 'r/@id > 2') FROM documents_xml ORDER BY id;
SELECT to_xml(struct(i AS _id, s, array(n, k) AS v, named_struct('_q', '"<', '_VALUE', 'a&b') AS w, map('day', day) AS m)) AS r FROM t WHERE i < 2 ORDER BY i;
SELECT schema_of_xml('<r id="1"><a k="x">1</a><a>2.5</a><b/><c>2021-03-04</c><d>t<e>true</e>u</d></r>') AS r;

-- VARIANT
SELECT to_json(try_parse_json(j)), schema_of_variant(try_parse_json(j)), is_variant_null(try_parse_json(j)),
  try_variant_get(try_parse_json(j), '$.a', 'int'), try_variant_get(try_parse_json(j), '$.c', 'array<decimal(5, 1)>'),
  try_variant_get(try_parse_json(j), '$["d"]', 'e boolean, f variant') FROM documents_json ORDER BY id;
SELECT schema_of_variant_agg(try_parse_json(j)) FROM documents_json WHERE id < 3;
SELECT TRY_CAST(v AS INT) AS a, TRY_CAST(v AS BOOLEAN) AS b, TRY_CAST(v AS TIMESTAMP) AS c, TRY_CAST(v AS DATE) AS d, CAST(v AS STRING) AS e
  FROM (SELECT parse_json(j) AS v FROM VALUES ('-1.750'), ('3e9'), ('true'), ('"2021-03-04"'), ('null'), ('[1]') AS v(j));
SELECT variant_get(parse_json(j), '$.c', 'array<int>') FROM documents_json WHERE id = 2;
SELECT try_variant_get(parse_json(j), '$[*]') FROM documents_json WHERE id = 2;
SELECT to_json(to_variant_object(struct(s, d, array(n) AS a))) AS a, CAST(array(CAST(k AS VARIANT)) AS ARRAY<STRING>) AS b FROM t WHERE i < 3 ORDER BY i;
SELECT pos, key, to_json(value) FROM variant_explode(parse_json('{"b": [1.0], "a": null}'));

-- Paths into variants, changes to them, and what is kept of broken JSON
CREATE TEMP VIEW documents_orders AS SELECT k, parse_json(j) AS v FROM VALUES (1, '{"who":"Zoë","items":[{"n":2},null],"note":null}'), (2, '[7]'), (3, NULL) AS v(k, j);
SELECT v:who, v:items[0].n::int, v:['who']::string, v:[0], upper(v:who), coalesce(v:missing, 'none'), struct(v:note) FROM documents_orders ORDER BY k;
SELECT try_variant_set(v, '$.items[3].n', k), try_variant_insert(v, '$[0]', 'x'), try_variant_array_append(v, '$.items', 1.5), variant_delete(v, '$.items[0]', NULL, '$[0]'), variant_strip_nulls(v, false) FROM documents_orders ORDER BY k;
SELECT from_json(j, 'a INT, b ARRAY<INT>, c STRUCT<d: INT>, e INT') FROM VALUES ('{"a":1,"b":[None],"e":2}'), ('{"a":1,"c":{"d":True},"e":2}'), ('{"a":1,"z":[None]}'), ('{"a":1,"b":[2') AS v(j) ORDER BY j;

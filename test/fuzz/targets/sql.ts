/** The statements that are compared with Spark, with words changed, repeated and nested. */
import { readdirSync, readFileSync } from 'node:fs';

import type { Dice } from '../../../engine/dice.fixture.ts';
import { parameterKinds, parseFields, parseScript } from '../../../engine/sql/parse.ts';
import { K } from '../../../engine/sql/tokens.ts';
import { damagedBytes, damagedWords, repeats } from '../mutations.ts';

const WORD = /'[^']*'|`[^`]*`|\d[\w.]*|\w+|\/\*\+?|\*\/|[-<>=!|:]+|\S/g;

const COMMANDS = `
  CREATE TABLE IF NOT EXISTS d.t (a INT NOT NULL COMMENT 'x', b MAP<STRING, ARRAY<STRUCT<c: DECIMAL(9, 2)>>>) USING parquet
    OPTIONS (path 'p') PARTITIONED BY (a) CLUSTERED BY (b) SORTED BY (b) INTO 4 BUCKETS TBLPROPERTIES ('k' = 'v');
  INSERT OVERWRITE TABLE t PARTITION (a = 1, b) SELECT /*+ BROADCAST(u), REPARTITION(3) */ * FROM u TABLESAMPLE (5 PERCENT);
  INSERT OVERWRITE DIRECTORY 'out' USING csv OPTIONS (header true) VALUES (1, 2);
  ALTER TABLE t ADD COLUMNS (c INT);
  ALTER TABLE t DROP IF EXISTS PARTITION (a = 1);
  CACHE LAZY TABLE c OPTIONS ('storageLevel' 'DISK_ONLY') AS SELECT 1;
  SET spark.sql.shuffle.partitions = 8;
  SET TIME ZONE INTERVAL '1' HOUR;
  DECLARE OR REPLACE VARIABLE v INT DEFAULT 1;
  SET VAR v = (SELECT 2);
  EXECUTE IMMEDIATE 'SELECT ?' INTO v USING 1;
  SELECT IDENTIFIER('a' || :b), ? FROM IDENTIFIER(:t);
  EXPLAIN EXTENDED SELECT v:a.b[0]::int FROM t;
  DESCRIBE TABLE EXTENDED t PARTITION (a = 1);
  SHOW TABLES IN d LIKE 'a*';
  DROP VIEW IF EXISTS v;
`;

const ODDITIES = [
  ...'( ) [ ] , . ; : :: ? * - ~ ! < > >> <> -> => \' " ` \\ /* */ /*+ -- ${a} \0 \ud800 😀'.split(' '),
  ...'0 -1 1.5 1e999 1e-999999999BD 1e999999999BD 99999999999999999999 2147483648 .e 1L'.split(' '),
  ..."'' '\\U00110000' X'f' DATE'0' INTERVAL'1' constructor __proto__ toString IDENTIFIER".split(' '),
];

/** What goes before and after an expression, to give another. */
const WRAPPERS = [
  ...['(@)', '-@', 'NOT @', 'f(@)', 'a[@]', '@[0]', '@.b', '@::int', '@ + 1', '1 + @', '@ AND a', '@ IS NULL'],
  ...['(SELECT @)', '((SELECT @) + 1)', '((SELECT @) UNION SELECT 1)', '(SELECT 1 FROM (t JOIN u ON @))', 'a IN (@)'],
  ...['CASE WHEN @ THEN 1 END', 'CASE @ WHEN 1 THEN 1 END', 'CAST(@ AS INT)', 'f(x -> @)', 'f((x, y) -> @)', '(@, 1)'],
  ...['@ BETWEEN 1 AND 2', '@ LIKE ANY (a, b)', '@ NOT IN (1, 2)', 'trim(@ FROM a)', 'substring(@ FROM 1)'],
  ...['position(@ IN a)', 'f() OVER (ORDER BY @)', 'IDENTIFIER(@)', 'INTERVAL @ DAY', '/* @ */', 'ARRAY<@>', "@ 'a'"],
  ...['(SELECT 1 GROUP BY CUBE(@, a), ROLLUP(a, b))', '(WITH w AS (SELECT @) TABLE w)', '(VALUES (@))', '@;SELECT 1'],
].map((wrapper) => wrapper.split('@'));

const live = new URL('../../conformance/live/', import.meta.url);
const scripts = [
  ...readdirSync(live).map((name) => readFileSync(new URL(name, live), 'utf8').replace(/^--.*/gm, '')),
  COMMANDS,
].map((script) => script.split(/;\n/).map((statement) => statement.match(WORD) ?? []));

function nested(dice: Dice): string {
  const wrappers = dice.several(dice.size(2), () => dice.pick(WRAPPERS));
  const [before, after] = [
    wrappers.map(([open]) => open).join(''),
    wrappers
      .map(([, close]) => close)
      .reverse()
      .join(''),
  ];
  const times = repeats(dice, before.length + after.length + 1);
  return `SELECT ${before.repeat(times)}a${after.repeat(dice.oneIn(5) ? 0 : times)}`;
}

export function inputOf(dice: Dice): Buffer {
  const statement = () => dice.pick(dice.pick(scripts));
  if (dice.oneIn(10)) return Buffer.from(nested(dice));
  if (dice.oneIn(5)) return damagedBytes(dice, Buffer.from(statement().join(' ')));

  const other = () =>
    dice.pick([
      () => [dice.pick(ODDITIES)],
      () => [dice.pick(Object.keys(K))],
      () => statement().slice(dice.below(20)).slice(0, dice.size(10)),
    ])();
  return Buffer.from(damagedWords(dice, statement(), other));
}

export function parse(input: Buffer): unknown {
  const text = input.toString();
  // A schema is given as the columns of a table are.
  const [, fields] = /^CREATE TABLE [^(]*\((.*)\) USING/.exec(text) ?? [];
  return [fields && parseFields(fields), parameterKinds(text), parseScript(text)];
}

/** Apache Spark and Ringside each write files, and each reads all of them. */
import { afterAll, beforeAll, expect, test } from '@jest/globals';

import { Session } from '../../engine/api/index.ts';
import { scratchFolder } from '../integration/scratch.ts';
import { ringsideAnswer, sparkAnswers } from '../spark/answers.ts';

const { root, path, file } = scratchFolder();
const zone = { 'spark.sql.session.timeZone': 'America/Los_Angeles' };

const flat = String.raw`SELECT int(id) AS i, id * 3000000000 AS n, CAST(id / 8 AS DECIMAL(5,3)) AS small,
  CAST(-id AS DECIMAL(15,2)) AS medium, CAST(id / 4 AS DECIMAL(30,10)) AS large, id / 3 AS x, id = 1 AS flag,
  date_add('1999-12-31', int(id)) AS day, timestamp_millis(id * 1234567891) AS at,
  if(id = 2, NULL, 'é, "quoted" \\') AS text FROM range(0, 3, 1, 1)`;
const nested = `SELECT *, array(i, NULL) AS list, map('k', small) AS map, named_struct('At', at, 'bytes', X'00FF') AS struct FROM (${flat})`;
const intervals =
  "SELECT 0 AS i, INTERVAL '1-2' YEAR TO MONTH AS months, array(INTERVAL '3' HOUR) AS hours, 1Y AS tiny";
const flatSchema = `(i INT, n BIGINT, small DECIMAL(5,3), medium DECIMAL(15,2), large DECIMAL(30,10), x DOUBLE,
  flag BOOLEAN, day DATE, at TIMESTAMP, text STRING)`;

interface Case {
  readonly format: string;
  readonly query: string;
  readonly compression?: string;
  readonly schema?: string;
  /** For Spark's writer. */
  readonly setting?: string;
  /** Set for what Ringside only reads. */
  readonly onlyTheirs?: true;
}

const cases: Record<string, Case> = {
  ...Object.fromEntries(
    ['none', 'gzip', 'zstd', 'lz4_raw'].map((compression) => [
      `parquet_${compression}`,
      { format: 'parquet', query: nested, compression },
    ]),
  ),
  parquet_lz4: { format: 'parquet', query: nested, compression: 'lz4' },
  parquet_lz4_large: {
    format: 'parquet',
    query: "SELECT id, repeat('page ', 100000 + int(id)) AS text FROM range(0, 2, 1, 1)",
    compression: 'lz4',
    onlyTheirs: true,
  },
  parquet_lz4_version_2: {
    format: 'parquet',
    query: nested,
    compression: 'lz4',
    setting: 'parquet.writer.version=v2',
    onlyTheirs: true,
  },
  parquet_intervals: { format: 'parquet', query: intervals },
  parquet_legacy: {
    format: 'parquet',
    query: nested,
    setting: 'spark.sql.parquet.writeLegacyFormat=true',
    onlyTheirs: true,
  },
  parquet_millis: {
    format: 'parquet',
    query: flat,
    setting: 'spark.sql.parquet.outputTimestampType=TIMESTAMP_MILLIS',
    onlyTheirs: true,
  },
  ...Object.fromEntries(
    ['gzip', 'snappy', 'lz4', 'deflate'].map((compression) => [
      `csv_${compression}`,
      { format: 'csv', query: flat, schema: flatSchema, compression },
    ]),
  ),
  csv_bzip2: { format: 'csv', query: flat, schema: flatSchema, compression: 'bzip2', onlyTheirs: true },
  json_inferred: { format: 'json', query: nested },
  json_typed: { format: 'json', query: flat, schema: flatSchema },
  text_large: { format: 'text', query: "SELECT repeat('line ', 100000) FROM range(0, 2, 1, 1)", compression: 'snappy' },
};

const malformed = {
  csv: file('malformed.csv', '1,a\n2x,b\n3\n4,d,extra\n\n5,"e\n6,f"g\n'),
  json: file(
    'malformed.json',
    '{"i":1,"s":{"a": [1.5]}}\n{"i":"x","s":"b"}\n{"i":\n\n7\n[{"i":4},{"i":5}]\n{\'i\':6,"s":1.50}\n',
  ),
};

function writes(side: string, [name, { format, query, compression, setting }]: [string, Case]): string[] {
  const options = compression ? `OPTIONS (compression '${compression}')` : '';
  const write = `INSERT OVERWRITE DIRECTORY '${path(`${side}_${name}`)}' USING ${format} ${options} ${query}`;
  return setting ? [`SET ${setting}`, write, `RESET ${setting.split('=')[0]}`] : [write];
}

const ours = Object.entries(cases).filter(([, { onlyTheirs }]) => !onlyTheirs);
const view = (side: string, [name, { format, schema = '' }]: [string, Case]) => [
  `${side}_${name}`,
  `${schema} USING ${format} OPTIONS (path '${path(`${side}_${name}`)}')`,
];
const views: Record<string, string> = Object.fromEntries([
  ...Object.entries(cases).map((entry) => view('theirs', entry)),
  ...ours.map((entry) => view('ours', entry)),
  ...Object.entries(malformed).flatMap(([format, at]) =>
    ['PERMISSIVE', 'DROPMALFORMED'].map((mode) => [
      `${mode}_${format}`,
      `(i INT, s STRING, _corrupt_record STRING) USING ${format} OPTIONS (path '${at}', mode '${mode}', multiLine false)`,
    ]),
  ),
]);
const names = Object.keys(views);
const creation = (name: string) => `CREATE TEMP VIEW ${name} ${views[name]}`;
const comparable = ({ seconds: _seconds, ...answer }) => answer;

let spark, answers;

beforeAll(async () => {
  spark = await Session.builder()
    .config('spark.sql.session.timeZone', zone['spark.sql.session.timeZone'])
    .getOrCreate();
  for (const statement of ours.flatMap((entry) => writes('ours', entry))) await spark.sql(statement);

  const prepared = [...Object.entries(cases).flatMap((entry) => writes('theirs', entry)), ...names.map(creation)];
  const all = await sparkAnswers([...prepared, ...names.map((name) => `TABLE ${name}`)], zone, root);
  answers = Object.fromEntries(names.map((name, index) => [name, comparable(all[prepared.length + index] as never)]));
}, 1_200_000);
afterAll(() => spark.stop());

test.each(names)('both engines read the same from %s', async (name) => {
  await spark.sql(creation(name));
  expect(answers[name].rows.length).toBeGreaterThan(0);
  expect(comparable((await ringsideAnswer(spark, `TABLE ${name}`)) as never)).toEqual(answers[name]);
});

test.each(ours.map(([name]) => name))('Spark reads from our %s what it reads from its own', (name) => {
  expect(answers[`ours_${name}`]).toEqual(answers[`theirs_${name}`]);
});

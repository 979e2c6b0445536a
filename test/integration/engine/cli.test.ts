/** The built command, run from a folder outside the checkout. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';

import { describe, expect, test } from '@jest/globals';

import { inCheckout } from '../../testbed/host/paths.ts';
import { scratchFolder } from '../scratch.ts';

const command = inCheckout('bin/ringside.js');
const { root, path, file } = scratchFolder();

function ringside(args, input = '', env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...args], {
    cwd: root,
    env: { ...process.env, ...env },
    input,
    encoding: 'utf8',
    timeout: 50_000,
  });
  return { status, stdout, stderr };
}

const START = "import { Session } from '@ringside/core';\nconst spark = await Session.builder().getOrCreate();\n";

test('inspect shows the row groups of Parquet, and their statistics', () => {
  ringside([
    'sql',
    '-e',
    "INSERT OVERWRITE DIRECTORY 'odd`name' USING parquet SELECT nullif(id, 5) n FROM range(3, 9, 1, 1)",
  ]);
  expect(JSON.parse(ringside(['inspect', 'odd`name', '--format', 'json']).stdout)).toMatchObject({
    row_group: 0,
    rows: 6,
    column: 'n',
    compression: 'SNAPPY',
    nulls: 1,
    min: '3',
    max: '8',
  });
});

describe('sql', () => {
  const query = "SELECT 9007199254740993 AS big, 'a,\"b\"' AS text, '' AS empty, NULL AS none, 0.50 AS half";

  test.each([
    ['csv', 'big,text,empty,none,half\n9007199254740993,"a,""b""","",,0.50\n'],
    ['json', '{"big":9007199254740993,"text":"a,\\"b\\"","empty":"","none":null,"half":0.50}\n'],
  ])('prints %s', (format, stdout) => {
    expect(ringside(['sql', '-e', query, '--format', format])).toEqual({ status: 0, stdout, stderr: '' });
  });

  test('runs a script from a file saved on Windows, or from standard input', () => {
    const script = 'CREATE TEMP VIEW v AS SELECT 1 AS one;\r\nSELECT * FROM v;\r\n';
    const table = '+---+\n|one|\n+---+\n|1  |\n+---+\n';
    expect(ringside(['sql', '-f', file('a.sql', Buffer.from(`\ufeff${script}`, 'utf16le'))]).stdout).toBe(table);
    expect(ringside(['sql'], script).stdout).toBe(table);
  });

  test('takes settings from the defaults file, then --conf, then the statements', () => {
    file('conf/spark-defaults.conf', '\ufeffa file\r\nb file\r\nc file\r\n');
    const args = [
      'sql',
      '--format',
      'csv',
      '--conf',
      'b=flag',
      '--conf',
      'c=flag',
      '-e',
      "SET c=own; SELECT '${a} ${b} ${c}' AS x",
    ];
    const env = { RINGSIDE_CONF_DIR: path('conf') };
    expect(ringside(args, '', env).stdout).toBe('x\nfile flag own\n');
    expect(ringside([...args, '--properties-file', file('other.conf', 'a=other')], '', env).stdout).toBe(
      'x\nother flag own\n',
    );
  });

  test('warns once of a setting that only a JVM has', () => {
    const { status, stderr } = ringside([
      'sql',
      '--conf',
      'spark.serializer=Kryo',
      '-e',
      'SET spark.serializer=Java; SET a=b',
    ]);
    expect([status, stderr]).toEqual([0, 'Warning: Setting "spark.serializer" has no effect: there is no JVM.\n']);
  });

  test('runs nothing of a script whose last statement is misspelt', () => {
    const result = ringside(['sql', '-e', "INSERT OVERWRITE DIRECTORY 'early' USING csv SELECT 1; SELEKT 2"]);
    expect(result).toMatchObject({
      status: 1,
      stderr: "[PARSE_SYNTAX_ERROR] Syntax error at or near 'SELEKT'. (line 1, pos 55)\n",
    });
    expect(existsSync(path('early'))).toBe(false);
  });

  test.each([
    [['--conf', 'spark.sql.shufle.partitions=2'], 'Did you mean "spark.sql.shuffle.partitions"?', 1],
    [['--conf', 'partitions'], 'Write it as KEY=VALUE', 2],
    [['--master', 'yarn'], '"yarn" is not a master', 1],
  ])('refuses %j in one line', (flags, message, code) => {
    const { status, stderr } = ringside(['sql', '-e', 'SELECT 1', ...flags]);
    expect([status, stderr.trim().split('\n')]).toEqual([code, [expect.stringContaining(message)]]);
  });

  test('ends quietly when its reader has seen enough', () => {
    const script = `set -o pipefail; "$0" "$1" sql -e 'SELECT * FROM range(500000)' --format csv | head -n 1`;
    expect(spawnSync('bash', ['-c', script, process.execPath, command], { encoding: 'utf8' })).toMatchObject({
      status: 0,
      stdout: 'id\n',
      stderr: '',
    });
  });
});

describe('run', () => {
  test.each(['local[2]', 'local-cluster[2,1,512]'])('gives the totals of the example on %s', (master) => {
    const totals = new Map();
    for (let id = 0; id < 1_000_000; id++) {
      const [site, value] = [(id % 5000) % 6, (((id * 37) % 401) - 40) / 4];
      if (value > 0) totals.set(site, (totals.get(site) ?? 0) + value);
    }

    const { status, stdout } = ringside([
      'run',
      inCheckout('examples/site-totals.ts'),
      '--master',
      master,
      '--',
      path('example'),
    ]);
    const printed = stdout
      .split('\n')
      .slice(3, 9)
      .map((line) => Number(line.split('|')[4]));
    expect([status, printed]).toEqual([0, [0, 1, 2, 3, 4, 5].map((site) => totals.get(site))]);
  });

  test('runs TypeScript that imports its own files, with arguments, and with its own settings above --conf', () => {
    file('job/size.ts', 'export enum Size { Small = 3 }\nexport interface Unused { a: string }');
    file('job/package.json', '{ "type": "commonjs" }');
    const job = file(
      'job/main.ts',
      `import { Session, Row } from '@ringside/core';
       import { Size, Unused } from './size';
       const spark = await Session.builder().config('job.mode', 'program').getOrCreate();
       console.log(await spark.range(Size.Small).count(), spark.conf.get('job.mode'), spark.conf.get('job.day'), process.argv.slice(2));`,
    );
    const result = ringside(['run', job, '--conf', 'job.mode=flag', '--conf', 'job.day=a=b', '--', '--verbose', 'x']);
    expect(result).toEqual({ status: 0, stdout: "3 program a=b [ '--verbose', 'x' ]\n", stderr: '' });
  });

  test('waits for work that the program does not await, and ends although the session is never stopped', () => {
    const job = file(
      'late.mjs',
      `${START}setTimeout(async () => console.log(await spark.range(0, 5, 1, 2).count()), 300);`,
    );
    const flags = ['--master', 'local-cluster[2,1,512]', '--conf', `spark.local.dir=${path('late')}`];
    expect(ringside(['run', job, ...flags])).toEqual({ status: 0, stdout: '5\n', stderr: '' });
    expect(readdirSync(path('late'))).toEqual([]);
  });

  test('names the line of a mistake in a query, with no stack', () => {
    const { status, stderr } = ringside(['run', file('typo.ts', `${START}spark.range(1).select('idd');`)]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^\[UNRESOLVED_COLUMN.*`id`.*\n {4}at .*typo\.ts:3:\d+\)?\n$/),
    ]);
  });

  test.each([
    ['throws.ts', 'throw new Error("Mine.");', /Error: Mine\.\n.*throws\.ts:1/],
    ['rejects.js', 'setTimeout(() => Promise.reject(new Error("Late.")), 10);', /Error: Late\./],
    ['broken.ts', 'const = 1;', /PROGRAM_SYNTAX_ERROR.*broken\.ts:1:7/],
    ['lacking.ts', "import 'not-installed';", /^\[PROGRAM_IMPORT_FAILED\].*'not-installed'.*lacking\.ts\n$/],
    ['misnamed.js', "import { SparkSession } from '@ringside/core';", /^\[PROGRAM_IMPORT_FAILED\].*'SparkSession'\n$/],
    ['stuck.ts', 'await new Promise(() => {});', /PROGRAM_NEVER_FINISHED/],
    ['job.py', '', /a job is a \.ts, \.js, \.mjs or \.sql file/],
  ])('fails, saying why, for %s', (name, content, message) => {
    expect(ringside(['run', file(name, content)])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });

  test('stops in the middle of a query, and clears up, when it is interrupted', async () => {
    const job = file(
      'endless.ts',
      `${START}setTimeout(() => console.log('running'), 500);\nawait spark.range(1e15).selectExpr('max(id % 7)').show();`,
    );
    const child = spawn(process.execPath, [command, 'run', job, '--conf', `spark.local.dir=${path('endless')}`]);
    await once(child.stdout, 'data');
    child.kill('SIGINT');

    const [code, signal] = await once(child, 'exit');
    expect([signal ?? code, readdirSync(path('endless'))]).toEqual(['SIGINT', []]);
  });
});

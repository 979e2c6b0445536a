/** What real jobs leave in the state and in the log. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

import { beforeAll, describe, expect, test } from '@jest/globals';

import { StorageLevel } from '../../../engine/api/index.ts';
import { Settings } from '../../../engine/config/settings.ts';
import { listLogs, readLog } from '../../../engine/events/log/reader.ts';
import { planOf } from '../../../engine/events/plan.ts';
import type { ApplicationState } from '../../../engine/events/state.ts';
import { failureOf } from '../rdd/session.fixture.ts';
import { scratchFolder } from '../scratch.ts';
import { application, sql } from './application.fixture.ts';

const { root, path, file } = scratchFolder();
const logged = (dir: string) => ({ 'spark.eventLog.enabled': 'true', 'spark.eventLog.dir': path(dir) });
const onlyLog = (dir: string) => `${path(dir)}/${readdirSync(path(dir))[0]}`;

function run(program: string, conf: Record<string, string> = {}) {
  const flags = Object.entries(conf).flatMap((entry) => ['--conf', entry.join('=')]);
  const command = [fileURLToPath(new URL('../../../bin/ringside.js', import.meta.url)), 'run', program, ...flags];
  return spawnSync(process.execPath, [...command, '--master', 'local[2]'], { cwd: root, encoding: 'utf8' });
}

describe('an application on two executors', () => {
  const PASSWORD = 'correct horse';
  const QUERY = `SELECT key, count(*) FROM parquet.\`${path('rows')}\` GROUP BY key`;
  let state: ApplicationState;
  let metrics, cachedBytes;
  const job = (description: string | RegExp) =>
    [...state.jobs.values()].filter((each) => each.description.match(description));

  beforeAll(async () => {
    const conf = {
      ...logged('two'),
      'spark.master': 'local-cluster[2,1,512]',
      'spark.cassandra.auth.password': PASSWORD,
      'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1',
      'spark.ringside.files.rebalanceWrites': 'false',
    };
    ({ state } = await application(conf, async (spark, driver) => {
      const sc = spark.sparkContext;
      await spark.range(0, 1000, 1, 4).selectExpr('id % 10 AS key').write.parquet(path('rows'));
      await sql(QUERY)(spark);
      await spark.sql('EXPLAIN SELECT 1');
      await failureOf(sql(`SELECT raise_error('${PASSWORD}') FROM range(1)`)(spark));

      const pairs = sc.range(0, 100, 1, 4).map((id) => [id % 5, id]);
      const sums = pairs.reduceByKey((a, b) => a + b, 2).persist(StorageLevel.DISK_ONLY);
      await sums.count();
      cachedBytes = [...driver.events.state.datasets.values()][0].diskBytes;
      await sums.unpersist();
      await sums.collect();
      await sc.range(0, 100, 1, 10).take(1);

      const cancel = new AbortController();
      driver.events.subscribe(({ kind }) => kind === 'task-started' && setImmediate(() => cancel.abort()));
      const forever = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
      await failureOf(sc.range(0, 1, 1, 1).foreach(forever, { signal: cancel.signal }));
      metrics = spark.metrics();
    }));
  }, 120_000);

  test('its log gives the very state that its driver had', async () => {
    expect(await readLog(onlyLog('two'), Settings.defaults)).toEqual({ state, problems: [] });
  });

  test('each action is a job, named by its SQL or by its line, and EXPLAIN is none', () => {
    expect(
      [...state.jobs.values()].map(({ description, status }) => [description.replace(/:\d+$/, ''), status]),
    ).toEqual([
      [expect.stringMatching(/^(parquet|save) at events\.test\.ts$/), 'succeeded'],
      [QUERY, 'succeeded'],
      ["SELECT raise_error('*********(redacted)') FROM range(1)", 'failed'],
      ['count at events.test.ts', 'succeeded'],
      ['collect at events.test.ts', 'succeeded'],
      ['take at events.test.ts', 'succeeded'],
      ['foreach at events.test.ts', 'cancelled'],
    ]);
    expect(job(/raise_error/)[0].failure?.condition).toBe('USER_RAISED_EXCEPTION');
  });

  test("a query's plan has the rows that entered and left each stage", () => {
    const nodes = planOf(state, state.executions.get(job(/GROUP BY/)[0].execution));
    const [{ tasks: scans }] = job(/GROUP BY/)[0].stages.map((id) => state.stages.get(id));
    expect(nodes.flatMap(({ name, rows }) => (rows === undefined ? [] : [[name.split(' ')[0], rows]]))).toEqual([
      ['Project', 10],
      ['Read', 10 * scans],
      ['Aggregate', 10 * scans],
      ['Scan', 1000],
    ]);
    const files = readdirSync(path('rows')).filter((name) => name.endsWith('.parquet'));
    expect(nodes.at(-1)?.bytes).toBe(
      files.reduce((bytes, name) => bytes + readFileSync(path(`rows/${name}`)).length, 0),
    );
  });

  test("an RDD's shuffle is run by its first job and skipped by the next, and take stops its stage", () => {
    const [[count], [collect], [take]] = [/^count/, /^collect/, /^take/].map(job);
    expect(count.stages.map((id) => state.stages.get(id))).toMatchObject([
      {
        name: expect.stringMatching(/^reduceByKey at/),
        tasks: 4,
        status: 'succeeded',
        counts: { shuffleWriteRows: 20 },
      },
      { tasks: 2, parents: [count.stages[0]], counts: { shuffleReadBytes: count.counts.shuffleWriteBytes } },
    ]);
    expect(collect.skippedStages).toEqual([count.stages[0]]);
    expect(state.stages.get(take.stages[0])).toMatchObject({ status: 'stopped', tasks: 10, finishedTasks: 1 });
  });

  test('the totals are those of spark.metrics(), and the sum of the executors', () => {
    const { attempts, counts } = state.totals;
    expect([attempts.succeeded, attempts.failed, attempts.killed]).toEqual([metrics.tasksSucceeded, 1, 1]);
    expect([counts.shuffleWriteBytes, counts.rowsWritten]).toEqual([metrics.shuffleBytes, 1000]);
    expect(state.executors.values().reduce((sum, each) => sum + each.attempts.succeeded, 0)).toBe(attempts.succeeded);
    expect(Math.max(...state.load.map(({ backlog }) => backlog))).toBe(2);
  });

  test('storage follows the cache', () => {
    expect(cachedBytes).toBeGreaterThan(0);
    expect([...state.datasets.values()]).toMatchObject([
      { level: 'DISK_ONLY', peakBytes: cachedBytes, diskBytes: 0, unpersistedAt: expect.any(Number) },
    ]);
  });

  test('no secret is in its log', () => {
    const text = readFileSync(`${onlyLog('two')}/events-000001.jsonl`, 'utf8');
    expect(text).toContain('spark.cassandra.auth.password');
    expect(text).not.toContain(PASSWORD);
  });
});

describe('ringside run', () => {
  const program = (name: string, body: string) =>
    file(
      `${name}.mjs`,
      `import { Session } from '@ringside/core';\nconst spark = await Session.builder().getOrCreate();\n${body}`,
    );

  test("a killed driver's log opens, with its task still running", async () => {
    const body = `await spark.sparkContext.range(0, 1, 1, 1).foreach(() => {
      const { readdirSync, readFileSync } = process.getBuiltinModule('fs');
      const part = () => readFileSync('killed/' + readdirSync('killed')[0] + '/events-000001.jsonl', 'utf8');
      while (!part().includes('task-started'));
      process.kill(process.pid, 'SIGKILL');
    });`;
    expect(run(program('killed', body), logged('killed')).signal).toBe('SIGKILL');

    const { state } = await readLog(onlyLog('killed'), Settings.defaults);
    expect([state.application.endedAt, state.runningTasks.size]).toEqual([undefined, 1]);
    expect([...state.jobs.values()]).toMatchObject([{ description: 'foreach at killed.mjs:3', status: 'running' }]);
  });

  test.each([
    ['thrown', 'throw new Error("No luck.")', 'No luck.'],
    ['exited', 'process.exit(3)', 'The program exited with code 3.'],
  ])('the log of a program that has %s says how it ended', async (name, body, message) => {
    run(program(name, body), logged(name));
    expect(await listLogs(path(name), Settings.defaults)).toMatchObject([{ application: { failure: { message } } }]);
  });

  test('a log that cannot be written fails the job before it begins', () => {
    const { status, stderr } = run(file('one.sql', 'SELECT 1'), { ...logged('one.sql') });
    expect([status, stderr]).toEqual([1, expect.stringContaining('[EVENT_LOG_UNWRITABLE]')]);
  });

  test('advice comes last, on standard error', () => {
    for (let index = 0; index < 100; index++) file(`many/${index}.txt`, 'line\n');
    const { stdout, stderr } = run(file('many.sql', 'SELECT count(*) AS n FROM text.`many`'));
    expect(stdout).toMatch(/\|100 *\|\n[-+]+\n$/);
    expect(stderr).toMatch(/Advice \(small-files\): .* read 100 files of 5 B each\.\n {2}Write .* coalesce\(1\).*\n$/);
  });
});

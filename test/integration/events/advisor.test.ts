/** Each rule is provoked by a real job, and is then cleared by doing what it says. */
import { readFileSync } from 'node:fs';

import { describe, expect, test } from '@jest/globals';

import { advise, rules } from '../../../engine/advisor/advise.ts';
import { functions as F } from '../../../engine/api/index.ts';
import { slow } from '../../sampling.ts';
import { scratchFolder } from '../scratch.ts';
import { application, findingsOf, type Program, rulesOf, slowed, sql } from './application.fixture.ts';

const { path, file } = scratchFolder();

/** Otherwise padding would take no room in a shuffle. */
const PLAIN = { 'spark.shuffle.compress': 'false', 'spark.shuffle.spill.compress': 'false' };
const TWO = { ...PLAIN, 'spark.master': 'local-cluster[2,1,1024]' };

/** Pairs of about 1 KiB each. */
const pairs = (spark, count: number, keyOf: (id: number) => number, partitions = 4) =>
  spark.sparkContext.range(0, count, 1, partitions).map((id) => [keyOf(id), String(id).padEnd(1024, '.')]);

const numberIn = (text: string, pattern: RegExp) => Number(pattern.exec(text)?.[1]?.replaceAll(',', ''));

async function onlyFinding(rule: string, conf, program: Program) {
  const findings = await findingsOf(conf, program);
  expect(rulesOf(findings)).toEqual([rule]);
  return findings[0];
}

describe('skew', () => {
  test("an RDD's hot key, which salting spreads", async () => {
    const spread = (salts: number) => (spark) =>
      pairs(spark, 24_000, (id) => (id % 10 === 0 ? id + 100 : id % salts))
        .partitionBy(8)
        .count();

    const { problem, advice } = await onlyFinding('skew', PLAIN, spread(1));
    expect(problem).toMatch(/one task that read 2[12](\.\d)? MiB/);
    expect(advice).toMatch(/partitionBy at advisor\.test\.ts:\d+/);
    expect(await findingsOf(PLAIN, spread(numberIn(advice, /from 0 to (\d+)/) + 1))).toEqual([]);
  });

  slow("a join's hot key, which a lower threshold splits", async () => {
    const conf = { ...TWO, 'spark.sql.adaptive.skewJoin.enabled': 'false' };
    const join = sql(`SELECT max(length(pad)), max(other) FROM
      (SELECT IF(id % 20 = 0, id, 7) AS key, rpad(string(id), 1024, '.') AS pad FROM range(0, 24000, 1, 8))
      LEFT JOIN (SELECT /*+ SHUFFLE_HASH */ id AS key, rpad(string(id), 100, '.') AS other FROM range(0, 40000, 1, 2)) USING (key)`);
    const unbroadcast = { ...conf, 'spark.sql.autoBroadcastJoinThreshold': '-1' };

    const finding = await onlyFinding('skew', unbroadcast, join);
    const { findings, state } = await application({ ...unbroadcast, ...finding.conf }, join);
    expect(findings).toEqual([]);
    expect([...state.stages.values()].flatMap(({ adaptations }) => adaptations)).toContain(
      'A join split 1 skewed partition.',
    );
  });
});

describe('memory', () => {
  const sorted =
    (partitions: number, records = 60_000) =>
    (spark) =>
      pairs(spark, records, (id) => (id * 7919) % records, 2)
        .sortByKey(true, partitions)
        .count();

  test('spill in an RDD, which more partitions end', async () => {
    const conf = { ...PLAIN, 'spark.master': 'local[1]', 'spark.memory.fraction': '0.000001' };
    const { advice } = await onlyFinding('spill', conf, sorted(1, 20_000));
    expect(advice).toMatch(/^Give sortByKey at advisor\.test\.ts:\d+ \d+ partitions\.$/);
    expect(await findingsOf(conf, sorted(numberIn(advice, /(\d+) partitions/), 20_000))).toEqual([]);
  });

  slow('spill in the kernel, which more memory ends', async () => {
    const query = sql('SELECT count(*) FROM (SELECT id, count(*) FROM range(6000000) GROUP BY id HAVING count(*) > 0)');
    const finding = await onlyFinding('spill', { 'spark.master': 'local-cluster[1,1,450]' }, query);
    expect(await findingsOf(finding.conf, query)).toEqual([]);
  });

  slow('executors with too little memory for their cores', async () => {
    const finding = await onlyFinding(
      'executor-size',
      { ...PLAIN, 'spark.master': 'local-cluster[1,2,370]' },
      sorted(2),
    );
    expect(finding.conf).toEqual({ 'spark.master': 'local-cluster[1,2,2048]' });
    expect(await findingsOf({ ...PLAIN, ...finding.conf }, sorted(2))).toEqual([]);
  });
});

describe('partitions', () => {
  const shuffled = (records: number, partitions: number) => (spark) =>
    pairs(spark, records, (id) => id)
      .partitionBy(partitions)
      .count();

  test.each([
    ['too-few-partitions', 34_000, 1],
    ['too-many-partitions', 400, 200],
  ])('%s in an RDD', async (rule, records, partitions) => {
    const { advice } = await onlyFinding(rule, PLAIN, shuffled(records, partitions));
    expect(advice).toMatch(/^Give partitionBy at advisor\.test\.ts:\d+ 4 partitions\.$/);
    expect(await findingsOf(PLAIN, shuffled(records, 4))).toEqual([]);
  });

  slow('too few in a query, by its setting', async () => {
    const query = sql(`SELECT max(n) FROM (SELECT count(pad) OVER (PARTITION BY id % 1000) AS n FROM
      (SELECT id, rpad(string(id), 1024, '.') AS pad FROM range(0, 40000, 1, 4)))`);
    const finding = await onlyFinding('too-few-partitions', { ...TWO, 'spark.sql.shuffle.partitions': '1' }, query);
    expect(finding.conf).toEqual({ 'spark.sql.shuffle.partitions': '4' });
    expect(await findingsOf({ ...TWO, ...finding.conf }, query)).toEqual([]);
  });
});

describe('small files', () => {
  test('that are read, until they are compacted', async () => {
    for (let index = 0; index < 120; index++) file(`small/${index}.json`, `{"id": ${index}}\n`);
    const read = (folder: string) => async (spark) => (await spark.read.schema('id INT').json(path(folder))).collect();

    const { problem, advice } = await onlyFinding('small-files', {}, read('small'));
    expect([problem, advice]).toEqual([
      expect.stringMatching(/read 120 files of 1\d B each/),
      expect.stringContaining('coalesce(1)'),
    ]);
    const compact = async (spark) => {
      await (await spark.read.schema('id INT').json(path('small'))).coalesce(1).write.json(path('compact'));
      expect(await read('compact')(spark)).toHaveLength(120);
    };
    expect(await findingsOf({}, compact)).toEqual([]);
  });

  test('that are written, until the table has fewer partitions', async () => {
    const write = (values: number) => (spark) =>
      spark
        .range(1000)
        .withColumn('part', F.expr(`id % ${values}`))
        .write.partitionBy('part')
        .parquet(path(`by-${values}`));
    const { problem, advice } = await onlyFinding('small-files', {}, write(100));
    expect([problem, advice]).toEqual([
      expect.stringContaining('wrote 100 files'),
      expect.stringContaining('fewer values'),
    ]);
    expect(await findingsOf({}, write(2))).toEqual([]);
  });
});

describe('shuffles', () => {
  test('a missed broadcast', async () => {
    const join = sql(`SELECT max(length(pad)), max(name) FROM
      (SELECT id % 1000 AS key, rpad(string(id), 1024, '.') AS pad FROM range(0, 20000, 1, 4))
      JOIN (SELECT id AS key, string(id) AS name FROM range(0, 1000, 1, 2)) USING (key)`);
    const finding = await onlyFinding(
      'missed-broadcast',
      { ...TWO, 'spark.sql.autoBroadcastJoinThreshold': '1k' },
      join,
    );

    const { findings, state } = await application({ ...TWO, ...finding.conf }, join);
    expect(findings).toEqual([]);
    expect(state.totals.counts.shuffleWriteBytes).toBeLessThan(2 ** 20);
  });

  test('groupByKey before a sum, but not before a median', async () => {
    const ones = (spark) => spark.sparkContext.range(0, 100_000, 1, 2).map((id) => [id % 10, 1]);
    const grouped = (fn) => (spark) => ones(spark).groupByKey().mapValues(fn).collect();

    const { problem } = await onlyFinding(
      'group-by-key',
      {},
      grouped((values) => values.reduce((a, b) => a + b)),
    );
    expect(problem).toMatch(/^groupByKey at advisor\.test\.ts:\d+ shuffled 100,000 records/);
    const fine = async (spark) => {
      await ones(spark)
        .reduceByKey((a, b) => a + b)
        .collect();
      await grouped((values) => values.sort()[values.length >> 1])(spark);
    };
    expect(await findingsOf({}, fine)).toEqual([]);
  });
});

describe('caching', () => {
  const lines = Array.from({ length: 17_000 }, (_unused, id) => `${id % 10},${'x'.repeat(1024)}`);
  const csv = file('wide.csv', lines.join('\n'));

  const threeActions = {
    RDD: (isCached: boolean) => async (spark) => {
      const keys = spark.sparkContext.textFile(csv).map((line) => line[0]);
      if (isCached) keys.cache();
      for (const key of '123') await keys.filter((each) => each === key).count();
    },
    DataFrame: (isCached: boolean) => async (spark) => {
      const rows = await spark.read.schema('key INT, pad STRING').csv(csv);
      const totals = rows.groupBy('key').agg(F.sum(F.length('pad')).as('total'));
      if (isCached) totals.cache();
      for (const least of [1, 2, 3]) await totals.where(`total > ${least}`).collect();
    },
  };

  test.each([
    ['RDD', /^The RDD of map at advisor\.test\.ts:\d+ was computed by 3 jobs, from 1[67](\.\d)? MiB each time/],
    ['DataFrame', /^Aggregate in stage 0 was computed by 3 jobs/],
  ])('a recomputed %s', async (kind, problem) => {
    expect((await onlyFinding('recomputation', {}, threeActions[kind](false))).problem).toMatch(problem);
    expect(await findingsOf({}, threeActions[kind](true))).toEqual([]);
  });

  test('a cache that is never read', async () => {
    const counted = (isCached: boolean, times: number) => async (spark) => {
      const rows = await spark.read.text(csv);
      if (isCached) rows.cache();
      for (let time = 0; time < times; time++) await rows.count();
    };
    expect((await onlyFinding('unused-cache', {}, counted(true, 1))).problem).toMatch(
      /^DataFrame \[value\] at advisor/,
    );
    expect(await findingsOf({}, counted(false, 1))).toEqual([]);
    expect(await findingsOf({}, counted(true, 2))).toEqual([]);
  });
});

/** These rules speak only of minutes, so they are given a real job's events at a thousandth of their speed. */
describe('executors', () => {
  const sleeping = (tasks: number) => (spark) =>
    spark.sparkContext
      .range(0, tasks, 1, tasks)
      .foreach(() => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400));

  slow.each([
    ['idle-executors', 2, 1],
    ['executors-at-maximum', 1, 3],
  ])('%s', async (rule, executors, tasks) => {
    const run = await application({ 'spark.master': `local-cluster[${executors},1,512]` }, sleeping(tasks));
    expect(run.findings).toEqual([]);

    const findings = advise(slowed(run, 1000));
    expect(findings).toMatchObject([{ rule, conf: { 'spark.master': `local-cluster[${tasks},1,512]` } }]);
    expect(advise(slowed(await application(findings[0].conf, sleeping(tasks)), 1000))).toEqual([]);
  });
});

test('the manual explains every rule, and no other', () => {
  const manual = readFileSync(new URL('../../../docs/tuning.md', import.meta.url), 'utf8');
  const table = manual.slice(manual.indexOf('## Rules')).split('\n## ')[0];
  expect([...table.matchAll(/^\| `([a-z-]+)`/gm)].map(([, name]) => name)).toEqual(rules.map(({ name }) => name));
});

/** Users' functions, cached blocks and spilling, in real pods. */
import { expect, it } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach, waitFor } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { script } from './harness/script.ts';

const testbed = await attach();
const { namespace } = testbed.ring;

it('runs closures in pods, copies blocks to other nodes, and drains executors as it scales down', async () => {
  await using job = await Job.apply(testbed, namespace, 'closures', {
    ring: 'metrics',
    executors: { min: 1, initial: 3, max: 3, coreRequest: '100m', idleTimeout: '8s', cachedIdleTimeout: '8s' },
    script: script(`
      import { hostname } from 'node:os';
      import { parse } from 'yaml';

      const sc = spark.sparkContext;
      class Scaler { constructor(private by: number) {} scale = (x: number) => x * this.by; }
      const [scaler, suffix] = [new Scaler(2), sc.broadcast('0')];

      const pods = () => sc.range(0, 6, 1, 6).mapPartitions(async () => [await sleep(100, hostname())]).countByValue();
      while ((await pods()).size < 3);

      const numbers = sc.range(0, 12, 1, 6).map((x) => scaler.scale(parse('n: ' + x + suffix.value).n));
      const [copied, shuffled] = [numbers.map((x) => x).persist('MEMORY_ONLY_2'), numbers.repartition(6)];
      answer([await copied.sum(), await shuffled.sum()]);
      answer(copied.getStorageInfo());

      await pause('cached');
      const before = spark.metrics();
      answer([await copied.sum(), await shuffled.sum()]);
      const after = spark.metrics();
      answer([after.cacheMisses - before.cacheMisses, after.tasksSucceeded - before.tasksSucceeded]);`),
  });

  const paused = await job.pausedAt('cached');
  await waitFor('one executor to be left', async () => (await job.executors()).length === 1, { timeoutMs: 120_000 });
  await paused.resume();
  expect((await job.completes()).executors).toMatchObject({ created: 3, failed: 0 });

  const [sums, blocks, sumsAfter, [misses, tasks]] = await job.answers();
  expect([sums, sumsAfter]).toEqual(Array(2).fill([1320, 1320]));
  expect(new Set(blocks.map(({ partition, node }) => `${partition} ${node}`)).size).toBe(12);
  expect([misses, tasks]).toEqual([0, 12]);
});

/** Rows of 1,000 bytes: five times the executor's 512 MiB. */
const ROWS = 2_700_000;
const KEYS = ROWS / 10;

const overMemory = {
  'an RDD is grouped': [
    'pairs.groupByKey(2).map(([, texts]) => texts.length).countByValue().then((counts) => [...counts])',
    [[10, KEYS]],
  ],
  'an RDD is sorted': [
    'pairs.sortByKey(true, 1).mapPartitions((all) => [all.reduce((right, [key], at) => right + Number(key === Math.floor(at / 10)), 0)]).sum()',
    ROWS,
  ],
  'an RDD is joined': [
    `pairs.join(sc.range(${KEYS}).map((key) => [key, -key]), 2).filter(([key, [, other]]) => key === -other).count()`,
    ROWS,
  ],
  'a table is grouped': [
    "first('SELECT count(*), sum(n) FROM (SELECT text, count(*) AS n FROM t GROUP BY text)')",
    [ROWS, ROWS],
  ],
  'a table is sorted': [
    `spark.sql('SELECT int(k) AS k FROM t ORDER BY t.k, text').then((sorted) => sorted.toArrow())
      .then((table) => table.getChild('k').toArray().filter((key, at) => key === Math.floor(at / 10)).length)`,
    ROWS,
  ],
  'a table is joined': ["first('SELECT count(*) FROM t a JOIN t b ON a.id = b.id AND a.text >= b.text')", [ROWS]],
};

slow.each(Object.entries(overMemory))(
  '%s at five times the memory of its executor',
  async (_name, [program, expected]) => {
    await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'over-memory', {
      executors: { min: 1, max: 1, memory: '512Mi', maxFailures: 0 },
      shuffle: { size: '12Gi' },
      script: script(`
      import { readFileSync } from 'node:fs';

      const sc = spark.sparkContext;
      const pairs = sc.range(0, ${ROWS}, 1, 2).map((x) => [(x * 7919) % ${KEYS}, Buffer.alloc(1000, x + ',').toString('latin1')]);
      await spark.sql("CREATE TEMP VIEW t AS SELECT id, id * 7919 % ${KEYS} AS k, concat(id, repeat('.', 1000 - length(id))) AS text FROM range(${ROWS})");
      const first = async (query: string) => (await (await spark.sql(query)).collect({ arrays: true }))[0];

      const limitFile = () => ['memory.max', 'memory/memory.limit_in_bytes'].map((name) => '/sys/fs/cgroup/' + name).find(existsSync);
      answer(await sc.range(1).map(() => Number(readFileSync(limitFile(), 'utf8'))).first());
      answer(await ${program});`),
    });

    await waitFor('the job to end', async () => (await job.object()).status?.completionTime, {
      timeoutMs: 600_000,
      intervalMs: 2000,
    });
    await job.completes();
    expect(await job.answers()).toEqual([512 * 2 ** 20, expected]);
  },
  700_000,
);

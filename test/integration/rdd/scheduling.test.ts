/** Tasks here wait for each other through files, so that no test depends on how long anything takes. */
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';

import { afterEach, expect, test } from '@jest/globals';

import { functions as F, TaskContext } from '../../../engine/api/index.ts';
import { scratchFolder } from '../scratch.ts';
import { failureOf, sessionWith, until } from './session.fixture.ts';

const { path, file } = scratchFolder();
let spark;
let sc;

async function start(master, settings) {
  spark = await sessionWith(master, settings);
  sc = spark.sparkContext;
}
afterEach(() => spark.stop());

const executorsSeen = async () =>
  (
    await sc
      .range(0, 6, 1, 6)
      .map(() => TaskContext.get().executorId)
      .countByValue()
  ).size;

/** A function that says that it has started, and never ends. */
function spinning(name) {
  const mark = path(name);
  const spin = () => {
    for (writeFileSync(mark, ''); ;);
  };
  return { spin, started: () => until(() => existsSync(mark)) };
}

test('an executor with three cores runs three closures at once', async () => {
  await start('local[3]');
  const marks = [0, 1, 2].map((index) => path(`met-${index}`));
  const meet = (index) => {
    for (writeFileSync(marks[index], ''); !marks.every((mark) => existsSync(mark)););
    return index;
  };
  expect(await sc.range(0, 3, 1, 3).map(meet).sum()).toBe(3);
});

test('a busy loop stops no heartbeat, and is ended by a signal', async () => {
  await start('local-cluster[1,1,512]', { 'spark.executor.heartbeatInterval': '100ms', 'spark.network.timeout': '2s' });
  const [{ spin, started }, abort] = [spinning('signal'), new AbortController()];
  const job = failureOf(sc.range(0, 1, 1, 1).map(spin).count({ signal: abort.signal }));
  await started();
  await new Promise((resolve) => setTimeout(resolve, 3000));
  abort.abort('enough');

  expect(await job).toMatchObject({ condition: 'SPARK_JOB_CANCELLED', cause: 'enough' });
  expect(
    await sc
      .range(1)
      .map(() => TaskContext.get().executorId)
      .collect(),
  ).toEqual(['1']);
});

test('a group is cancelled with its queries, and others go on', async () => {
  await start('local[2]');
  const [{ spin, started }, release] = [spinning('group'), path('release')];
  const query = sc.withJobs({ group: 'reports' }, () =>
    failureOf(spark.range(0, 1, 1, 1).select(F.udf(spin)('id')).collect()),
  );
  const other = sc.range(0, 1, 1, 1).foreach(() => {
    while (!existsSync(release));
  });
  await started();
  sc.cancelJobGroup('reports');
  expect((await query).message).toMatch(/SPARK_JOB_CANCELLED.*group "reports"/);

  file('release', '');
  await other;
  sc.setJobGroup('reports');
  expect(await sc.range(3).count()).toBe(3);
  expect((await failureOf(sc.withJobs({ signal: AbortSignal.abort() }, () => spark.range(3).count()))).condition).toBe(
    'SPARK_JOB_CANCELLED',
  );
});

test.each([
  ['FIFO', 'aaaabbbb'],
  ['FAIR', 'abababab'],
])('under %s, the tasks of two jobs run as %s', async (mode, order) => {
  const pools = file(
    'pools.xml',
    '<?xml version="1.0"?><allocations><pool name="a"><weight>1</weight></pool></allocations>',
  );
  await start('local[1]', {
    'spark.scheduler.mode': mode,
    ...(mode === 'FAIR' && { 'spark.scheduler.allocation.file': pools }),
  });
  const log = file(`order-${mode}`, '');
  const [a, b] = ['a', 'b'].map((name) => sc.range(0, 4, 1, 4).map(() => appendFileSync(log, name)));
  await Promise.all([a.getNumPartitions(), b.getNumPartitions()]);

  const inPool = (pool, rdd) => sc.withJobs(mode === 'FAIR' ? { pool } : {}, () => rdd.count());
  await Promise.all([inPool('a', a), inPool('b', b)]);
  expect(readFileSync(log, 'utf8')).toBe(order);
});

test('a straggler is run again elsewhere, and counts once', async () => {
  await start('local-cluster[2,1,512]', {
    'spark.speculation': true,
    'spark.speculation.quantile': 0.5,
    'spark.speculation.multiplier': 1,
  });
  const total = sc.longAccumulator();
  await sc.range(0, 8, 1, 8).foreach((x) => {
    total.add(x);
    while (x === 7 && TaskContext.get().attemptNumber === 0);
  });
  expect(total.value).toBe(28);
});

test('an executor on which tasks keep failing gets no more', async () => {
  await start('local-cluster[2,1,512]', { 'spark.excludeOnFailure.enabled': true, 'spark.task.maxFailures': 2 });
  await until(async () => (await executorsSeen()) === 2);
  expect(
    await sc
      .range(0, 8, 1, 8)
      .map((x) => (TaskContext.get().executorId === '1' ? null.x : x))
      .sum(),
  ).toBe(28);
  expect(await executorsSeen()).toBe(1);
});

test('a function that ends its thread fails its task, and the executor goes on', async () => {
  await start('local[1]', { 'spark.task.maxFailures': 1 });
  expect((await failureOf(sc.range(1).foreach(() => process.exit(3)))).message).toMatch(/process\.exit\(3\)/);
  expect(await sc.range(4).sum()).toBe(6);
});

/** PySpark files and jars, and the ways in which they fail. */
import { afterAll, beforeAll, expect } from '@jest/globals';

import { slow } from '../../sampling.ts';
import { attach, SPARK_IMAGE, waitFor } from '../../testbed/index.ts';
import { restrictedNamespace } from '../harness/release.ts';
import { applySpark, python } from './harness.ts';

const testbed = await attach();
const namespace = 'e2e-spark-programs';

beforeAll(() => testbed.apply(restrictedNamespace(namespace)));
afterAll(() => testbed.kubectl(['delete', 'namespace', namespace, '--wait=false']));

function configMap(name: string, data: object): Promise<unknown> {
  return testbed.apply({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { namespace, name }, data });
}

slow("runs a jar's main class with its arguments, and names the error that it ends with", async () => {
  await configMap('source', {
    'Squares.scala': `
      object Squares {
        def main(args: Array[String]): Unit = {
          val spark = org.apache.spark.sql.SparkSession.builder.getOrCreate()
          println("answer: " + spark.sparkContext.parallelize(1 to args(0).toInt, 2).map(n => n * n).reduce(_ + _))
          println("answer: \\"" + args(1) + "\\"")
          spark.sql("SELECT 1 / id FROM range(2)").collect()
        }
      }`,
  });
  const built = { name: 'built', mountPath: '/built $(HOME)' };
  const compiler = {
    name: 'compile',
    image: SPARK_IMAGE,
    command: ['java', '-XX:TieredStopAtLevel=1', '-cp', '/opt/spark/jars/*', 'scala.tools.nsc.Main', '-usejavacp'],
    args: ['-d', '/out/squares.jar', '/source/Squares.scala'],
    volumeMounts: [
      { name: 'built', mountPath: '/out' },
      { name: 'source', mountPath: '/source' },
    ],
    securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
  };
  const volumes = [
    { name: 'built', emptyDir: {} },
    { name: 'source', configMap: { name: 'source' } },
  ];

  await using job = await applySpark(testbed, namespace, 'jar', {
    script: { path: `${built.mountPath}/squares.jar` },
    spark: { mainClass: 'Squares' },
    args: ['100', '--conf $(HOME) é'],
    driver: {
      podTemplate: {
        spec: { volumes, initContainers: [compiler], containers: [{ name: 'driver', volumeMounts: [built] }] },
      },
    },
    conf: { 'spark.sql.ansi.enabled': 'true' },
  });

  const status = await job.reaches('ProgramFailed');
  expect(await job.answers()).toEqual([(100 * 101 * 201) / 6, '--conf $(HOME) é']);
  expect(status).toMatchObject({
    errorCondition: 'DIVIDE_BY_ZERO',
    message: expect.stringContaining('Division by zero'),
  });
  expect(status.metrics?.tasksFailed).toBeGreaterThan(0);
  await waitFor('its executor to go', async () => (await job.executors()).length === 0);
});

slow(
  'explains a full quota, retries a lost driver, and gives the words of an exception in a Python worker',
  async () => {
    await configMap('code', {
      'checks.py': 'def positive(n):\n    raise ValueError(f"{n} is not positive")\n',
      'main.py': python(`
import checks
answer([sys.argv[1:], spark.conf.get("spark.note")])
spark.sparkContext.parallelize([-1], 1).map(checks.positive).collect()`),
    });
    await testbed.apply({
      apiVersion: 'v1',
      kind: 'ResourceQuota',
      metadata: { namespace, name: 'one-pod' },
      spec: { hard: { pods: '1' } },
    });
    const note = 'a=b\\ \n spark.master=local #é😀';

    await using job = await applySpark(testbed, namespace, 'python', {
      script: { configMap: { name: 'code', key: 'main.py' } },
      args: ['one two'],
      idempotent: true,
      retry: { backoff: '1s' },
      conf: { 'spark.note': note, 'spark.task.maxFailures': '1' },
    });
    expect((await job.reaches('ExecutorsPending')).message).toMatch(
      /cannot be created: pods "python-1-exec-ID" is forbidden: exceeded quota/,
    );

    await job.kubectl('delete', 'pod/python-1-driver');
    await job.kubectl('delete', 'resourcequota/one-pod');

    expect(await job.reaches('ProgramFailed')).toMatchObject({
      attempt: 2,
      pastAttempts: [{ reason: 'DriverLost' }],
      errorCondition: 'PROGRAM_ERROR',
      message: 'ValueError: -1 is not positive',
    });
    expect(await job.answers()).toEqual([[['one two'], note]]);
  },
);

slow.each([
  [
    'a query',
    python('spark.sql("SELECT nothing")'),
    'UNRESOLVED_COLUMN.WITHOUT_SUGGESTION',
    '`nothing` cannot be resolved',
  ],
  ['its own code', '{}["absent"]', 'PROGRAM_ERROR', "KeyError: 'absent'"],
])('says what is wrong with %s when a PySpark program fails on the driver', async (_what, inline, condition, words) => {
  await using job = await applySpark(testbed, namespace, 'mistaken', { script: { inline }, executors: { initial: 0 } });
  expect(await job.reaches('ProgramFailed')).toMatchObject({
    errorCondition: condition,
    message: expect.stringContaining(words),
  });
});

slow('names the field to raise when an executor runs out of heap', async () => {
  await using job = await applySpark(testbed, namespace, 'hungry', {
    sql: "SELECT length(max(repeat(concat(id, 'abcdefghi'), 100000000))) FROM range(0, 1, 1, 1)",
    executors: { maxFailures: 0 },
  });

  const { message, executors } = await job.reaches('ExecutorOutOfMemory');
  expect(message).toContain('Raise spec.executors.memory');
  expect(executors?.recentFailures).toMatchObject([{ pod: 'hungry-1-exec-1', cause: 'OutOfMemory' }]);
});

slow("moves an executor's cached blocks to its peer when its pod is deleted", async () => {
  await using job = await applySpark(testbed, namespace, 'drained', {
    script: {
      inline: python(`
computed = spark.sparkContext.accumulator(0)
numbers = spark.sparkContext.parallelize(range(8), 8).map(lambda n: computed.add(1) or n).cache()
numbers.count()
pause("cached")
answer([numbers.sum(), computed.value])`),
    },
    executors: { min: 2, initial: 2, max: 2 },
    conf: {
      'spark.scheduler.minRegisteredResourcesRatio': '1',
      'spark.scheduler.maxRegisteredResourcesWaitingTime': '10min',
      'spark.kubernetes.allocation.batch.size': '2',
    },
  });

  const cached = await job.pausedAt('cached');
  await job.kubectl('delete', 'pod/drained-1-exec-1');
  await cached.resume();

  expect((await job.completes()).executors?.failed).toBe(0);
  expect(await job.answers()).toEqual([[28, 8]]);
});

import { expect, it } from '@jest/globals';

import { defaults, jobWith } from './job.fixture.ts';
import { type Plan, planOf } from './plan.ts';

const plan = (spec: object) => planOf(jobWith(spec), defaults) as Plan;

it("has Spark's defaults", () => {
  expect(plan({}).policy).toMatchObject({
    min: 0,
    initial: 0,
    backlogTimeoutMs: 1000,
    sustainedBacklogTimeoutMs: 1000,
    allocationRatio: 1,
    idleTimeoutMs: 60_000,
    cachedIdleTimeoutMs: Infinity,
  });
});

it("takes Spark's keys in place of fields, and keeps them from the driver", () => {
  const byKeys = plan({
    conf: {
      'spark.dynamicAllocation.enabled': 'true',
      'spark.dynamicAllocation.shuffleTracking.enabled': 'true',
      'spark.dynamicAllocation.minExecutors': '1',
      'spark.dynamicAllocation.maxExecutors': '9',
      'spark.executor.instances': '2',
      'spark.dynamicAllocation.schedulerBacklogTimeout': '5',
      'spark.dynamicAllocation.executorIdleTimeout': '2min',
      'spark.dynamicAllocation.cachedExecutorIdleTimeout': '10min',
      'spark.dynamicAllocation.executorAllocationRatio': '0.5',
      'spark.executor.cores': '4',
      'spark.executor.memory': '2g',
      'spark.driver.memory': '512',
      'spark.sql.shuffle.partitions': '8',
    },
  });
  expect(byKeys).toMatchObject({
    policy: {
      min: 1,
      max: 9,
      initial: 2,
      slots: 4,
      backlogTimeoutMs: 5000,
      sustainedBacklogTimeoutMs: 5000,
      idleTimeoutMs: 120_000,
      cachedIdleTimeoutMs: 600_000,
      allocationRatio: 0.5,
    },
    executor: { millicores: 4000, memoryBytes: 2_147_483_648 },
    driver: { memoryBytes: 536_870_912 },
  });
  expect(byKeys.conf).toEqual({ 'spark.sql.shuffle.partitions': '8' });
});

it('accepts a key that says what its field says, in other units', () => {
  const { executor } = plan({
    executors: { memory: '1.5Gi', coreRequest: '500m' },
    conf: { 'spark.executor.memory': '1536m', 'spark.kubernetes.executor.request.cores': '0.5' },
  });
  expect(executor).toEqual({ millicores: 500, memoryBytes: 1_610_612_736 });
});

it('allocates statically when dynamic allocation is off', () => {
  const conf = { 'spark.dynamicAllocation.enabled': 'false', 'spark.executor.instances': '5' };
  expect(plan({ conf }).policy).toMatchObject({ min: 5, max: 5, initial: 5 });
});

it.each([
  [
    { executors: { max: 3 }, conf: { 'spark.dynamicAllocation.maxExecutors': '4' } },
    'spec.conf["spark.dynamicAllocation.maxExecutors"] contradicts spec.executors.max',
  ],
  [
    { executors: { min: 5 }, conf: { 'spark.dynamicAllocation.maxExecutors': '4' } },
    'spec.executors.min (5) must not exceed',
  ],
  [
    { executors: { min: 1, max: 3 }, conf: { 'spark.dynamicAllocation.enabled': 'false' } },
    'the number of executors is fixed',
  ],
  [{ conf: { 'spark.executor.memory': '64m' } }, 'is not a size of at least 256Mi'],
  [{ conf: { 'spark.dynamicAllocation.shuffleTracking.enabled': 'false' } }, 'cannot be off'],
  [{ conf: { 'spark.dynamicAllocation.maxExecutor': '4' } }, 'Did you mean "spark.dynamicAllocation.maxExecutors"?'],
  [{ conf: { 'spark.sql.shuffle.partition': '4' } }, 'Did you mean "spark.sql.shuffle.partitions"?'],
  [{ conf: { 'spark.sql.shuffle.partitions': 'many' } }, '"many"'],
  [{ conf: { 'spark.master': 'local' } }, 'Use spec.executors'],
  [{ conf: { 'spark.ringside.sharedPaths': '/tmp' } }, 'Use spec.volumes'],
  [{ volumes: [{ mountPath: '/var', secret: { secretName: 's' } }] }, 'overlaps /var/run/ringside'],
  [{ volumes: [{ mountPath: '/data/../tmp', secret: { secretName: 's' } }] }, 'spec.volumes[0].mountPath'],
  [{ executors: { cores: 'two' } }, 'spec.executors.cores'],
])('refuses %j', (spec, message) => {
  expect(plan(spec)).toEqual({ reason: 'InvalidSpec', message: expect.stringContaining(message) });
});

it.each(['/etc', '/mnt/ssd/../../etc', '/mnt/ssd2', '/mnt'])(
  'refuses the host path %s when only /mnt/ssd is allowed',
  (hostPath) => {
    expect(plan({ shuffle: { hostPath } })).toMatchObject({ reason: 'HostPathNotAllowed' });
  },
);

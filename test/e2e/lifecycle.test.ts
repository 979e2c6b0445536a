/** How attempts start, fail and end. The Jobs are small and mostly wait, so they run side by side. */
import { expect, it } from '@jest/globals';

import { DRIVER_PORT } from '../../engine/protocol/control.ts';
import { executorArguments } from '../../engine/protocol/launch.ts';
import { isFullRun } from '../sampling.ts';
import { attach, LOCAL_SSD, PRODUCT_IMAGE, waitFor } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();

const SMALL = { coreRequest: '10m' };
const apply = (name: string, spec) =>
  Job.apply(testbed, PLAIN_NAMESPACE, name, {
    ...spec,
    driver: { ...SMALL, ...spec.driver },
    executors: { ...SMALL, ...spec.executors },
  });

const counting = script(`await pause('held'); ${answerWith('SELECT count(*) AS n FROM range(7)')}`);

it.concurrent('retries a Job whose driver is deleted, but not for the error that its program then has', async () => {
  await using job = await apply('retried', {
    script: script("await pause('held'); await spark.sql('SELEC 1');"),
    retry: { backoff: '1s' },
    executors: { min: 1 },
  });
  await job.until('an executor runs', ({ executors }) => executors?.running === 1);
  await job.kubectl('delete', 'pod', 'retried-1-driver');

  await job.until('the second attempt runs', ({ attempt, phase }) => attempt === 2 && phase === 'Running');
  expect((await job.executors()).map(({ metadata }) => metadata?.name)).not.toContain('retried-1-exec-1');
  await (await job.pausedAt('held')).resume();

  expect(await job.reaches('ProgramFailed')).toMatchObject({
    driverPod: 'retried-2-driver',
    errorCondition: 'PARSE_SYNTAX_ERROR',
    retries: { onInfrastructure: 1, onError: 0 },
    pastAttempts: [{ attempt: 1, reason: 'DriverLost' }],
  });
});

it.concurrent('does not retry a Job that has appended to a table', async () => {
  const claim = {
    storageClassName: LOCAL_SSD,
    accessModes: ['ReadWriteOnce'],
    resources: { requests: { storage: '1Gi' } },
  };
  await testbed.apply({
    apiVersion: 'v1',
    kind: 'PersistentVolumeClaim',
    metadata: { namespace: PLAIN_NAMESPACE, name: 'ledger' },
    spec: claim,
  });
  await using job = await apply('appending', {
    script: script("await spark.range(3).write.mode('append').parquet('/data/ledger'); await pause('written');"),
    volumes: [{ mountPath: '/data', persistentVolumeClaim: { claimName: 'ledger' } }],
    retry: {},
    executors: { max: 1 },
  });
  await job.pausedAt('written');
  await job.kubectl('delete', 'pod', 'appending-1-driver');

  expect(await job.reaches('DriverLost')).toMatchObject({
    attempt: 1,
    message: expect.stringContaining('not retried, as it had begun to add files to /data/ledger'),
  });
});

it.concurrent(
  'frees the pods of a suspended Job, runs it when it is resumed, and deletes it after its time to live',
  async () => {
    await using job = await apply('suspended', { script: counting, executors: { min: 1, max: 1 } });
    await job.until('an executor runs', ({ executors }) => executors?.running === 1);

    await job.edit({ suspend: true });
    await job.kubectl('wait', 'rjob/suspended', '--for=condition=Suspended', '--timeout=120s');
    await job.kubectl('wait', 'pod/suspended-1-driver', '--for=jsonpath={.status.phase}=Failed', '--timeout=120s');
    expect(await job.executors()).toEqual([]);

    await job.edit({ suspend: false });
    await (await job.pausedAt('held')).resume();
    expect(await job.completes()).toMatchObject({ attempt: 2, progress: expect.stringMatching(/^([1-9]\d*)\/\1$/) });
    expect(await job.answers()).toEqual([[{ n: 7 }]]);

    await job.edit({ timeToLive: '1s' });
    await job.kubectl('wait', 'rjob/suspended', 'pod/suspended-2-driver', '--for=delete', '--timeout=120s');
  },
);

it.concurrent('follows bounds that change while it runs, and explains a full quota', async () => {
  const priorityClassName = 'e2e-rationed';
  const scopeSelector = {
    matchExpressions: [{ scopeName: 'PriorityClass', operator: 'In', values: [priorityClassName] }],
  };
  await testbed.apply(
    { apiVersion: 'scheduling.k8s.io/v1', kind: 'PriorityClass', metadata: { name: priorityClassName }, value: -2 },
    {
      apiVersion: 'v1',
      kind: 'ResourceQuota',
      metadata: { namespace: PLAIN_NAMESPACE, name: 'two' },
      spec: { hard: { pods: '2' }, scopeSelector },
    },
  );
  await using job = await apply('resized', { script: counting, executors: { max: 1, priorityClassName } });
  const paused = await job.pausedAt('held');

  await job.edit({ executors: { min: 3, max: 3 } });
  const full = await job.until(
    'the quota is full',
    ({ reason, executors }) => reason === 'ExecutorsPending' && executors?.running === 2,
  );
  expect(full.message).toMatch(/exceeded quota: two/);

  await job.edit({ executors: { min: 0, max: 1 } });
  await job.until('one is left', ({ executors, reason }) => executors?.running === 1 && reason === 'DriverRunning');
  await paused.resume();
  expect(await job.completes()).toMatchObject({ attempt: 1, executors: { failed: 0, max: 1 } });
});

it.concurrent('fails attempts that are late to start or to end', async () => {
  await using unstarted = await apply('unstarted', {
    sql: 'SELECT 1',
    nodeSelector: { absent: 'yes' },
    startDeadline: '5s',
  });
  await using endless = await apply('endless', {
    script: { inline: 'setInterval(() => {}, 1000);' },
    runDeadline: '2s',
  });

  expect((await unstarted.reaches('StartDeadlineExceeded')).message).toMatch(/within 5s.*No node can take the driver/);
  await unstarted.kubectl('wait', 'pod/unstarted-1-driver', '--for=delete', '--timeout=60s');
  await endless.reaches('RunDeadlineExceeded');
  await endless.kubectl('wait', 'pod/endless-1-driver', '--for=jsonpath={.status.phase}=Failed', '--timeout=120s');
});

it.concurrent('ends an attempt whose driver has failed before it had a container', async () => {
  await using job = await apply('stillborn', { sql: 'SELECT 1', schedulerName: 'absent' });
  await job.until('it has a driver', ({ driverPod }) => driverPod);
  await job.kubectl(
    'patch',
    'pod/stillborn-1-driver',
    '--subresource=status',
    '--patch={"status": {"phase": "Failed"}}',
  );
  expect((await job.reaches('DriverLost')).message).toContain('before its container started');
});

// The kubelet measures volumes about once a minute.
(isFullRun ? it.concurrent : it.skip)('names the field to raise when an executor outgrows its disk', async () => {
  await using job = await apply('hoarding', {
    script: counting,
    executors: { min: 1, maxFailures: 0 },
    shuffle: { size: '1Mi' },
  });
  await job.until('an executor runs', ({ executors }) => executors?.running === 1);
  await job.kubectl(
    'exec',
    'hoarding-1-exec-1',
    '--',
    'sh',
    '-c',
    'head --bytes=3M /dev/urandom > /var/lib/ringside/shuffle/hoard',
  );
  expect((await job.reaches('TooManyExecutorFailures')).message).toContain('Raise spec.shuffle.size');
});

it.concurrent('names the field to raise when an executor is killed for memory', async () => {
  await using job = await apply('hungry', {
    script: script('await spark.sparkContext.range(0, 1, 1, 1).map(() => Buffer.alloc(2 ** 30, 1).length).collect();'),
    executors: { max: 1, memory: '256Mi', maxFailures: 0 },
  });
  expect((await job.reaches('ExecutorOutOfMemory')).message).toContain('Raise spec.executors.memory');
});

it.concurrent('gives pods what the Job asks for, and completes although a sidecar runs on', async () => {
  const metadata = { namespace: PLAIN_NAMESPACE, name: 'shaped' };
  await testbed.apply(
    { apiVersion: 'v1', kind: 'Secret', metadata, stringData: { word: 'sesame' } },
    { apiVersion: 'v1', kind: 'ServiceAccount', metadata },
  );
  const securityContext = { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } };
  const sidecar = {
    name: 'sidecar',
    image: PRODUCT_IMAGE,
    command: ['sh', '-c', 'trap exit TERM; sleep 1000 & wait'],
    securityContext,
  };

  await using job = await apply('shaped', {
    script: script(`
      const facts = () => [process.env.WORD, existsSync('/var/run/secrets/kubernetes.io/serviceaccount/token')];
      answer([facts(), ...(await spark.sparkContext.range(0, 1, 1, 1).map(facts).collect())]);
      await pause('answered');`),
    env: [{ name: 'WORD', valueFrom: { secretKeyRef: { name: 'shaped', key: 'word' } } }],
    tolerations: [{ key: 'database', operator: 'Exists' }],
    driver: { serviceAccountName: 'shaped', podTemplate: { spec: { containers: [sidecar] } } },
    executors: {
      max: 1,
      nodeSelector: { 'kubernetes.io/hostname': testbed.nodes[1] },
      podTemplate: { metadata: { labels: { team: 'iot' } } },
    },
  });
  const paused = await job.pausedAt('answered');
  const [executor] = await job.executors();
  expect(executor).toMatchObject({
    metadata: { labels: { team: 'iot' } },
    spec: { nodeName: testbed.nodes[1], priority: -1, preemptionPolicy: 'Never' },
  });
  expect(executor.spec?.tolerations).toContainEqual({ key: 'database', operator: 'Exists' });

  await paused.resume();
  await job.completes();
  expect(await job.answers()).toEqual([
    [
      ['sesame', true],
      ['sesame', false],
    ],
  ]);
  await waitFor(
    'the sidecar to stop',
    async () => (await job.kubectl('get', 'pod/shaped-1-driver', '--output=jsonpath={.status.phase}')) !== 'Running',
  );
});

it.concurrent('fails a Job whose template has a field that pods lack', async () => {
  await using job = await apply('misspelt', {
    sql: 'SELECT 1',
    driver: { podTemplate: { spec: { dnsPolicee: 'None' } } },
  });
  expect((await job.reaches('InvalidSpec')).message).toContain('unknown field "spec.dnsPolicee"');
});

it.concurrent("keeps a Job's pods out of another Job's driver", async () => {
  await using one = await apply('neighbour-1', { script: script("await pause('held');") });
  await using other = await apply('neighbour-2', { script: script("await pause('held');") });
  await Promise.all([one.pausedAt('held'), other.pausedAt('held')]);

  const address = await other.kubectl('get', 'pod/neighbour-2-1-driver', '--output=jsonpath={.status.podIP}');
  const launch = {
    id: '1',
    driverHost: address,
    driverPort: DRIVER_PORT,
    host: '127.0.0.1',
    node: 'any',
    cores: 1,
    memoryBytes: 2 ** 29,
    localDir: '/tmp',
  };
  await expect(
    one.kubectl('exec', 'neighbour-1-1-driver', '--', 'ringside', ...executorArguments(launch)),
  ).rejects.toThrow(/refused this job's secret/);
});

it.concurrent('makes the Job that a schedule has due, and tells it the time', async () => {
  const kubectl = (...args: string[]) => testbed.kubectl([`--namespace=${PLAIN_NAMESPACE}`, ...args]);
  const patch = (fields: object, ...flags: string[]) =>
    kubectl('patch', 'rsched/yearly', '--type=merge', `--patch=${JSON.stringify(fields)}`, ...flags);
  await testbed.apply({
    apiVersion: 'ringside.dev/v1alpha1',
    kind: 'ScheduledJob',
    metadata: { namespace: PLAIN_NAMESPACE, name: 'yearly' },
    spec: {
      schedule: '0 0 1 6 *',
      timeZone: 'Asia/Tokyo',
      suspend: true,
      jobTemplate: {
        spec: {
          sql: "SELECT date_format(TIMESTAMP '${scheduledTime}', 'MMM d, HH:mm') AS due",
          driver: SMALL,
          executors: SMALL,
        },
      },
    },
  });
  await kubectl('wait', 'rsched/yearly', '--for=jsonpath={.status.phase}=Suspended');

  // As if it had been suspended for years.
  await patch({ status: { lastScheduleTime: '2020-01-01T00:00:00Z' } }, '--subresource=status');
  await patch({ spec: { suspend: false } });
  const name = await waitFor('its Job', () => kubectl('get', 'rsched/yearly', '--output=jsonpath={.status.lastJob}'));
  expect(name).toMatch(/^yearly-\d{4}05311500$/);

  const job = new Job(testbed, PLAIN_NAMESPACE, name);
  await job.completes();
  expect(await job.log()).toContain('May 31, 15:00');

  await patch({ spec: { history: { complete: 0 } } });
  await kubectl('wait', `rjob/${name}`, '--for=delete', '--timeout=120s');
  await kubectl('delete', 'rsched/yearly');
});

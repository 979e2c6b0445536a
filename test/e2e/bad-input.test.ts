/** Jobs that the API server accepts and that cannot run. They are all applied at once, beside one that can. */
import { afterAll, beforeAll, expect, it } from '@jest/globals';

import { attach, waitFor } from '../testbed/index.ts';
import { Job, jobManifest } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { HOST_PATH, operatorLog } from './harness/release.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();
const { namespace, service } = testbed.ring;
const sql = 'SELECT 1';

const cases = [
  {
    name: 'wrong-table',
    spec: { ring: 'metrics', sql: 'SELECT * FROM cassandra.iot.reading' },
    status: { phase: 'Failed', reason: 'ProgramFailed', errorCondition: 'TABLE_OR_VIEW_NOT_FOUND' },
    message: /reading/,
  },
  {
    name: 'wrong-syntax',
    spec: { sql: 'SELEC 1' },
    status: { phase: 'Failed', reason: 'ProgramFailed', errorCondition: 'PARSE_SYNTAX_ERROR' },
    message: /SELEC/,
  },
  {
    name: 'throwing-script',
    spec: { script: { inline: "throw new Error('no such luck');" } },
    status: { phase: 'Failed', reason: 'ProgramFailed' },
    message: /no such luck/,
  },
  {
    name: 'local-master',
    spec: {
      script: {
        inline: "import { Session } from '@ringside/core'; await Session.builder().master('local[*]').getOrCreate();",
      },
    },
    status: { phase: 'Failed', reason: 'ProgramFailed', errorCondition: 'CANNOT_MODIFY_CONFIG' },
    message: /the operator provides the executors/,
  },
  {
    name: 'unshared-path',
    spec: { sql: "INSERT OVERWRITE DIRECTORY '/tmp/out' USING parquet SELECT 1" },
    status: { phase: 'Failed', reason: 'ProgramFailed', errorCondition: 'PATH_NOT_SHARED' },
    message: /each pod of a Job has its own files/,
  },
  {
    name: 'wrong-path',
    spec: { script: { path: '/opt/absent.ts' } },
    status: { phase: 'Failed', reason: 'ProgramFailed' },
    message: /absent\.ts/,
  },
  {
    name: 'wrong-setting',
    spec: { sql, conf: { 'spark.sql.shufle.partitions': '4' } },
    status: { phase: 'Failed', reason: 'InvalidSpec' },
    message: /Did you mean "spark.sql.shuffle.partitions"/,
  },
  {
    name: 'wrong-host-path',
    spec: { sql, shuffle: { hostPath: '/mnt/unlisted' } },
    status: { phase: 'Failed', reason: 'HostPathNotAllowed' },
    message: new RegExp(`allows: ${HOST_PATH}`),
  },
  {
    // A registry on the node's own loopback, where nothing listens.
    name: 'wrong-image',
    spec: { sql, image: 'localhost:1/absent:1' },
    status: { phase: 'Waiting', reason: 'ImageUnavailable' },
    message: /"localhost:1\/absent:1" cannot be pulled \(spec.image\)/,
  },
  {
    name: 'wrong-ring',
    spec: { sql, ring: 'metrcis' },
    status: { phase: 'Waiting', reason: 'RingNotFound' },
    message: /Did you mean "metrics"/,
  },
  {
    name: 'wrong-class',
    spec: { sql, shuffle: { storageClass: 'local-sdd' } },
    status: { phase: 'Waiting', reason: 'StorageClassNotFound' },
    message: /"local-sdd" does not exist \(spec.shuffle.storageClass\). Did you mean "local-ssd"/,
  },
  {
    name: 'wrong-config-map',
    spec: { script: { configMap: { name: 'absent', key: 'job.ts' } } },
    status: { phase: 'Waiting', reason: 'ConfigMapNotFound' },
    message: /ConfigMap "absent" does not exist/,
  },
  {
    name: 'huge-driver',
    spec: { sql, driver: { memory: '100Ti' } },
    status: { phase: 'Waiting', reason: 'DriverUnschedulable' },
    message: /Insufficient memory/,
  },
];

const innocent = {
  name: 'innocent',
  spec: {
    ring: 'metrics',
    script: script(answerWith('SELECT count(*) AS n FROM cassandra.iot.sensors')),
    executors: { max: 1 },
  },
};

const clear = () =>
  testbed.kubectl([
    'delete',
    `--namespace=${namespace}`,
    '--ignore-not-found',
    '--cascade=foreground',
    ...[...cases, innocent].map(({ name }) => `rjob/${name}`),
    'ring/locked',
    'secret/late-credentials',
  ]);

beforeAll(async () => {
  await clear();
  await testbed.apply(...[...cases, innocent].map(({ name, spec }) => jobManifest(namespace, name, spec)));
});

afterAll(clear);

it.each(cases)('says in the status and in an Event why $name cannot run', async ({ name, status, message }) => {
  const job = new Job(testbed, namespace, name);
  expect(await job.reaches(status.reason)).toMatchObject({ ...status, message: expect.stringMatching(message) });
  expect(await waitFor('the Event', async () => (await job.events(status.reason))[0])).toMatch(message);
});

it('runs the Job that was applied with them', async () => {
  const job = new Job(testbed, namespace, innocent.name);
  await job.completes();
  expect(await job.answers()).toEqual([[{ n: 5000 }]]);
});

it("waits for a ring's missing Secret, then for the right password, and then runs", async () => {
  const secret = (stringData: object) => ({
    apiVersion: 'v1',
    kind: 'Secret',
    metadata: { namespace, name: 'late-credentials' },
    stringData,
  });
  await testbed.apply({
    ...jobManifest(namespace, 'locked', { service, credentials: { secret: 'late-credentials' } }),
    kind: 'CassandraRing',
  });
  await using job = await Job.apply(testbed, namespace, 'patient', { ...innocent.spec, ring: 'locked' });

  const waiting = await job.until('it names the Secret', ({ message }) =>
    message.includes('Secret "late-credentials" does not exist'),
  );
  expect(waiting).toMatchObject({ phase: 'Waiting', reason: 'RingNotReady' });

  const credentials = await testbed.ring.credentials();
  await testbed.apply(secret({ ...credentials, password: 'mistaken' }));
  await job.until('it tells of the refused login', ({ message }) => message.includes('refused the login'));

  await testbed.apply(secret(credentials));
  await job.completes();
  expect(await job.answers()).toEqual([[{ n: 5000 }]]);
});

it("says so when the namespace's Pod Security level forbids the executors", async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'forbidden', {
    sql: 'SELECT * FROM range(5)',
    shuffle: { hostPath: HOST_PATH },
  });
  expect((await job.reaches('ExecutorsPending')).message).toMatch(/violates PodSecurity.*hostPath/);
});

it('gives the operator no cause to log a warning or an error', async () => {
  expect((await operatorLog(testbed)).split('\n').filter((line) => /"level":[456]0/.test(line))).toEqual([]);
});

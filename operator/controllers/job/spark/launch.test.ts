import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../../engine/seeded.fixture.ts';
import type { V1Pod } from '../../../kube/manifests.ts';
import { decide } from '../decide.ts';
import { defaults, jobWith, observationWith, ringWith, START } from '../job.fixture.ts';
import { only } from '../steps.fixture.ts';
import { firstDecision, settingsIn } from './spark.fixture.ts';

const launchOf = (...given: Parameters<typeof firstDecision>) => only(firstDecision(...given), 'startDriver');
const settingsOf = (...given: Parameters<typeof firstDecision>) => settingsIn(firstDecision(...given));
const templateOf = (spec: object) => JSON.parse(launchOf(spec).files['executor.json']!) as V1Pod;

it('waits for an administrator to allow Spark, even with an image of its own', () => {
  const observed = observationWith({ job: jobWith({ runtime: 'spark', image: 'mine:1' }) });
  const { status, actions } = decide(observed, { ...defaults, sparkImage: undefined }, {}, START);
  expect([status.reason, actions]).toEqual(['SparkNotEnabled', []]);
});

it("gives Spark the Job's bounds and times, with the ring's size as the limit", () => {
  const executors = { min: 1, cores: 2, backlogTimeout: '100ms', idleTimeout: '2m', cachedIdleTimeout: '1h' };
  expect(settingsOf({ ring: 'metrics', executors })).toMatchObject({
    'spark.dynamicAllocation.minExecutors': '1',
    'spark.dynamicAllocation.initialExecutors': '1',
    'spark.dynamicAllocation.maxExecutors': '3',
    'spark.dynamicAllocation.schedulerBacklogTimeout': '1s',
    'spark.dynamicAllocation.executorIdleTimeout': '120s',
    'spark.dynamicAllocation.cachedExecutorIdleTimeout': '3600s',
    'spark.executor.cores': '2',
    'spark.kubernetes.executor.request.cores': '2000m',
    'spark.cassandra.connection.host': 'cassandra.data.svc.cluster.local',
  });
});

it('leaves dynamic allocation off for a fixed number of executors', () => {
  const settings = settingsOf({
    conf: { 'spark.dynamicAllocation.enabled': 'false', 'spark.executor.instances': '5' },
  });
  expect([settings['spark.dynamicAllocation.enabled'], settings['spark.executor.instances']]).toEqual([undefined, '5']);
});

it("divides memory so that Spark's sum is the pod's limit", async () => {
  const property = fc.property(fc.integer({ min: 1000, max: 500_000 }), fc.boolean(), (mebibytes, isPython) => {
    const settings = settingsOf({
      ...(isPython && { script: { inline: 'pass' } }),
      executors: { memory: `${mebibytes}Mi` },
      conf: { 'spark.memory.offHeap.enabled': 'true', 'spark.memory.offHeap.size': '100m' },
    });
    const [heap, overhead] = ['memory', 'memoryOverhead'].map((key) => parseInt(settings[`spark.executor.${key}`]!));
    expect(heap! + overhead! + 100).toBe(mebibytes);
    expect(overhead).toBeGreaterThanOrEqual(Math.max(384, Math.floor(heap! * (isPython ? 0.4 : 0.1))));
  });
  await fc.assert(property, seeded(50));
});

it('keeps any text of a setting within that setting', async () => {
  const property = fc.property(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary' }), (key, value) => {
    const settings = settingsOf({ conf: { [`spark.mine.${key}`]: `${value}\nspark.master=local` } });
    expect(settings[`spark.mine.${key}`]).toBe(`${value}\nspark.master=local`);
    expect(settings['spark.master']).toBeUndefined();
  });
  await fc.assert(property, seeded(50));
});

it("adds its listener and the connector's extensions to the Job's own", () => {
  expect(
    settingsOf({ conf: { 'spark.extraListeners': 'my.Listener', 'spark.sql.extensions': 'my.Rules' } }),
  ).toMatchObject({
    'spark.extraListeners': 'my.Listener,dev.ringside.spark.Counter',
    'spark.sql.extensions': 'my.Rules,com.datastax.spark.connector.CassandraSparkExtensions',
  });
});

it.each([
  ['spark', 'Always'],
  ['registry:5000/spark', 'Always'],
  ['registry:5000/spark:latest', 'Always'],
  ['registry:5000/spark:3', 'IfNotPresent'],
  ['spark@sha256:abc', 'IfNotPresent'],
])('pulls %s for executors as Kubernetes does for the driver', (image, policy) => {
  expect(settingsOf({ image })['spark.kubernetes.container.image.pullPolicy']).toBe(policy);
});

it("shapes executors by the Job's fields, and gives only the driver the ring's Secret and a token", () => {
  const spec = {
    ring: 'metrics',
    tolerations: [{ key: 'cassandra', operator: 'Exists' }],
    executors: {
      placement: 'required',
      priorityClassName: 'low',
      podTemplate: { metadata: { labels: { team: 'iot' } } },
    },
  };
  const template = templateOf(spec);
  expect(template).toMatchObject({
    metadata: { labels: { team: 'iot', 'ringside.dev/role': 'executor' } },
    spec: { tolerations: spec.tolerations, priorityClassName: 'low', automountServiceAccountToken: false },
  });
  const required = template.spec?.affinity?.nodeAffinity?.requiredDuringSchedulingIgnoredDuringExecution;
  expect(required?.nodeSelectorTerms.flatMap(({ matchFields }) => matchFields?.[0]?.values)).toEqual([
    'n1',
    'n2',
    'n3',
  ]);
  expect(JSON.stringify(template)).not.toContain('login');

  const { pod, access } = launchOf(spec);
  expect(pod.spec).toMatchObject({
    serviceAccountName: access?.account.metadata.name,
    automountServiceAccountToken: true,
  });
  expect(pod.spec?.containers[0]?.env).toContainEqual({
    name: 'RINGSIDE_CASSANDRA_PASSWORD',
    valueFrom: { secretKeyRef: { name: 'login', key: 'password' } },
  });
});

it("keeps to the nodes of the Job's datacenter", () => {
  const members = ringWith().status?.members?.map((each, index) => ({
    ...each,
    datacenter: index ? 'app' : 'analytics',
  }));
  const spec = { ring: 'metrics', conf: { 'spark.cassandra.connection.localDC': 'analytics' } };
  const template = launchOf(spec, { rings: [ringWith({ members })] }).files['executor.json'];
  expect(template?.match(/"n\d"/g)).toEqual(['"n1"']);
});

const conf = (key: string) => ({ conf: { [key]: '1' } });
const executorContainer = (fields: object) => ({
  executors: { podTemplate: { spec: { containers: [{ name: 'executor', ...fields }] } } },
});

it.each([
  [conf('fs.s3a.endpoint'), 'does not start with "spark."'],
  [conf('spark.kubernetes.executor.volumes.hostPath.a.options.path'), 'is decided by the operator'],
  [conf('spark.authenticate'), 'is decided by the operator'],
  [conf('spark.network.crypto.enabled'), 'is decided by the operator'],
  [conf('spark.executor.memoryOverheadFactor'), 'Use memoryOverhead'],
  [conf('spark.cassandra.budget.requestsInFlight'), 'only for the native runtime'],
  [conf('spark.ringside.anything'), 'only for the native runtime'],
  [{ ring: 'metrics', ...conf('spark.cassandra.auth.password') }, 'contradicts spec.ring'],
  [{ conf: { 'spark.driver.memoryOverhead': 'lots' } }, 'is not a size'],
  [{ executors: { memory: '512Mi' } }, 'spec.executors.memory must be at least 864Mi'],
  [{ serviceAccountName: 'mine' }, 'use spec.executors.serviceAccountName'],
  [{ volumes: [{ mountPath: '/opt/spark/jars', secret: { secretName: 'a' } }] }, 'overlaps /opt/spark'],
  [executorContainer({ lifecycle: {} }), 'sets lifecycle, which Spark decides'],
  [executorContainer({ resources: { requests: { cpu: '1' } } }), 'sets resources.requests.cpu'],
])('refuses %j', (spec, words) => {
  const { status, actions } = firstDecision(spec);
  expect([status.reason, status.message, actions]).toEqual(['InvalidSpec', expect.stringContaining(words), []]);
});

/** What a Spark driver's account can do, and what the API server refuses of a Spark Job. No JVM is started. */
import type { V1Pod } from '@kubernetes/client-node';
import { afterAll, expect, it } from '@jest/globals';

import { attach } from '../../testbed/index.ts';
import { Job, jobManifest } from '../harness/job.ts';
import { HOST_PATH } from '../harness/release.ts';

const testbed = await attach();

/** It has no Pod Security level, so whatever is refused here is refused by the chart's policy. */
const namespace = 'e2e-spark-confinement';
const nowhere = { nodeSelector: { 'example.com/no-such-label': 'true' } };
const onSpark = { runtime: 'spark', sql: 'SELECT 1' };

await testbed.apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } });
const job = await Job.apply(testbed, namespace, 'confined', { ...onSpark, ...nowhere });
await job.reaches('DriverUnschedulable');
afterAll(async () => {
  await job.delete();
  await testbed.kubectl(['delete', 'namespace', namespace, '--wait=false']);
});

const { metadata, spec } = JSON.parse(await job.kubectl('get', 'pod/confined-1-driver', '--output=json')) as V1Pod;
const own = { 'ringside.dev/job-uid': metadata?.labels?.['ringside.dev/job-uid'], 'ringside.dev/role': 'executor' };
const inNamespace = `--namespace=${namespace}`;

function asDriver(args: string[], input?: object): Promise<string> {
  const user = `--as=system:serviceaccount:${namespace}:${spec?.serviceAccountName}`;
  return testbed.kubectl([...args, inNamespace, user], input && JSON.stringify(input));
}

function pod(name: string, labels: object, more: object = {}, container: object = {}): object {
  const containers = [{ name: 'executor', image: 'never-run', ...container }];
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { namespace, name, labels },
    spec: { ...nowhere, containers, ...more },
  };
}

const create = (manifest: object, ...flags: string[]) => asDriver(['create', '--filename=-', ...flags], manifest);
const deleteAll = (selector: string) =>
  testbed.kubectl([
    'delete',
    `--raw=/api/v1/namespaces/${namespace}/pods?labelSelector=${selector}`,
    `--as=system:serviceaccount:${namespace}:${spec?.serviceAccountName}`,
  ]);

it('lets a driver make, label and delete its own executors, and no other pod', async () => {
  await testbed.apply(pod('database', { app: 'database' }));
  await create(pod('own', { ...own, app: 'own' }, { volumes: [{ name: 'ssd', hostPath: { path: HOST_PATH } }] }));
  await asDriver(['label', 'pod/own', 'spark-exec-inactive=true']);

  await expect(deleteAll('app=database')).rejects.toThrow(/only the pods of its own Job/);
  await expect(deleteAll('ringside.dev/role=driver')).rejects.toThrow(/only executors/);
  await expect(
    asDriver(['label', 'pod/database', `ringside.dev/job-uid=${own['ringside.dev/job-uid']}`]),
  ).rejects.toThrow(/only the pods of its own Job/);
  await expect(asDriver(['set', 'image', 'pod/own', 'executor=other'])).rejects.toThrow(/only labels and annotations/);
  await deleteAll('app=own');

  expect(await job.kubectl('get', 'pods', '--output=name')).toBe('pod/confined-1-driver\npod/database\n');
});

it.each([
  ['of no Job', pod('wrong', {}), /only the pods of its own Job/],
  ['as a driver', pod('wrong', { ...own, 'ringside.dev/role': 'driver' }), /only executors/],
  [
    'with an unlisted path',
    pod('wrong', own, { volumes: [{ name: 'a', hostPath: { path: '/mnt' } }] }),
    /allowedHostPaths/,
  ],
  ["in the node's network", pod('wrong', own, { hostNetwork: true }), /no access to its node/],
  ['with a capability', pod('wrong', own, {}, { securityContext: { capabilities: { add: ['CHOWN'] } } }), /no access/],
])('refuses a driver a pod %s', async (_what, manifest, message) => {
  await expect(create(manifest, '--dry-run=server')).rejects.toThrow(message);
});

it('gives a driver no rights but to pods', async () => {
  const rights = await asDriver(['auth', 'can-i', '--list', '--no-headers']);
  const resources = rights.match(/^\S+/gm)?.filter((name) => !/^(selfsubject|clustertrustbundles)/.test(name));
  expect(resources).toEqual(['pods']);
});

const dryRun = (name: string, given: object) =>
  testbed.kubectl(['apply', '--dry-run=server', '--filename=-'], JSON.stringify(jobManifest(namespace, name, given)));

it.each([
  [{ script: { path: '/job.py' } }, /spec.script: .*needs runtime: spark/],
  [{ sql: 'SELECT 1', spark: {} }, /spec.spark: .*needs runtime: spark/],
  [{ runtime: 'spark', script: { configMap: { name: 'code', key: 'job.ts' } } }, /spec.script: .*a .py, .jar or .sql/],
  [{ runtime: 'spark', script: { path: '/job.jar' } }, /spec.spark.mainClass: .*must be given for a jar/],
  [{ ...onSpark, spark: { mainClass: 'Main' } }, /spec.spark.mainClass: .*only for a jar/],
  [{ ...onSpark, spark: { budgetShare: 0.5 } }, /spec.spark.budgetShare: .*needs spec.ring/],
  [{ ...onSpark, retry: {} }, /spec.retry: .*needs idempotent: true/],
])('refuses the Job %j', async (given, message) => {
  await expect(dryRun('wrong', given)).rejects.toThrow(message);
});

it.each([
  [{ executors: { max: 2 } }, /spec.executors: .*cannot be changed with runtime: spark/],
  [{ suspend: true }, /spec.suspend: .*needs idempotent: true/],
  [{ runtime: 'native' }, /spec.runtime: .*is immutable/],
])('refuses the change %j to a Spark Job', async (change, message) => {
  await expect(dryRun(job.name, { ...onSpark, ...nowhere, ...change })).rejects.toThrow(message);
});

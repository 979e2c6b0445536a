/** Manifests that the API server itself must refuse. */
import { expect, it } from '@jest/globals';

import { attach } from '../testbed/index.ts';
import { Job, jobManifest } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';

const testbed = await attach();
const sql = 'SELECT 1';

function dryRun(manifest: object): Promise<string> {
  return testbed.kubectl(['apply', '--dry-run=server', '--filename=-'], JSON.stringify(manifest));
}

it.each([
  [{}, /spec: .*exactly one of sql and script/],
  [{ sql, script: { inline: '1' } }, /spec: .*exactly one of sql and script/],
  [{ script: { inline: '1', path: '/job.ts' } }, /spec.script: .*exactly one of inline, configMap and path/],
  [{ script: { configMap: { name: 'code', key: 'job.rb' } } }, /spec.script.configMap.key: .*must name a .ts/],
  [{ sql, args: ['one'] }, /spec.args: .*only a script/],
  [{ sql, executor: {} }, /unknown field "spec.executor"/],
  [{ sql, executors: { min: 3, max: 2 } }, /spec.executors.min: .*must not exceed max/],
  [{ sql, executors: { max: 2, initial: 3 } }, /spec.executors.initial: .*between min and max/],
  [{ sql, executors: { max: 0 } }, /spec.executors.max: .*greater than or equal to 1/],
  [{ sql, executors: { memory: '512m' } }, /spec.executors.memory: .*a size such as 512Mi/],
  [{ sql, executors: { memory: '64Mi' } }, /spec.executors.memory: .*at least 256Mi/],
  [{ sql, executors: { coreRequest: 'half' } }, /spec.executors.coreRequest: .*an amount of CPU/],
  [{ sql, executors: { idleTimeout: 'soon' } }, /spec.executors.idleTimeout: .*a duration/],
  [{ sql, executors: { allocationRatio: 0 } }, /spec.executors.allocationRatio: .*greater than 0/],
  [{ sql, executors: { placement: 'near' } }, /spec.executors.placement: .*"preferred", "required"/],
  [{ sql, executors: { placement: 'required' } }, /spec.executors.placement: .*needs spec.ring/],
  [{ sql, shuffle: { storageClass: 'ssd', hostPath: '/mnt' } }, /spec.shuffle.hostPath: .*not both/],
  [{ sql, shuffle: { hostPath: '/mnt', size: '1Gi' } }, /spec.shuffle.size: .*cannot be enforced/],
  [{ sql, conf: { 'spark.master': 'local' } }, /spec.conf: .*spark.master is decided by the operator/],
  [
    { sql, conf: { 'spark.sql.shuffle.partitions': 16 } },
    /spec.conf.spark.sql.shuffle.partitions.*must be of type string/,
  ],
])('refuses the Job %j', async (spec, message) => {
  await expect(dryRun(jobManifest(PLAIN_NAMESPACE, 'wrong', spec))).rejects.toThrow(message);
});

const managed = { nodes: 1, storage: { size: '1Gi' } };

it.each([
  [{}, /give exactly one of service/],
  [{ service: 'cassandra.other-namespace' }, /spec.service: Invalid/],
  [{ service: 'cassandra', managed }, /give exactly one of service/],
  [{ managed, tls: {} }, /spec.tls: .*has no TLS/],
  [{ managed: { ...managed, heap: '4Gi' } }, /spec.managed.heap: .*less than memory/],
  [{ managed: { ...managed, racks: [{ name: 'a' }, { name: 'a' }] } }, /spec.managed.racks: .*different names/],
  [{ service: 'cassandra', port: 70_000 }, /spec.port: Invalid/],
  [{ service: 'cassandra', credentials: {} }, /spec.credentials.secret: Required/],
])('refuses the CassandraRing %j', async (spec, message) => {
  await expect(dryRun({ ...jobManifest(PLAIN_NAMESPACE, 'wrong', spec), kind: 'CassandraRing' })).rejects.toThrow(
    message,
  );
});

it('accepts CPU as a number or as text', async () => {
  const spec = { sql, executors: { coreRequest: 2 }, driver: { coreRequest: '0.5' } };
  expect(await dryRun(jobManifest(PLAIN_NAMESPACE, 'right', spec))).toContain('created');
});

it("refuses a change to a Job's spec, but for its bounds, its suspension and its time to live", async () => {
  const executors = { max: 2, podTemplate: { spec: { subdomain: 'a' } } };
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'fixed', { sql, ring: 'absent', executors });

  for (const [change, field] of [
    [{ sql: 'SELECT 2' }, 'spec.sql'],
    [{ ring: null }, 'spec.ring'],
    [{ retry: {} }, 'spec.retry'],
    [{ executors: { cores: 2 } }, 'spec.executors.cores'],
    [{ executors: { podTemplate: { spec: { subdomain: 'b' } } } }, 'spec.executors.podTemplate'],
    [{ executors: null }, 'spec.executors.podTemplate'],
  ]) {
    await expect(job.edit(change)).rejects.toThrow(new RegExp(`${field}: .*is immutable`));
  }
  expect(await job.edit({ executors: { min: 3, max: 5 }, suspend: true, timeToLive: '1h' })).toContain('patched');
});

it('refuses a change of bounds that conf has a say in', async () => {
  const conf = { 'spark.dynamicAllocation.maxExecutors': '2' };
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'configured', { sql, suspend: true, conf });
  await expect(job.edit({ executors: { max: 5 } })).rejects.toThrow(/spec.conf sets some of them/);
});

it('takes the CRDs by client-side apply, which keeps a copy of each in an annotation of limited size', async () => {
  const applied = await testbed.kubectl(['apply', '--dry-run=server', '--filename=crds']);
  expect(applied.trim().split('\n')).toHaveLength(3);
});

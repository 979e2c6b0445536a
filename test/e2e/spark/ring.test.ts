/** Spark beside a ring that is on only one of the nodes, and that asks for TLS. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, expect } from '@jest/globals';

import { slow } from '../../sampling.ts';
import { makeCertificates } from '../../testbed/cassandra/certificates.ts';
import { cassandraYaml, CQL_PORT, QUICK_START_PROPERTIES } from '../../testbed/cassandra/settings.ts';
import { exec } from '../../testbed/host/exec.ts';
import { attach, waitFor } from '../../testbed/index.ts';
import { Job } from '../harness/job.ts';
import { script } from '../harness/script.ts';
import { applySpark, python } from './harness.ts';

const testbed = await attach();
const namespace = 'e2e-spark-ring';
const ringNode = testbed.nodes.at(-1);
const STORE_PASSWORD = 'for-a-test';

const named = (kind: string, name: string) => ({ apiVersion: 'v1', kind, metadata: { namespace, name } });

async function certificateFiles(): Promise<Record<string, string>> {
  const folder = mkdtempSync(join(tmpdir(), 'ringside-spark-tls-'));
  try {
    await makeCertificates(folder, `cassandra.${namespace}.svc`, STORE_PASSWORD);
    // PKCS #1, as cert-manager writes a key, and as Java cannot read one.
    await exec(['openssl', 'rsa', '-traditional', '-in', 'client.key', '-out', 'tls.key'], { cwd: folder });
    const files = ['ca.crt', 'client.crt', 'tls.key', 'node.p12', 'trust.jks'];
    return Object.fromEntries(files.map((file) => [file, readFileSync(join(folder, file), 'base64')]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function cassandraPod(): object {
  const container = {
    name: 'cassandra',
    image: testbed.cassandraImage,
    command: ['bash', '-ec', 'cat /files/cassandra.yaml > /etc/cassandra/cassandra.yaml; exec docker-entrypoint.sh'],
    env: [
      { name: 'MAX_HEAP_SIZE', value: '512M' },
      { name: 'JVM_EXTRA_OPTS', value: [...QUICK_START_PROPERTIES, '-XX:TieredStopAtLevel=1'].join(' ') },
    ],
    readinessProbe: { tcpSocket: { port: CQL_PORT }, periodSeconds: 1 },
    resources: { requests: { cpu: '250m' } },
    volumeMounts: [{ name: 'files', mountPath: '/files' }],
  };
  return {
    ...named('Pod', 'cassandra'),
    metadata: { namespace, name: 'cassandra', labels: { app: 'cassandra' } },
    spec: {
      nodeName: ringNode,
      terminationGracePeriodSeconds: 1,
      containers: [container],
      volumes: [{ name: 'files', secret: { secretName: 'files' } }],
    },
  };
}

async function startRing(): Promise<Record<string, string>> {
  const files = await certificateFiles();
  const settings = cassandraYaml(['localhost'], {
    ...{ listen_address: 'localhost', rpc_address: 'localhost', broadcast_rpc_address: 'localhost' },
    client_encryption_options: {
      ...{ enabled: true, optional: false, require_client_auth: true },
      ...{ keystore: '/files/node.p12', keystore_password: STORE_PASSWORD },
      ...{ truststore: '/files/trust.jks', truststore_password: STORE_PASSWORD },
    },
  });
  const ring = {
    service: 'cassandra',
    tls: { ca: { secret: 'files' }, client: { secret: 'files', certificateKey: 'client.crt' } },
    budget: { requestsInFlight: 4, bytesPerSecond: '16Mi' },
  };

  await testbed.apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } });
  await waitFor('its account', () => testbed.kubectl(['get', 'serviceaccount/default', `--namespace=${namespace}`]));
  await testbed.apply(
    { ...named('Secret', 'files'), data: { ...files, 'cassandra.yaml': btoa(settings) } },
    {
      ...named('Service', 'cassandra'),
      spec: { clusterIP: 'None', selector: { app: 'cassandra' }, ports: [{ port: CQL_PORT }] },
    },
    cassandraPod(),
    { ...named('CassandraRing', 'guarded'), apiVersion: 'ringside.dev/v1alpha1', spec: ring },
  );
  await testbed.kubectl([
    'wait',
    'ring/guarded',
    '--for=condition=Ready',
    `--namespace=${namespace}`,
    '--timeout=300s',
  ]);
  return files;
}

let started: ReturnType<typeof startRing> | undefined;
afterAll(() => started && testbed.kubectl(['delete', 'namespace', namespace]));

slow("scales a PySpark program up and down on the ring's node, within its part of the budget", async () => {
  await (started ??= startRing());
  await using rival = await Job.apply(testbed, namespace, 'rival', {
    ring: 'guarded',
    script: script(`await pause('forever');`),
    driver: { coreRequest: '10m' },
    executors: { min: 1, max: 1, coreRequest: '10m' },
  });
  await rival.until('it has the whole budget', ({ budgetShare }) => budgetShare === 1);

  await using job = await applySpark(testbed, namespace, 'elastic', {
    ring: 'guarded',
    script: {
      inline: python(`
spark.sql("CREATE DATABASE cassandra.lab WITH DBPROPERTIES (class = 'SimpleStrategy', replication_factor = '1')")
spark.sql("CREATE TABLE cassandra.lab.numbers (id BIGINT) USING cassandra PARTITIONED BY (id)")
answer(spark.conf.get("spark.cassandra.output.throughputMBPerSec"))
pause("before")

# Each task waits for the test, so the second one needs a second executor.
def hold(_):
    while not os.path.exists("/tmp/resume-task"):
        time.sleep(0.1)
spark.sparkContext.parallelize(range(2), 2).foreach(hold)
spark.range(1, 101).writeTo("cassandra.lab.numbers").append()
pause("after")
answer(sum(row.id for row in spark.table("cassandra.lab.numbers").collect()))`),
    },
    spark: { budgetShare: 0.75 },
    executors: { min: 0, initial: 0, max: 2, coreRequest: '100m', idleTimeout: '5s' },
  });

  const before = await job.pausedAt('before');
  expect((await rival.object()).status?.budgetShare).toBe(0.25);
  expect(await job.executors()).toEqual([]);
  await before.resume();

  await job.until('two executors run', ({ executors }) => executors?.running === 2);
  const executors = await job.executors();
  expect(executors.map(({ spec }) => spec?.nodeName)).toEqual([ringNode, ringNode]);
  for (const { metadata } of executors)
    await job.kubectl('exec', metadata?.name ?? '', '--', 'touch', '/tmp/resume-task');

  const after = await job.pausedAt('after');
  const released = await job.until(
    'all are released',
    ({ executors: counts }) => counts?.running === 0 && counts.pending === 0,
  );
  await after.resume();

  const final = (await job.completes()).executors;
  expect(final?.failed).toBe(0);
  expect(final?.created).toBeGreaterThan(released.executors?.created ?? Infinity);
  // Three quarters of 16 MiB, for two tasks, each of which reads and writes.
  expect(await job.answers()).toEqual(['3', 5050]);
  await rival.until('it has the whole budget again', ({ budgetShare }) => budgetShare === 1);
});

slow('does not talk to a node whose certificate has another name', async () => {
  const files = await (started ??= startRing());
  // The operator would refuse such a ring itself, so this Job is given by hand what a ring gives.
  await testbed.apply({
    ...named('Secret', 'variables'),
    data: {
      RINGSIDE_CASSANDRA_AUTHORITIES: files['ca.crt'],
      RINGSIDE_CASSANDRA_CERTIFICATE: files['client.crt'],
      RINGSIDE_CASSANDRA_PRIVATE_KEY: files['tls.key'],
    },
  });

  await using job = await applySpark(testbed, namespace, 'misnamed', {
    sql: 'SHOW NAMESPACES IN cassandra',
    envFrom: [{ secretRef: { name: 'variables' } }],
    executors: { initial: 0 },
    conf: {
      'spark.cassandra.connection.host': 'cassandra',
      'spark.cassandra.connection.ssl.enabled': 'true',
      'spark.cassandra.connection.ssl.verifyName': 'true',
      'spark.cassandra.connection.ssl.serverNames': 'other.example.com',
    },
  });

  expect((await job.reaches('ProgramFailed')).errorCondition).toBe('CASSANDRA_TLS_FAILED');
  expect(await job.log()).toMatch(/certificate is not for .*other.example.com/);
});

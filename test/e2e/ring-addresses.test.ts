/** A ring of two datacenters whose members do not go by their pods' addresses. The tests follow on from each other. */
import type { V1Pod, V1Service } from '@kubernetes/client-node';
import { afterAll, expect, it } from '@jest/globals';
import { type Client, types } from 'cassandra-driver';

import { withOneNode } from '../../engine/sources/cassandra/ring.ts';
import { slowSuite } from '../sampling.ts';
import { CQL_PORT, SHORT_LIVED_OPTIONS } from '../testbed/cassandra/settings.ts';
import { attach, waitFor } from '../testbed/index.ts';
import { forwardPort } from '../testbed/ring/port-forward.ts';
import { Job } from './harness/job.ts';
import { RingResource } from './harness/ring.ts';
import { answerWith, script } from './harness/script.ts';

const NAMESPACE = 'e2e-rings-moved';
const LABELS = { 'scylla/cluster': 'shop', 'scylla-operator.scylladb.com/pod-type': 'scylladb-node' };
const POD_NAME = 'statefulset.kubernetes.io/pod-name';

const testbed = await attach();
const [first = '', second = '', third = ''] = testbed.nodes;
const resource = new RingResource(testbed, NAMESPACE, 'shop');
const get = <Found>(name: string) => testbed.get<Found>([name, `--namespace=${NAMESPACE}`]);

async function addService(name: string, selector: object, more: object = {}): Promise<string> {
  const spec = { selector, ports: [{ port: CQL_PORT }], ...more };
  await testbed.apply({ apiVersion: 'v1', kind: 'Service', metadata: { namespace: NAMESPACE, name }, spec });
  return (await get<V1Service>(`service/${name}`)).spec?.clusterIP ?? '';
}

/** The pod is named for its datacenter. Its Cassandra waits for `release`. */
async function addPod(name: string, node: string, broadcast: object): Promise<V1Pod> {
  const variables = {
    CASSANDRA_DC: name,
    CASSANDRA_ENDPOINT_SNITCH: 'GossipingPropertyFileSnitch',
    MAX_HEAP_SIZE: '512M',
    JVM_EXTRA_OPTS: SHORT_LIVED_OPTIONS.join(' '),
  };
  const start =
    'until [ -s /tmp/seeds ]; do sleep 0.2; done; CASSANDRA_SEEDS=`cat /tmp/seeds` exec docker-entrypoint.sh';
  const container = {
    name: 'cassandra',
    image: testbed.cassandraImage,
    command: ['bash', '-c', start],
    env: [
      { name: 'CASSANDRA_BROADCAST_RPC_ADDRESS', ...broadcast },
      ...Object.entries(variables).map(([key, value]) => ({ name: key, value })),
    ],
    readinessProbe: { tcpSocket: { port: CQL_PORT }, periodSeconds: 1, failureThreshold: 10 },
  };
  await testbed.apply({
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { namespace: NAMESPACE, name, labels: { ...LABELS, [POD_NAME]: name } },
    spec: {
      nodeSelector: { 'kubernetes.io/hostname': node },
      terminationGracePeriodSeconds: 1,
      containers: [container],
    },
  });
  await resource.kubectl('wait', `pod/${name}`, '--for=jsonpath={.status.phase}=Running', '--timeout=300s');
  return get(`pod/${name}`);
}

function inPod(name: string, command: string, input?: string): Promise<string> {
  return testbed.kubectl(
    ['exec', '--stdin', `--namespace=${NAMESPACE}`, name, '--', 'bash', '-c', command],
    input ?? '',
  );
}

async function release(...names: string[]): Promise<void> {
  const seeds = await resource.kubectl(
    'get',
    'pod/online',
    'pod/analytics',
    '--output=jsonpath={.items[*].status.podIP}',
  );
  for (const name of names) await inPod(name, `echo ${seeds.replaceAll(' ', ',')} > /tmp/seeds`);
}

async function ask<Answer>(pod: string, use: (client: Client) => Promise<Answer>): Promise<Answer> {
  const forward = await forwardPort(NAMESPACE, pod, CQL_PORT);
  return withOneNode({ contactPoints: ['127.0.0.1'], port: forward.port }, use).finally(() => forward.close());
}

async function readsServedBy(pod: string): Promise<number> {
  const query =
    "SELECT count FROM system_views.coordinator_scan_latency WHERE keyspace_name = 'shop' AND table_name = 'stock'";
  return ask(pod, async (client) => Number((await client.execute(query)).first().count));
}

slowSuite('a ring in the shape of scylla-operator', () => {
  afterAll(() => testbed.kubectl(['delete', 'namespace', NAMESPACE, '--ignore-not-found']));

  it('is adopted by the Service of each pod', async () => {
    await testbed.apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: NAMESPACE } });
    await addService('shop-client', LABELS);

    const expected = [];
    for (const [pod, node] of Object.entries({ analytics: second, online: first })) {
      const address = await addService(pod, { ...LABELS, [POD_NAME]: pod }, { publishNotReadyAddresses: true });
      await addPod(pod, node, { value: address });
      expected.push({ pod, node, address, datacenter: pod });
    }
    await release('online', 'analytics');

    await resource.apply({ service: 'shop-client' });
    const { members } = await resource.until('both are members', ({ size }) => size === 2);
    expect(members).toMatchObject(expected);
  });

  it('keeps a Job to the analytics datacenter, and its executor beside it', async () => {
    const statements = [
      "CREATE KEYSPACE IF NOT EXISTS shop WITH replication = {'class': 'NetworkTopologyStrategy', 'online': 1, 'analytics': 1}",
      'CREATE TABLE IF NOT EXISTS shop.stock (item int PRIMARY KEY)',
      ...[1, 2, 3].map((item) => `INSERT INTO shop.stock (item) VALUES (${item})`),
    ];
    for (const statement of statements) {
      const options = { consistency: types.consistencies.all, readTimeout: 60_000 };
      await waitFor(statement, () => ask('online', (client) => client.execute(statement, [], options)));
    }

    await using job = await Job.apply(testbed, NAMESPACE, 'confined', {
      ring: 'shop',
      datacenter: 'analytics',
      script: script(answerWith('SELECT sum(item) AS n FROM cassandra.shop.stock')),
      driver: { coreRequest: '50m' },
      executors: { coreRequest: '50m' },
    });
    expect(await job.completes()).toMatchObject({ executors: { max: 1 }, metrics: { localReadPercent: 100 } });
    expect(await job.answers()).toEqual([[{ n: 6 }]]);
    expect(await readsServedBy('online')).toBe(0);
    expect(await readsServedBy('analytics')).toBeGreaterThan(0);
  });

  it("follows a member to another node, where it goes by its host's address", async () => {
    const [before] = (await resource.reaches('Adopted')).members ?? [];
    const data = await inPod('analytics', 'nodetool drain >&2 && tar -cz -C /var/lib/cassandra data | base64');
    await resource.kubectl('delete', 'pod/analytics');
    await resource.until('the member has no pod', ({ message }) => message.includes('1 of 2'));

    const { status } = await addPod('analytics', third, { valueFrom: { fieldRef: { fieldPath: 'status.hostIP' } } });
    await inPod('analytics', 'base64 -d | tar -xz -C /var/lib/cassandra', data);
    await release('analytics');

    const { members } = await resource.until('it has moved', (now) => now.members?.[0]?.address === status?.hostIP);
    expect(members?.[0]).toEqual({ ...before, node: third, address: status?.hostIP });
  });
});

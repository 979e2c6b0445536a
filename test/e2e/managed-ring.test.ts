/** The life of a managed ring. The tests follow on from each other, and take some minutes. */
import type { V1PodList } from '@kubernetes/client-node';
import { afterAll, expect, it } from '@jest/globals';
import { types } from 'cassandra-driver';

import { slowSuite } from '../sampling.ts';
import { attach, type Dataset, managedRing, smallNodes, waitFor } from '../testbed/index.ts';
import { readingsOf, sensorCount } from '../testbed/readings.ts';
import { restartOperator, restrictedNamespace } from './harness/release.ts';
import { RingResource } from './harness/ring.ts';

const NAMESPACE = 'e2e-rings-life';

const testbed = await attach();
const resource = new RingResource(testbed, NAMESPACE, 'life');
const ring = managedRing(NAMESPACE, 'life');

const managed = {
  ...smallNodes(testbed.cassandraImage),
  storage: { size: '1Gi' },
  racks: [{ name: 'a' }, { name: 'b' }],
};

/** With one replica, a range that was not streamed shows as missing rows. */
const datasets: Dataset[] = [1, 2].map((copies) => ({
  keyspace: `rf${copies}`,
  replicationFactor: copies,
  rows: 20_000,
}));

async function expectEveryRow(loaded: readonly Dataset[]): Promise<void> {
  await using connection = await ring.connect();
  for (const { keyspace, rows } of loaded) {
    const options = { consistency: types.consistencies.all, fetchSize: 2 * rows };
    const found = await connection.client.execute(`SELECT sensor_id, ts, value FROM ${keyspace}.readings`, [], options);
    const expected = Array.from({ length: sensorCount(rows) }, (_, sensor) => readingsOf(sensor, rows)).flat();

    const actual = new Set(found.rows.map((row) => `${row.sensor_id} ${Number(row.ts)} ${row.value}`));
    const missing = expected.filter(({ sensorId, ts, value }) => !actual.has(`${sensorId} ${Number(ts)} ${value}`));
    expect({ keyspace, rows: actual.size, missing: missing.length }).toEqual({ keyspace, rows, missing: 0 });
  }
}

async function execute(statement: string): Promise<types.Row[]> {
  await using connection = await ring.connect();
  return (await connection.client.execute(statement)).rows;
}

async function pods() {
  const { items } = await testbed.get<V1PodList>(['pods', `--namespace=${NAMESPACE}`]);
  return items;
}

const settledAt = (size: number) =>
  resource.until(`it has settled at ${size}`, (status) => status.reason === 'Settled' && status.size === size);

slowSuite('a managed ring', () => {
  const late: Dataset = { keyspace: 'late', replicationFactor: 1, rows: 5000 };

  afterAll(() => ring.remove());

  it('starts with two nodes, in two racks and on two Kubernetes nodes', async () => {
    await testbed.apply(restrictedNamespace(NAMESPACE));
    await resource.apply({ managed: { ...managed, nodes: 2 } });

    const { members = [] } = await settledAt(2);
    expect(members).toMatchObject([
      { pod: 'life-a-0', rack: 'a', claims: ['data-life-a-0'] },
      { pod: 'life-b-0', rack: 'b', claims: ['data-life-b-0'] },
    ]);
    expect(new Set(members.map(({ node }) => node)).size).toBe(2);
    for (const dataset of datasets) await testbed.loadReadings(ring, dataset);
  });

  it('grows to three, and the new node has its rows and the roles', async () => {
    await resource.edit({ managed: { nodes: 3 } });
    await settledAt(3);
    await expectEveryRow(datasets);

    const [roles] = await execute(
      "SELECT replication FROM system_schema.keyspaces WHERE keyspace_name = 'system_auth'",
    );
    expect(roles?.replication).toMatchObject({ dc1: '3' });
    // These rows were never on the first two nodes alone.
    await testbed.loadReadings(ring, late);
  });

  it('takes back a fourth pod that finds no Kubernetes node of its own', async () => {
    await resource.edit({ managed: { nodes: 4 } });
    await resource.until('it says why', ({ message }) => /life-b-1 cannot be scheduled.*anti-affinity/.test(message));
    await resource.edit({ managed: { nodes: 3 } });
    await settledAt(3);
    expect(await resource.objects('pods,pvc')).toHaveLength(6);
  });

  it('stops a roll at the first pod that cannot start, and rolls one pod at a time once the spec is right', async () => {
    const before = { pods: await pods(), members: (await settledAt(3)).members };
    await resource.edit({ managed: { config: { concurent_reads: 12 } } });
    await resource.until('it quotes Cassandra', ({ message }) => message.includes('concurent_reads'));
    expect(await ring.pods()).toHaveLength(2);

    await resource.edit({ managed: { config: { concurent_reads: null, concurrent_reads: 12 } } });
    const readyCounts = new Set<number>();
    await waitFor(
      'every pod to be new',
      async () => {
        const [ready, all] = await Promise.all([ring.pods(), pods()]);
        readyCounts.add(ready.length);
        const kept = all.filter((pod) => before.pods.some(({ metadata }) => metadata?.uid === pod.metadata?.uid));
        return kept.length === 0;
      },
      { timeoutMs: 500_000, intervalMs: 1000 },
    );
    expect(Math.min(...readyCounts)).toBe(2);

    const { members = [] } = await settledAt(3);
    const addresses = new Map((await ring.pods()).map(({ name, address }) => [name, address]));
    expect(members).toEqual(before.members?.map((member) => ({ ...member, address: addresses.get(member.pod ?? '') })));
    const [setting] = await execute("SELECT value FROM system_views.settings WHERE name = 'concurrent_reads'");
    expect(setting?.value).toBe('12');
    await expectEveryRow([...datasets, late]);
  });

  it('refuses to shrink below a replication factor, and then shrinks across a restart of the operator', async () => {
    await execute("CREATE KEYSPACE wide WITH replication = {'class': 'NetworkTopologyStrategy', 'dc1': 3}");
    await resource.edit({ managed: { nodes: 2 } });
    expect(await resource.reaches('ShrinkRefused')).toMatchObject({
      phase: 'Ready',
      size: 3,
      message: expect.stringContaining('Keyspace "wide" has replication factor 3'),
    });

    await execute('DROP KEYSPACE wide');
    await resource.until('it decommissions', ({ message }) => message.includes('life-a-1 is handing its data'));
    // On a shared cluster, the operator is a process that someone else has started.
    if (!process.env.RINGSIDE_TESTBED_SHARED) await restartOperator(testbed);

    await settledAt(2);
    expect(await resource.objects('pvc')).toEqual(
      ['a', 'b'].map((rack) => `persistentvolumeclaim/data-life-${rack}-0`),
    );
    await expectEveryRow([...datasets, late]);
  });

  it('keeps its data when it is deleted, for a ring of the same name', async () => {
    await resource.delete();
    await resource.apply({ managed: { ...managed, nodes: 2 } });
    await settledAt(2);
    await expectEveryRow([...datasets, late]);
  });

  it('tells how to remove a member whose disk is lost, and then replaces it', async () => {
    await resource.kubectl('delete', 'pvc/data-life-b-0', 'pod/life-b-0');
    const { message } = await resource.reaches('MemberLost');
    await resource.kubectl(...(message.split('run: kubectl ')[1] ?? '').split(' '));

    await settledAt(2);
    await expectEveryRow(datasets.filter(({ replicationFactor }) => replicationFactor > 1));
  });
});

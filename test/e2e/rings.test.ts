/** One managed node, which then stands in for the rings of other operators and for one outside. The tests follow on from each other. */
import type { V1PodDisruptionBudget } from '@kubernetes/client-node';
import { afterAll, expect, it } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach, managedRing, smallNodes, waitFor } from '../testbed/index.ts';
import { connectToPods } from '../testbed/ring/connection.ts';
import { Job } from './harness/job.ts';
import { restrictedNamespace } from './harness/release.ts';
import { RingResource } from './harness/ring.ts';
import { answerWith, script } from './harness/script.ts';

const HOME = 'e2e-rings';
const GUEST = 'e2e-rings-guest';
const POD = 'solo-rack1-0';

const testbed = await attach();
const solo = new RingResource(testbed, HOME, 'solo');
const ring = managedRing(HOME, 'solo');

const analyst = { username: 'analyst', password: 'not $(THE) superuser' };
const small = { driver: { coreRequest: '50m' }, executors: { min: 1, max: 1, coreRequest: '50m' } };

function object(kind: string, name: string, fields: object, namespace = HOME): object {
  return { apiVersion: 'v1', kind, metadata: { namespace, name }, ...fields };
}

afterAll(() => testbed.kubectl(['delete', 'namespace', HOME, GUEST, '--ignore-not-found', '--wait=false']));

it('runs a ring whose superuser is in a Secret, and whose built-in role is shut out', async () => {
  await testbed.apply(restrictedNamespace(HOME), restrictedNamespace(GUEST));
  await solo.apply({ managed: { ...smallNodes(testbed.cassandraImage), nodes: 1, storage: { size: '1Gi' } } });
  const { members, clusterName } = await solo.reaches('Settled');

  await using connection = await ring.connect();
  const local = (await connection.client.execute('SELECT host_id FROM system.local')).first();
  expect(clusterName).toBe('solo');
  expect(members).toMatchObject([
    { hostId: String(local.host_id), pod: POD, node: connection.pods[0]?.node, claims: [`data-${POD}`] },
  ]);

  const budget = await testbed.get<V1PodDisruptionBudget>(['pdb/solo-cassandra', `--namespace=${HOME}`]);
  expect([budget.spec?.maxUnavailable, budget.status?.expectedPods]).toEqual([1, 1]);

  for (const statement of [
    "CREATE KEYSPACE shop WITH replication = {'class': 'NetworkTopologyStrategy', 'dc1': 1}",
    'CREATE TABLE shop.stock (item int PRIMARY KEY)',
    'INSERT INTO shop.stock (item) VALUES (7)',
    `CREATE ROLE analyst WITH LOGIN = true AND PASSWORD = '${analyst.password}'`,
    'GRANT SELECT ON KEYSPACE shop TO analyst',
  ]) {
    await connection.client.execute(statement);
  }

  // Cassandra caches a role for two seconds.
  const builtIn = { username: 'cassandra', password: 'cassandra' };
  const logIn = () => connectToPods(HOME, connection.pods, builtIn).then((opened) => opened.close(), String);
  expect(await waitFor('the built-in role to be refused', logIn)).toMatch(/not permitted to log in/);
});

it.each([
  [{ managed: { racks: [{ name: 'other' }] } }, /spec.managed.racks: .*cannot be changed/],
  [{ managed: { storage: { size: '2Gi' } } }, /spec.managed.storage: .*cannot be changed/],
  [{ managed: null, service: 'solo-cassandra' }, /spec.managed: .*cannot be added or removed/],
])('refuses the change %j', async (change, message) => {
  await expect(solo.edit(change)).rejects.toThrow(message);
});

it.each([
  {
    from: 'cass-operator',
    service: 'shop-dc1-service',
    selector: { 'cassandra.datastax.com/cluster': 'shop', 'cassandra.datastax.com/datacenter': 'dc1' },
    clusterIP: 'None',
    stringData: analyst,
    credentials: { secret: 'shop-superuser' },
  },
  {
    from: 'bitnami',
    service: 'shop-cassandra',
    selector: { 'app.kubernetes.io/name': 'cassandra', 'app.kubernetes.io/instance': 'shop' },
    clusterIP: undefined,
    stringData: { 'cassandra-password': analyst.password },
    credentials: { secret: 'shop-cassandra', username: 'analyst', passwordKey: 'cassandra-password' },
  },
])('adopts a ring in the shape of $from', async ({ from, service, selector, clusterIP, stringData, credentials }) => {
  await solo.kubectl('label', 'pod', POD, ...Object.entries(selector).map((label) => label.join('=')));
  await testbed.apply(
    object('Service', service, { spec: { selector, clusterIP, ports: [{ port: 9042 }] } }),
    object('Secret', credentials.secret, { stringData }),
  );

  const adopted = await new RingResource(testbed, HOME, from).apply({ service, credentials });
  expect((await adopted.reaches('Adopted')).members).toEqual((await solo.reaches('Settled')).members);
});

it('reads a ring by its contact points through a pod, and says that no read of it is local', async () => {
  const outside = await new RingResource(testbed, HOME, 'outside').apply({
    contactPoints: [`solo-cassandra.${HOME}`],
    credentials: { secret: 'shop-cassandra', username: 'analyst', passwordKey: 'cassandra-password' },
    allowedNamespaces: [GUEST],
  });

  const status = await outside.until('it is read', ({ reason }) => reason !== 'Probing');
  expect(status).toMatchObject({ reason: 'External', clusterName: 'solo', datacenters: [{ name: 'dc1', size: 1 }] });
  expect(status.members).toBeUndefined();
  expect(status.message).toContain('no read of it is local');
});

it("admits another namespace's Job once it is listed, with its own role and a part of the one budget", async () => {
  await testbed.apply(object('Secret', 'login', { stringData: analyst }, GUEST));
  const reading = script(`await pause('ready'); ${answerWith('SELECT item FROM cassandra.shop.stock')}`);
  const guestSpec = { ring: 'solo', ringNamespace: HOME, datacenter: 'dc1', credentials: { secret: 'login' } };

  await using guest = await Job.apply(testbed, GUEST, 'guest', { ...guestSpec, ...small, script: reading });
  expect((await guest.reaches('RingNotFound')).message).toContain(`does not list ${GUEST}`);

  await solo.edit({ allowedNamespaces: [GUEST], budget: { requestsInFlight: 4 } });
  await using host = await Job.apply(testbed, HOME, 'host', { ring: 'solo', ...small, script: reading });
  for (const job of [guest, host]) await job.until('it has half', ({ budgetShare }) => budgetShare === 0.5);
  expect(await guest.kubectl('get', 'pods,secrets', '--output=yaml')).not.toContain('solo-superuser');

  for (const job of [guest, host]) await (await job.pausedAt('ready')).resume();
  for (const job of [guest, host]) {
    expect((await job.completes()).metrics?.localReadPercent).toBe(100);
    expect(await job.answers()).toEqual([[{ item: 7 }]]);
  }
});

slow('runs a Job on a ring that is known by its contact points', async () => {
  await using job = await Job.apply(testbed, HOME, 'remote', {
    ring: 'outside',
    ...small,
    script: script(answerWith('SELECT item FROM cassandra.shop.stock')),
  });
  expect((await job.completes()).metrics?.localReadPercent).toBe(0);
  expect(await job.answers()).toEqual([[{ item: 7 }]]);
});

it('deletes the data with the ring when it is told to', async () => {
  await solo.edit({ managed: { whenDeleted: 'Delete' } });
  await solo.reaches('Settled');
  await solo.delete();

  await waitFor('the claim to go', async () => (await solo.objects('pvc')).length === 0);
  expect(await solo.objects('statefulsets,secrets')).toEqual(['secret/solo-superuser']);
});

import { expect, it } from '@jest/globals';
import { pino } from 'pino';

import type { Job } from '../../api/job.ts';
import type { Ring } from '../../api/ring.ts';
import { clusterOf } from '../cluster.ts';
import { decide } from './decide.ts';
import { defaults, jobWith, observationWith, ringWith, START } from './job.fixture.ts';
import { rivalsOf } from './observe.ts';

const secured = { allowedNamespaces: ['reports'], tls: { ca: { secret: 'ring-ca' }, client: { secret: 'ring-key' } } };
const own = { credentials: { secret: 'own-login' }, tls: { ca: { secret: 'own-ca' }, client: { secret: 'own-key' } } };

function jobIn(namespace: string, spec: object = {}, status?: object): Job {
  const job = jobWith({ ring: 'metrics', ringNamespace: 'data', ...spec });
  return { ...job, metadata: { ...job.metadata, namespace, uid: namespace }, status: status as Job['status'] };
}

function decided(job: Job, ...rings: Ring[]) {
  const { status, actions } = decide(observationWith({ job, rings }), defaults, {}, START);
  const start = actions.find((action) => action.kind === 'startDriver');
  const variables = start?.pod.spec?.containers[0]?.env?.filter(({ name }) => name.includes('CASSANDRA')) ?? [];
  const { conf } = JSON.parse(start?.files['launch.json'] ?? '{}') as { conf?: Record<string, string> };
  return {
    status,
    conf,
    secrets: variables.map(({ valueFrom }) => Object.values(valueFrom?.secretKeyRef ?? {}).join('/')),
  };
}

it('tells a namespace that is not listed the same as if there were no ring', () => {
  const stranger = jobIn('strangers', own);
  expect(decided(stranger, ringWith({}, secured))).toEqual(decided(stranger));
  expect(decided(stranger).status.reason).toBe('RingNotFound');
});

it("gives a Job of a listed namespace the ring's address and only its own Secrets", () => {
  const { conf, secrets } = decided(jobIn('reports', own), ringWith({}, secured));
  expect(conf?.['spark.cassandra.connection.host']).toBe('cassandra.data.svc.cluster.local');
  expect(secrets).toEqual([
    'own-login/username',
    'own-login/password',
    'own-ca/ca.crt',
    'own-key/tls.crt',
    'own-key/tls.key',
  ]);
});

it('says which of its own Secrets such a Job lacks', () => {
  expect(decided(jobIn('reports', { tls: { ca: own.tls.ca } }), ringWith({}, secured)).status).toMatchObject({
    reason: 'InvalidSpec',
    message: expect.stringContaining('Give spec.credentials and spec.tls.client.'),
  });
});

it("does not repeat a ring's message to another namespace", () => {
  const ring = ringWith({ phase: 'Waiting', reason: 'SecretNotFound', message: 'Secret "login" is gone.' }, secured);
  expect(decided(jobIn('reports', own), ring).status.message).toMatch(
    /not ready \(spec.ring\). Its reason is SecretNotFound.$/,
  );
});

it("prefers a Job's own credentials in the ring's namespace too, and refuses certificates that would not be used", () => {
  expect(decided(jobIn('data', { credentials: own.credentials }), ringWith()).secrets).toEqual([
    'own-login/username',
    'own-login/password',
  ]);
  expect(decided(jobIn('data', own), ringWith()).status.reason).toBe('InvalidSpec');
});

it('takes the name of the role from the spec if the Secret has only a password', () => {
  const credentials = { secret: 'db', username: 'cassandra', passwordKey: 'cassandra-password' };
  const { conf, secrets } = decided(jobIn('data'), ringWith({}, { credentials }));
  expect([conf?.['spark.cassandra.auth.username'], secrets]).toEqual(['cassandra', ['db/cassandra-password']]);
});

it("reaches a managed ring by its Service and as its superuser, but only from the ring's namespace", () => {
  const managed = { nodes: 3, storage: { size: '1Gi' } };
  const ring = ringWith({}, { service: undefined, credentials: undefined, managed, allowedNamespaces: ['reports'] });
  expect(decided(jobIn('data'), ring)).toMatchObject({
    conf: { 'spark.cassandra.connection.host': 'metrics-cassandra.data.svc.cluster.local' },
    secrets: ['metrics-superuser/username', 'metrics-superuser/password'],
  });
  expect(decided(jobIn('reports'), ring).status.message).toContain('Give spec.credentials.');
});

it('shares a budget with the Jobs of listed namespaces, and with one that holds a part from when it was listed', () => {
  const working = { phase: 'Running', executors: { running: 1, pending: 0 } };
  const own = jobIn('data', {}, working);
  const others = [
    jobIn('reports', {}, working),
    jobIn('strangers', {}, working),
    jobIn('former', {}, { budgetShare: 0.5 }),
    jobIn('namesake', { ringNamespace: undefined }, working),
  ];
  const cluster = clusterOf({}, pino({ enabled: false }));
  const rivals = () => rivalsOf(cluster, own).map(({ metadata }) => metadata.namespace);

  cluster.rings.record(ringWith({}, secured));
  for (const job of [own, ...others]) cluster.jobs.record(job);
  expect(rivals()).toEqual(['reports', 'former']);

  const [{ metadata, spec }] = others;
  cluster.jobs.record({ metadata: { ...metadata, resourceVersion: '2' }, spec, status: { phase: 'Complete' } });
  expect(rivals()).toEqual(['former']);
});

const twoDatacenters = ringWith({
  size: 5,
  datacenters: [
    { name: 'analytics', size: 2 },
    { name: 'dc1', size: 3 },
  ],
});

it("keeps a Job's requests to its datacenter, and its executors to that size", () => {
  const { status, conf } = decided(jobIn('data', { datacenter: 'analytics' }), twoDatacenters);
  expect([conf?.['spark.cassandra.connection.localDC'], status.executors?.max]).toEqual(['analytics', 2]);
});

it.each([
  [{ datacenter: 'analytic' }, 'DatacenterNotFound', /only "analytics", "dc1"/],
  [{ conf: { 'spark.cassandra.connection.localDC': 'dc1' } }, 'InvalidSpec', /contradicts spec.datacenter/],
  [{ conf: { 'spark.cassandra.input.consistency.level': 'QUORUM' } }, 'InvalidSpec', /beyond spec.datacenter/],
  [{ executors: { placement: 'required' } }, 'RingNotReady', /None of its members is on a known node/],
])('does not start a Job of the analytics datacenter with %j', (spec, reason, message) => {
  const { status } = decided(jobIn('data', { datacenter: 'analytics', ...spec }), twoDatacenters);
  expect(status).toMatchObject({ reason, message: expect.stringMatching(message) });
});

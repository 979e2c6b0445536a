import { readFileSync } from 'node:fs';

import { expect, test } from '@jest/globals';

import type { Ring } from '../../operator/api/ring.ts';
import { findingsOf, OLDEST_MINOR, type Wanted } from './checks.ts';
import { type Facts, PERMISSIONS } from './observe.ts';

const NOW = Date.parse('2025-01-31T12:00:00Z');

function named(name: string) {
  return { metadata: { name, namespace: 'iot', creationTimestamp: '2025-01-31T11:00:00Z' } as Ring['metadata'] };
}

function ring(status: object | undefined): Ring[] {
  return [{ ...named('metrics'), status } as Ring];
}

const operator = { namespace: 'ringside', name: 'ringside-operator', available: 1, serves: [] };

const healthy: Facts = {
  nowMs: NOW,
  server: 'https://127.0.0.1:6443',
  context: 'test',
  namespace: 'iot',
  version: 'v1.31.2-eks-1',
  kinds: ['jobs', 'jobs/status', 'scheduledjobs', 'cassandrarings'],
  namespaceExists: true,
  lacking: [],
  operators: [operator],
  jobs: [],
  rings: ring({ phase: 'Ready', members: [{ node: 'a' }] }),
  storageClasses: [
    { ...named('local-ssd'), volumeBindingMode: 'WaitForFirstConsumer' },
    { ...named('network'), volumeBindingMode: 'Immediate' },
  ],
};

function troubles(facts: Partial<Facts>, wanted: Wanted = {}): string[] {
  return findingsOf({ ...healthy, ...facts }, wanted)
    .filter(({ verdict }) => verdict !== 'ok')
    .map(({ check, verdict, message, fix }) => `${check} ${verdict}: ${message}${fix ? ` Fix: ${fix}` : ''}`);
}

test('finds nothing wrong with a healthy cluster', () => {
  expect(troubles({}, { ring: 'metrics', storageClass: 'local-ssd' })).toEqual([]);
});

test.each<[Partial<Facts>, Wanted, RegExp]>([
  [{ version: 'v1.28.9' }, {}, /^Cluster failed.*Fix: Upgrade/],
  [{ kinds: [] }, {}, /^CRDs failed.*Fix: helm upgrade --install/],
  [{ kinds: ['jobs', 'cassandrarings'] }, {}, /^CRDs failed: The cluster does not know ScheduledJob Fix/],
  [{ namespaceExists: false }, {}, /^Namespace failed.*Fix: .*kubectl create namespace iot/],
  [{ operators: [] }, {}, /^Operator failed: It is not installed Fix: helm/],
  [{ operators: [{ ...operator, available: 0 }] }, {}, /^Operator failed.*Fix: .*describe pods -n ringside/],
  [{ operators: [{ ...operator, serves: ['web'] }] }, {}, /^Operator failed: It serves only web Fix: Add iot/],
  [{ operators: 'denied' }, {}, /^Operator unknown/],
  [{ operators: 'denied', jobs: [{ ...named('totals'), spec: {} }] }, {}, /^Operator failed: .*totals.*Fix: Ask/],
  [{ lacking: [PERMISSIONS[0]] }, {}, /^Permissions failed: You may not create jobs.*Fix: .*rolebinding/],
  [{ lacking: PERMISSIONS.slice(-1) }, {}, /^Permissions warning: .*portforward \(for ui\)/],
  [{ rings: [] }, {}, /^Ring warning.*Fix: .*ring\.yaml/],
  [{}, { ring: 'metric' }, /^Ring failed.*Did you mean "metrics"\?/],
  [{ rings: ring({ phase: 'Waiting', message: 'No Service.' }) }, {}, /^Ring failed: metrics: No Service\. Fix/],
  [{ rings: ring({ phase: 'Ready', members: [{ node: 'a' }, {}] }) }, {}, /^Ring warning.*1 of 2 members.*Fix/],
  [{ rings: ring({ phase: 'Ready', reason: 'Degraded', message: 'Down.' }) }, {}, /^Ring warning: metrics: Down/],
  [{}, { storageClass: 'local-sdd' }, /^StorageClass failed.*Did you mean "local-ssd"\?/],
  [{}, { storageClass: 'network' }, /^StorageClass warning.*Fix: .*WaitForFirstConsumer/],
])('names the one thing that is wrong, with its fix: case %#', (facts, wanted, finding) => {
  expect(troubles(facts, wanted)).toEqual([expect.stringMatching(finding)]);
});

test('asks for the Kubernetes that the chart does', () => {
  const chart = readFileSync(new URL('../../charts/ringside/Chart.yaml', import.meta.url), 'utf8');
  expect(chart).toContain(`kubeVersion: '>=1.${OLDEST_MINOR}.`);
});

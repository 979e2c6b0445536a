import { expect, it } from '@jest/globals';

import { locate } from './locate.ts';
import { host, podOn, readingOf, serviceOf } from './ring.fixture.ts';

const pods = [podOn(1, 'db-0', '10.0.0.1'), podOn(2, 'db-1', '10.0.0.2')];
const only = (name: string) => ({ app: 'db', 'statefulset.kubernetes.io/pod-name': name });

function nodesOf(...given: Parameters<typeof readingOf>): Record<string, string | undefined> {
  return Object.fromEntries(locate(given[0], readingOf(...given)).map(({ hostId, node }) => [hostId, node]));
}

it.each([
  ["a pod's address", ['10.0.0.2', '10.0.0.1'], []],
  ["a host's address", ['192.168.0.2', '192.168.0.1'], []],
  [
    'a Service for each pod',
    ['10.96.0.2', '10.96.0.1'],
    [0, 1].map((n) => serviceOf({ selector: only(`db-${n}`), clusterIPs: [`10.96.0.${n + 1}`] })),
  ],
  [
    'a load balancer or an external address for each pod',
    ['203.0.113.2', '203.0.113.1'],
    [
      serviceOf({ selector: only('db-0') }, { loadBalancer: { ingress: [{ ip: '203.0.113.1' }] } }),
      serviceOf({ selector: only('db-1'), externalIPs: ['203.0.113.2'] }),
    ],
  ],
])('finds members that go by %s', (_, [a, b], services) => {
  expect(nodesOf([host('a', a!), host('b', b!)], pods, services)).toEqual({ a: 'n2', b: 'n1' });
});

it('does not guess among the pods of a Service that has several, or take one that selects none', () => {
  const services = [{ app: 'db' }, {}].map((selector, n) => serviceOf({ selector, clusterIPs: [`10.96.0.${n}`] }));
  expect(nodesOf([host('a', '10.96.0.0')], pods, services)).toEqual({ a: undefined });
  expect(nodesOf([host('a', '10.96.0.1')], pods.slice(1), services)).toEqual({ a: undefined });
});

it('passes over a pod that has ended, and one on the same host that does not serve', () => {
  const ended = podOn(3, 'cleanup', '10.0.0.1', { status: { phase: 'Succeeded' } });
  const unready = podOn(2, 'repair', '10.0.0.9', { status: { conditions: [] } });
  const hosts = [host('a', '10.0.0.1'), host('b', '192.168.0.2')];
  expect(locate(hosts, readingOf(hosts, [ended, unready, ...pods])).map(({ pod }) => pod)).toEqual(['db-0', 'db-1']);
});

it('follows a pod to its new node before gossip has its new address', () => {
  const hosts = [host('a', '10.0.0.1'), host('b', '10.0.0.2')];
  const before = locate(hosts, readingOf(hosts, pods));
  const moved = readingOf(hosts, [podOn(3, 'db-0', '10.0.0.3'), pods[1]!]);
  expect(locate(hosts, moved, before)[0]).toMatchObject({ hostId: 'a', pod: 'db-0', node: 'n3' });
});

it('gives a pod to the member that replaced another, and not to both', () => {
  const before = locate([host('old', '10.0.0.7')], readingOf([], [podOn(1, 'db-0', '10.0.0.7')]));
  const after = locate([host('old', '10.0.0.7'), host('new', '10.0.0.1')], readingOf([], pods), before);
  expect(after.filter(({ pod }) => pod).map(({ hostId }) => hostId)).toEqual(['new']);
});

it('names the zone, the claims and the host paths of a pod', () => {
  const volumes = [
    { name: 'data', persistentVolumeClaim: { claimName: 'data-db-0' } },
    { name: 'log', ephemeral: {} },
    { name: 'disk', hostPath: { path: '/mnt/db' } },
    { name: 'config' },
  ];
  const around = readingOf([], [podOn(1, 'db-0', '10.0.0.1', { spec: { volumes } })]);
  expect(locate([host('a', '10.0.0.1')], around)).toMatchObject([
    { zone: 'north', claims: ['data-db-0', 'db-0-log'], hostPaths: ['/mnt/db'] },
  ]);
});

/** Objects as the API server would give them, for tests of the ring controller's decisions. */
import type { RingHost } from '../../../engine/sources/cassandra/ring.ts';
import { type Ring, ring } from '../../api/ring.ts';
import type { Reading } from './model.ts';
import { type RingPod, ringPods, ringServices, type Service } from './resources.ts';

export const START = Date.UTC(2025, 0, 1);

export function metadataOf(name: string, more: object = {}): object {
  const fixed = { namespace: 'data', resourceVersion: '1', generation: 1, creationTimestamp: '2025-01-01T00:00:00Z' };
  return { name, uid: `uid-of-${name}`, ...fixed, ...more };
}

export function ringOf(spec: object, name = 'metrics'): Ring {
  return ring.parse({ metadata: metadataOf(name), spec });
}

export function host(hostId: string, address: string, datacenter = 'dc1'): RingHost {
  return { hostId, address, datacenter, rack: 'r1', version: '5.0.9' };
}

/** Node `n1` has the address 192.168.0.1. */
export function podOn(node: number, name: string, ip: string, more: { status?: object; spec?: object } = {}): RingPod {
  return ringPods.schema.parse({
    metadata: metadataOf(name, { labels: { app: 'db', 'statefulset.kubernetes.io/pod-name': name } }),
    spec: { nodeName: `n${node}`, ...more.spec },
    status: {
      phase: 'Running',
      podIP: ip,
      podIPs: [{ ip }],
      hostIP: `192.168.0.${node}`,
      conditions: [{ type: 'Ready', status: 'True' }],
      ...more.status,
    },
  });
}

export function serviceOf(spec: object, status?: object): Service {
  return ringServices.schema.parse({ metadata: metadataOf('service'), spec, status });
}

export function readingOf(hosts: RingHost[], pods: RingPod[], services: Service[] = []): Reading {
  const description = { clusterName: 'metrics', partitioner: 'Murmur3', hosts };
  return { found: 'ring', description, pods, services, zones: new Map([['n1', 'north']]), basis: '', at: START };
}

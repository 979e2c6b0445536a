/** Objects as the API server would give them, for tests of the Job controller's decision. */
import type { DriverReport } from '../../../engine/protocol/control.ts';
import { NO_METRICS } from '../../../engine/protocol/metrics.ts';
import { type Job, job } from '../../api/job.ts';
import { type Ring, ring } from '../../api/ring.ts';
import { type Pod, pods } from '../../kube/resources.ts';
import type { LinkState, Observation } from './model.ts';
import type { JobDefaults } from './plan.ts';

export const START = Date.UTC(2025, 0, 1);

export const defaults: JobDefaults = {
  image: 'ringside:1',
  sparkImage: 'spark:1',
  allowedHostPaths: ['/mnt/ssd'],
  clusterDomain: 'cluster.local',
};

export { NO_METRICS };

function metadata(name: string, more: object = {}): object {
  return {
    name,
    namespace: 'data',
    uid: '000000-uid',
    resourceVersion: '1',
    generation: 1,
    creationTimestamp: '2025-01-01T00:00:00Z',
    ...more,
  };
}

export function jobWith(spec: object = {}, name = 'totals'): Job {
  return job.parse({ metadata: metadata(name), spec: { ...('script' in spec ? {} : { sql: 'SELECT 1' }), ...spec } });
}

/** Members h1 to h3 on nodes n1 to n3. */
export function ringWith(status: object = {}, spec: object = {}): Ring {
  const members = [1, 2, 3].map((n) => ({
    hostId: `h${n}`,
    address: `10.0.0.${n}`,
    datacenter: 'dc1',
    rack: 'r1',
    version: '5.0',
    node: `n${n}`,
  }));
  return ring.parse({
    metadata: metadata('metrics'),
    spec: { service: 'cassandra', credentials: { secret: 'login' }, ...spec },
    status: {
      phase: 'Ready',
      reason: 'Adopted',
      message: '',
      conditions: [],
      observedGeneration: 1,
      size: 3,
      members,
      ...status,
    },
  });
}

export const containerIn = (name: string, state: object, phase = 'Running') => ({
  phase,
  podIP: '10.1.0.1',
  containerStatuses: [{ name, state }],
});

export function driverWith(status: object = containerIn('driver', { running: {} }), more: object = {}): Pod {
  return pods.schema.parse({
    metadata: metadata('totals-1-driver', { finalizers: ['ringside.dev/outcome'], ...more }),
    spec: { containers: [{ name: 'driver', image: 'ringside:0' }] },
    status,
  });
}

export function executorWith(id: number, status: object, node?: string, more: object = {}): Pod {
  return pods.schema.parse({
    metadata: metadata(`totals-1-exec-${id}`, { labels: { 'ringside.dev/executor-id': String(id) }, ...more }),
    spec: { nodeName: node, containers: [] },
    status,
  });
}

export function reporting(report: Partial<DriverReport> = {}): LinkState {
  return {
    state: 'connected',
    reportedAt: START,
    report: { backlog: [], runningTasks: 0, executors: [], metrics: NO_METRICS, ...report },
  };
}

export function observationWith(given: Partial<Observation> = {}): Observation {
  return {
    job: jobWith(),
    driver: undefined,
    executors: [],
    earlier: [],
    rings: [ringWith()],
    rivals: [],
    references: {},
    link: undefined,
    refusal: undefined,
    ...given,
  };
}

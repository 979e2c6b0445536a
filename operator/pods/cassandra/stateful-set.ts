/** The StatefulSet of one rack of a managed ring. */
import type { Ring } from '../../api/ring.ts';
import type { Managed, Rack } from '../../api/ring-managed.ts';
import type { V1Affinity, V1Container, V1Pod } from '../../kube/manifests.ts';
import { confined, hashOf, literal } from './container.ts';
import {
  CONTAINER,
  DATA_VOLUME,
  managedNames,
  ownedByRing,
  ringAnnotations,
  ringLabels,
  ringSelector,
} from './names.ts';
import { variablesOf } from './settings.ts';
import { CQL_PORT, DATA_FOLDER, JOINED_FILE, ORDER_FOLDER, START_SCRIPT } from './start-script.ts';

/** The official image's. */
const USER = 999;

/** Streaming takes as long as it takes, and a restart would only begin it again. */
const NEVER = 2 ** 31 - 1;

function apart(ring: Ring, { antiAffinity }: Managed): V1Affinity {
  const term = { topologyKey: 'kubernetes.io/hostname', labelSelector: { matchLabels: ringSelector(ring) } };
  return {
    podAntiAffinity:
      antiAffinity === 'required'
        ? { requiredDuringSchedulingIgnoredDuringExecution: [term] }
        : { preferredDuringSchedulingIgnoredDuringExecution: [{ weight: 100, podAffinityTerm: term }] },
  };
}

function container(ring: Ring, managed: Managed, rack: Rack): V1Container {
  const { image, coreRequest, memory } = managed;
  const ownAddress = { valueFrom: { fieldRef: { fieldPath: 'status.podIP' } } };
  return {
    name: CONTAINER,
    image,
    command: ['bash', '-c', literal(START_SCRIPT)],
    env: [
      { name: 'POD_IP', ...ownAddress },
      { name: 'CASSANDRA_LISTEN_ADDRESS', ...ownAddress },
      ...Object.entries(variablesOf(ring, managed, rack)).map(([name, value]) => ({ name, value: literal(value) })),
    ],
    ports: [{ name: 'cql', containerPort: CQL_PORT }],
    // The operator takes a ready pod for a member, which must then be able to start again by itself.
    startupProbe: { exec: { command: ['test', '-e', JOINED_FILE] }, periodSeconds: 2, failureThreshold: NEVER },
    readinessProbe: { tcpSocket: { port: 'cql' }, periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 5 },
    resources: { requests: { cpu: String(coreRequest), memory }, limits: { memory } },
    volumeMounts: [
      { name: DATA_VOLUME, mountPath: DATA_FOLDER },
      { name: 'order', mountPath: ORDER_FOLDER, readOnly: true },
    ],
  };
}

function template(ring: Ring, managed: Managed, rack: Rack, labels: Record<string, string>): V1Pod {
  const order = { path: 'order', fieldRef: { fieldPath: `metadata.annotations['${ringAnnotations.order}']` } };
  return {
    metadata: { labels: { 'app.kubernetes.io/managed-by': 'ringside', ...labels } },
    spec: {
      ...confined(USER, container(ring, managed, rack)),
      affinity: apart(ring, managed),
      nodeSelector: { ...managed.nodeSelector, ...(rack.zone && { 'topology.kubernetes.io/zone': rack.zone }) },
      tolerations: managed.tolerations,
      priorityClassName: managed.priorityClassName,
      imagePullSecrets: managed.imagePullSecrets,
      // Cassandra flushes its memtables on SIGTERM.
      terminationGracePeriodSeconds: 120,
      volumes: [{ name: 'order', downwardAPI: { items: [order] } }],
    },
  };
}

/** Kubernetes only keeps the pods in being. The operator says which joins, which leaves and which is replaced. */
export function statefulSetOf(ring: Ring, managed: Managed, rack: Rack, replicas: number) {
  const names = managedNames(ring);
  const labels = { ...ringSelector(ring), [ringLabels.rack]: rack.name };
  const pod = template(ring, managed, rack, labels);
  const { size, storageClass } = managed.storage;

  return {
    metadata: ownedByRing(ring, names.set(rack.name), {
      labels,
      annotations: { [ringAnnotations.basis]: hashOf(pod) },
    }),
    spec: {
      replicas,
      serviceName: names.peers,
      podManagementPolicy: 'Parallel',
      updateStrategy: { type: 'OnDelete' },
      selector: { matchLabels: labels },
      template: pod,
      volumeClaimTemplates: [
        {
          metadata: { name: DATA_VOLUME, labels },
          spec: {
            accessModes: ['ReadWriteOnce'],
            storageClassName: storageClass,
            resources: { requests: { storage: size } },
          },
        },
      ],
    },
  };
}

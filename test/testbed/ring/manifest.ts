import { cassandraYaml, CQL_PORT, DATACENTER, RACK, SHORT_LIVED_OPTIONS } from '../cassandra/settings.ts';

/** Of the StatefulSet, its headless Service and the container. */
export const RING_NAME = 'cassandra';
export const CREDENTIALS_SECRET = 'cassandra-credentials';

const SEED_SERVICE = 'cassandra-seeds';
const CASSANDRA_USER = 999;
const HOSTNAME = 'kubernetes.io/hostname';
const labels = { 'app.kubernetes.io/name': 'cassandra' };

export const POD_SELECTOR = Object.entries(labels)
  .map((label) => label.join('='))
  .join(',');

/**
 * The pods start together, and each takes as seeds all that have an address so far, itself included. The last to look
 * sees all the others, so gossip joins them up. The image edits cassandra.yaml, so it gets a copy that it can write.
 */
const START_SCRIPT = `
until getent ahostsv4 ${SEED_SERVICE} | cut -d ' ' -f 1 | sort -u > /tmp/seeds && grep -qxF "$POD_IP" /tmp/seeds; do
  sleep 0.2
done
export CASSANDRA_SEEDS=$(paste -sd , /tmp/seeds)
cat /config/cassandra.yaml > /etc/cassandra/cassandra.yaml
exec docker-entrypoint.sh cassandra -f
`;

const CASSANDRA_YAML = cassandraYaml(['localhost'], {
  // The image's entry point fills in the seeds and these addresses, but only on lines that are there.
  listen_address: 'localhost',
  rpc_address: 'localhost',
  broadcast_rpc_address: 'localhost',
  authenticator: 'PasswordAuthenticator',
  // Every node holds every role, so a login needs no other node.
  auth_read_consistency_level: 'LOCAL_ONE',
});

export interface RingShape {
  namespace: string;
  nodes: readonly string[];
  image: string;
}

/** A ring with one pod on each of these nodes, for any image with the official one's interface. */
export function ringManifest(shape: RingShape): object[] {
  const { namespace } = shape;
  const headless = { clusterIP: 'None', selector: labels, ports: [{ name: 'cql', port: CQL_PORT }] };

  return [
    { apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } },
    { apiVersion: 'v1', kind: 'Service', metadata: { namespace, name: RING_NAME }, spec: headless },
    {
      apiVersion: 'v1',
      kind: 'Service',
      metadata: { namespace, name: SEED_SERVICE },
      spec: { ...headless, publishNotReadyAddresses: true },
    },
    {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { namespace, name: RING_NAME },
      data: { 'cassandra.yaml': CASSANDRA_YAML },
    },
    statefulSet(shape),
  ];
}

function statefulSet(shape: RingShape): object {
  return {
    apiVersion: 'apps/v1',
    kind: 'StatefulSet',
    metadata: { namespace: shape.namespace, name: RING_NAME },
    spec: {
      serviceName: RING_NAME,
      replicas: shape.nodes.length,
      podManagementPolicy: 'Parallel',
      // A repeated `up` must never restart the ring under a running test.
      updateStrategy: { type: 'OnDelete' },
      selector: { matchLabels: labels },
      template: {
        metadata: { labels },
        spec: {
          affinity: onePodOnEach(shape.nodes),
          automountServiceAccountToken: false,
          enableServiceLinks: false,
          terminationGracePeriodSeconds: 5,
          securityContext: { runAsUser: CASSANDRA_USER, runAsGroup: CASSANDRA_USER, fsGroup: CASSANDRA_USER },
          containers: [container(shape)],
          volumes: [{ name: 'config', configMap: { name: RING_NAME } }],
        },
      },
      volumeClaimTemplates: [
        {
          metadata: { name: 'data' },
          spec: { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '10Gi' } } },
        },
      ],
    },
  };
}

function onePodOnEach(nodes: readonly string[]): object {
  return {
    nodeAffinity: {
      requiredDuringSchedulingIgnoredDuringExecution: {
        nodeSelectorTerms: [{ matchExpressions: [{ key: HOSTNAME, operator: 'In', values: nodes }] }],
      },
    },
    podAntiAffinity: {
      requiredDuringSchedulingIgnoredDuringExecution: [
        { topologyKey: HOSTNAME, labelSelector: { matchLabels: labels } },
      ],
    },
  };
}

function container({ namespace, nodes, image }: RingShape): object {
  const variables = {
    CASSANDRA_CLUSTER_NAME: namespace,
    CASSANDRA_DC: DATACENTER,
    CASSANDRA_RACK: RACK,
    MAX_HEAP_SIZE: '768M',
    JVM_EXTRA_OPTS: [...SHORT_LIVED_OPTIONS, `-Dcassandra.system_auth.default_rf=${nodes.length}`].join(' '),
  };

  return {
    name: RING_NAME,
    image,
    command: ['bash', '-ec', START_SCRIPT],
    env: [
      { name: 'POD_IP', valueFrom: { fieldRef: { fieldPath: 'status.podIP' } } },
      ...Object.entries(variables).map(([name, value]) => ({ name, value })),
    ],
    ports: [{ name: 'cql', containerPort: CQL_PORT }],
    readinessProbe: { tcpSocket: { port: 'cql' }, periodSeconds: 1, failureThreshold: 10 },
    // A node may have only two cores to give, and executors must fit beside the ring.
    resources: { requests: { cpu: '100m', memory: '1Gi' } },
    volumeMounts: [
      { name: 'config', mountPath: '/config' },
      { name: 'data', mountPath: '/var/lib/cassandra' },
    ],
  };
}

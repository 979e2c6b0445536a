/** Where scenarios run their Jobs. */
import type { Dataset, Ring, Testbed } from '../../testbed/index.ts';

/** For Jobs that need no ring. It enforces the `restricted` Pod Security level. */
export const PLAIN_NAMESPACE = 'e2e';

export const SMALL_RING_NAMESPACE = 'e2e-small-ring';

export const UNREPLICATED: Dataset = { keyspace: 'iot', replicationFactor: 1, rows: 100_000 };

/** Applies `examples/ring.yaml`, the CassandraRing "metrics", and waits until the operator has read the ring. */
export async function adopt(testbed: Testbed, { namespace }: Ring): Promise<void> {
  await testbed.kubectl(['apply', '--filename=examples/ring.yaml', `--namespace=${namespace}`]);
  await testbed.kubectl([
    'wait',
    'ring/metrics',
    '--for=condition=Ready',
    `--namespace=${namespace}`,
    '--timeout=120s',
  ]);
}

/** A ring on the first two nodes, with one replica of each reading. The first scenario that needs it starts it. */
export async function smallRing(testbed: Testbed): Promise<Ring> {
  const ring = await testbed.startRing({ namespace: SMALL_RING_NAMESPACE, nodes: testbed.nodes.slice(0, 2) });
  const adopted = await testbed.kubectl(['get', 'ring/metrics', '--ignore-not-found', `--namespace=${ring.namespace}`]);
  if (!adopted) await testbed.loadReadings(ring, UNREPLICATED);
  await adopt(testbed, ring);
  return ring;
}

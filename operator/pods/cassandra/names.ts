/** The names and labels of what a CassandraRing owns. */
import { GROUP, referenceTo } from '../../api/metadata.ts';
import { type Ring, ringDefinition } from '../../api/ring.ts';
import type { V1ObjectMeta } from '../../kube/manifests.ts';

export const ringAnnotations = {
  /** A hash of what the object was made from. */
  basis: `${GROUP}/basis`,
  /** On a claim: its node's place in the ring. It is kept there so that it lasts exactly as long as the data. */
  standing: `${GROUP}/standing`,
  hostId: `${GROUP}/host-id`,
  /** On a pod: what its start script is to do. */
  order: `${GROUP}/order`,
} as const;

export const ringLabels = { ring: `${GROUP}/cassandra-ring`, rack: `${GROUP}/rack` } as const;

/** Keeps a ring with `whenDeleted: Delete` until its claims have been deleted. */
export const DATA_FINALIZER = `${GROUP}/data`;

export const CONTAINER = 'cassandra';
export const DATA_VOLUME = 'data';

/** With a rack's name, it leaves room for what Kubernetes adds to the name of a StatefulSet. */
export const LONGEST_MANAGED_NAME = 31;

export function managedNames({ metadata: { name } }: Ring) {
  return {
    /** Of the Service of its ready pods, and of its disruption budget. */
    service: `${name}-cassandra`,
    peers: `${name}-peers`,
    secret: `${name}-superuser`,
    set: (rack: string) => `${name}-${rack}`,
  };
}

export function ringSelector({ metadata }: Ring): Record<string, string> {
  return { [ringLabels.ring]: metadata.name };
}

/** The metadata of an object that is deleted with the ring. */
export function ownedByRing(ring: Ring, name: string, more: V1ObjectMeta = {}): V1ObjectMeta {
  const owner = referenceTo(ringDefinition, ring);
  return {
    ...more,
    name,
    namespace: ring.metadata.namespace,
    labels: { 'app.kubernetes.io/managed-by': 'ringside', ...more.labels },
    ownerReferences: [{ ...owner, controller: true }],
  };
}

export function isOwnedBy(ring: Ring, object: { metadata: { ownerReferences: readonly { uid: string }[] } }): boolean {
  return object.metadata.ownerReferences.some(({ uid }) => uid === ring.metadata.uid);
}

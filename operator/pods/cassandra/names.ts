/** The names and labels of what a CassandraRing owns. */
import { API_VERSION, GROUP } from '../../api/metadata.ts';
import { type Ring, ringDefinition } from '../../api/ring.ts';
import type { V1ObjectMeta } from '../../kube/manifests.ts';

export const ringAnnotations = {
  /** A hash of what the object was made from. */
  basis: `${GROUP}/basis`,
} as const;

/** The metadata of an object that is deleted with the ring. */
export function ownedByRing({ metadata }: Ring, name: string, more: V1ObjectMeta = {}): V1ObjectMeta {
  const owner = { apiVersion: API_VERSION, kind: ringDefinition.kind, name: metadata.name, uid: metadata.uid };
  return {
    ...more,
    name,
    namespace: metadata.namespace,
    labels: { 'app.kubernetes.io/managed-by': 'ringside', ...more.labels },
    ownerReferences: [{ ...owner, controller: true }],
  };
}

export function isOwnedBy(ring: Ring, object: { metadata: { ownerReferences: readonly { uid: string }[] } }): boolean {
  return object.metadata.ownerReferences.some(({ uid }) => uid === ring.metadata.uid);
}

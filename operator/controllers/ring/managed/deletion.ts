/**
 * What becomes of a managed ring's data. The claims have no owner, so they stay unless they are deleted here, by the spec as
 * it stands when the ring is deleted.
 */
import type { Ring } from '../../../api/ring.ts';
import type { Client } from '../../../kube/client.ts';
import { rings } from '../../../kube/resources.ts';
import { DATA_FINALIZER, ringSelector } from '../../../pods/cassandra/names.ts';
import { ringClaims, selectorOf } from '../resources.ts';
import { hasFitName } from './obstacles.ts';

/** Gives the ring as it is afterwards. */
export async function keepFinalizer(client: Client, ring: Ring): Promise<Ring> {
  const { namespace, finalizers, deletionTimestamp } = ring.metadata;
  const deletesData = ring.spec.managed?.whenDeleted === 'Delete' && hasFitName(ring);
  const wanted = deletesData && deletionTimestamp === undefined;
  if (wanted === finalizers.includes(DATA_FINALIZER)) return ring;

  // `kubectl delete --cascade=orphan` asks for the pods to go on.
  if (deletesData && !wanted && !finalizers.includes('orphan')) {
    const claims = await client.list(ringClaims, { namespace, labelSelector: selectorOf(ringSelector(ring)) });
    for (const claim of claims) await client.delete(ringClaims, claim);
  }
  const others = finalizers.filter((each) => each !== DATA_FINALIZER);
  return client.setFinalizers(rings, ring, wanted ? [...others, DATA_FINALIZER] : others);
}

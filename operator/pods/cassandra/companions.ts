/** What a managed ring has beside its StatefulSets. None of it changes with the spec. */
import { randomBytes } from 'node:crypto';

import type { Ring } from '../../api/ring.ts';
import { managedNames, ownedByRing, ringSelector } from './names.ts';
import { CQL_PORT } from './start-script.ts';

/** Both are headless: a client must reach the node that it means. */
export function servicesOf(ring: Ring) {
  const { service, peers } = managedNames(ring);
  const spec = { clusterIP: 'None', selector: ringSelector(ring), ports: [{ name: 'cql', port: CQL_PORT }] };
  return [
    { metadata: ownedByRing(ring, service), spec },
    { metadata: ownedByRing(ring, peers), spec: { ...spec, publishNotReadyAddresses: true } },
  ];
}

export function disruptionBudgetOf(ring: Ring) {
  return {
    metadata: ownedByRing(ring, managedNames(ring).service),
    spec: { maxUnavailable: 1, selector: { matchLabels: ringSelector(ring) } },
  };
}

/** It has no owner, since data that outlives the ring is of no use without it. */
export function newSuperuserSecret(ring: Ring) {
  return {
    metadata: { name: managedNames(ring).secret, labels: ringSelector(ring) },
    stringData: { username: 'ringside', password: randomBytes(24).toString('base64url') },
  };
}

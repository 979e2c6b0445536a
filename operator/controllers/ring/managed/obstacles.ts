/** What keeps the operator from touching a managed ring at all. Each gives a sentence for the status. */
import type { Ring } from '../../../api/ring.ts';
import type { Managed } from '../../../api/ring-managed.ts';
import { isOwnedBy, LONGEST_MANAGED_NAME, managedNames, ringLabels } from '../../../pods/cassandra/names.ts';
import { RESERVED_KEYS } from '../../../pods/cassandra/settings.ts';
import type { Owned } from '../resources.ts';
import { type Objects, ordinalIn } from './observe.ts';

export function hasFitName({ metadata: { name } }: Ring): boolean {
  return name.length <= LONGEST_MANAGED_NAME && /^[a-z][-a-z0-9]*$/.test(name);
}

export function specObstacle(ring: Ring, { config = {} }: Managed): string | undefined {
  if (!hasFitName(ring)) {
    return `The name of a managed ring must begin with a letter, and have no dot and at most ${LONGEST_MANAGED_NAME} characters.`;
  }
  const key = Object.keys(config).find((each) => RESERVED_KEYS.has(each));
  return key && `${key} is decided by the operator. Remove it from spec.managed.config.`;
}

export function inUse(kind: string, { metadata }: Owned): string {
  return `${kind} "${metadata.name}" exists, and is not this ring's. Remove it, or give the ring another name.`;
}

/** The operator takes over no object but the claims that a ring of this name has left. */
export function objectObstacle(ring: Ring, { racks }: Managed, { sets, claims }: Objects): string | undefined {
  const foreignSet = [...sets.values()].find((set) => !isOwnedBy(ring, set));
  if (foreignSet) return inUse('StatefulSet', foreignSet);

  for (const [pod, claim] of claims) {
    const { name, labels } = claim.metadata;
    const isOurs = labels[ringLabels.ring] === ring.metadata.name;
    const hasOurName = racks.some((rack) => ordinalIn(managedNames(ring).set(rack.name), pod) !== undefined);
    if (hasOurName && !isOurs) return inUse('PersistentVolumeClaim', claim);
    if (isOurs && !hasOurName) {
      return `Claim "${name}" holds a node of rack "${labels[ringLabels.rack]}", which spec.managed.racks does not have.`;
    }
  }
  return undefined;
}

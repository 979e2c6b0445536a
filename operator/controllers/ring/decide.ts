/** The ring controller's decision: what was found in, a status out. */
import { didYouMean } from '../../../engine/protocol/wording.ts';
import { withCondition } from '../../api/conditions.ts';
import { type Member, type Ring, type RingReason, ringReasons, type RingStatus } from '../../api/ring.ts';
import type { Observation, Reading } from './observe.ts';

interface Finding extends Pick<RingStatus, 'message' | 'clusterName' | 'size' | 'members'> {
  readonly reason: RingReason;
}

function membersOf({ description, endpoints }: Reading): Member[] {
  const members = description.hosts.map(({ hostId, address, datacenter, rack, version }) => {
    const endpoint = endpoints.find(({ addresses }) => addresses.includes(address));
    const place = { pod: endpoint?.targetRef?.name, node: endpoint?.nodeName, zone: endpoint?.zone };
    return { hostId, address, datacenter, rack, version, ...place };
  });
  return members.sort(
    (a, b) => (a.pod ?? '').localeCompare(b.pod ?? '', 'en', { numeric: true }) || a.hostId.localeCompare(b.hostId),
  );
}

function adopted(reading: Reading, service: string): Finding {
  const members = membersOf(reading);
  const placed = members.filter(({ node }) => node !== undefined).length;
  const caveat =
    placed < members.length
      ? ` No pod of Service "${service}" has the address of the others, so reads from them are not local.`
      : '';
  return {
    reason: 'Adopted',
    message: `Members on a known node: ${placed} of ${members.length}.${caveat}`,
    clusterName: reading.description.clusterName,
    size: members.length,
    members,
  };
}

function findingOf({ metadata, spec }: Ring, observed: Observation): Finding {
  const here = `does not exist in namespace ${metadata.namespace}`;
  switch (observed.found) {
    case 'ring':
      return adopted(observed, spec.service);
    case 'noService':
      return { reason: 'ServiceNotFound', message: `Service "${spec.service}" ${here} (spec.service).` };
    case 'noEndpoints':
      return { reason: 'NoEndpoints', message: `Service "${spec.service}" has no ready pod (spec.service).` };
    case 'noSecret': {
      const { secret, path } = observed.wanted;
      return { reason: 'SecretNotFound', message: `Secret "${secret}" ${here} (${path}.secret).` };
    }
    case 'noKey': {
      const { secret, key, path, field } = observed.wanted;
      const message = `Secret "${secret}" has no key "${key}" (${path}.${field}).${didYouMean(key, observed.keys)}`;
      return { reason: 'SecretNotFound', message };
    }
    case 'error':
      return { reason: 'Unreachable', message: observed.message.slice(0, 2000) };
  }
}

/** The members of a ring that cannot be read stay as they were: Jobs that are running still place executors by them. */
export function decide(ring: Ring, observed: Observation, now: number): RingStatus {
  const finding = findingOf(ring, observed);
  const { reason, message } = finding;
  const { phase } = ringReasons[reason];
  const ready = { type: 'Ready', status: phase === 'Ready' ? 'True' : 'False', reason, message } as const;

  const sameSpec = ring.status?.observedGeneration === ring.metadata.generation;
  return {
    ...(sameSpec && ring.status),
    ...finding,
    phase,
    conditions: withCondition(ring.status?.conditions ?? [], ready, now),
    observedGeneration: ring.metadata.generation,
  };
}

/** Finds the pod of each member of a ring, from the address that the member gives to clients. */
import type { RingHost } from '../../../engine/sources/cassandra/ring.ts';
import type { Member } from '../../api/ring.ts';
import { hasEnded } from '../../pods/state.ts';
import { isReady } from './pod-state.ts';
import type { RingPod, Service } from './resources.ts';

export interface Surroundings {
  /** Those that the ring's Service selects. */
  readonly pods: readonly RingPod[];
  /** The Services of the namespace, if any member needs them. */
  readonly services: readonly Service[];
  /** By the name of a node. */
  readonly zones: ReadonlyMap<string, string>;
}

export function hasAddress({ status }: RingPod, address: string): boolean {
  return status.podIPs.some(({ ip }) => ip === address);
}

function leadsTo({ spec, status }: Service, address: string, { metadata }: RingPod): boolean {
  const addresses = [...spec.clusterIPs, ...spec.externalIPs, ...status.loadBalancer.ingress.map(({ ip }) => ip)];
  const selector = Object.entries(spec.selector);
  return (
    addresses.includes(address) &&
    selector.length > 0 &&
    selector.every(([key, value]) => metadata.labels[key] === value)
  );
}

/** A guess between several would send executors to the wrong node, unless only one of them is serving. */
function onlyOne(candidates: readonly RingPod[]): RingPod | undefined {
  const [first, ...others] = candidates.length > 1 ? candidates.filter(isReady) : candidates;
  return others.length === 0 ? first : undefined;
}

function placeOf({ metadata, spec }: RingPod, zones: Surroundings['zones']): Partial<Member> {
  const claims = spec.volumes.flatMap(
    ({ name, persistentVolumeClaim, ephemeral }) =>
      persistentVolumeClaim?.claimName ?? (ephemeral ? `${metadata.name}-${name}` : []),
  );
  const hostPaths = spec.volumes.flatMap(({ hostPath }) => hostPath?.path ?? []);
  return {
    pod: metadata.name,
    node: spec.nodeName,
    zone: zones.get(spec.nodeName ?? ''),
    ...(claims.length > 0 && { claims }),
    ...(hostPaths.length > 0 && { hostPaths }),
  };
}

/** `before` places a member whose pod has come back with an address that gossip has not spread yet. */
export function locate(hosts: readonly RingHost[], around: Surroundings, before: readonly Member[] = []): Member[] {
  const ways: ((host: RingHost, pod: RingPod) => boolean)[] = [
    ({ address }, pod) => hasAddress(pod, address),
    ({ address }, pod) => around.services.some((service) => leadsTo(service, address, pod)),
    ({ address }, { status }) => status.hostIP === address || status.hostIPs.some(({ ip }) => ip === address),
    ({ hostId }, { metadata }) => before.some((member) => member.hostId === hostId && member.pod === metadata.name),
  ];

  const free = new Set(around.pods.filter((pod) => !hasEnded(pod)));
  const found = new Map<RingHost, RingPod>();
  for (const matches of ways) {
    for (const host of hosts.filter((each) => !found.has(each))) {
      const pod = onlyOne([...free].filter((each) => matches(host, each)));
      if (pod && free.delete(pod)) found.set(host, pod);
    }
  }

  const members = hosts.map((host): Member => {
    const pod = found.get(host);
    return { ...host, ...(pod && placeOf(pod, around.zones)) };
  });
  return members.sort(
    (a, b) => (a.pod ?? '').localeCompare(b.pod ?? '', 'en', { numeric: true }) || a.hostId.localeCompare(b.hostId),
  );
}

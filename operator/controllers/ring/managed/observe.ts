/** Reads the objects of a managed ring, past any cache, and puts them in the terms of the decision. */
import { z } from 'zod';

import type { Ring } from '../../../api/ring.ts';
import type { Managed } from '../../../api/ring-managed.ts';
import type { Client } from '../../../kube/client.ts';
import { CONTAINER, DATA_VOLUME, managedNames, ringAnnotations, ringSelector } from '../../../pods/cassandra/names.ts';
import { DECOMMISSIONED } from '../../../pods/cassandra/start-script.ts';
import { statefulSetOf } from '../../../pods/cassandra/stateful-set.ts';
import { containerOf, isReady, troubleOf } from '../pod-state.ts';
import {
  type Owned,
  ringClaims,
  type RingPod,
  ringPods,
  selectorOf,
  type StatefulSet,
  statefulSets,
} from '../resources.ts';
import { type NodeView, type PodView, type RackView, STANDINGS, type View } from './model.ts';

export interface Objects {
  /** By rack. */
  readonly sets: ReadonlyMap<string, StatefulSet>;
  /** By name. */
  readonly pods: ReadonlyMap<string, RingPod>;
  /** By the name of the pod that would mount each: all of the namespace, and not only the ring's. */
  readonly claims: ReadonlyMap<string, Owned>;
}

const standing = z.enum(STANDINGS).default('new');

export async function readObjects(client: Client, ring: Ring, { racks }: Managed): Promise<Objects> {
  const { namespace } = ring.metadata;
  const sets = new Map<string, StatefulSet>();
  for (const { name } of racks) {
    const set = await client.get(statefulSets, { namespace, name: managedNames(ring).set(name) });
    if (set) sets.set(name, set);
  }

  const pods = await client.list(ringPods, { namespace, labelSelector: selectorOf(ringSelector(ring)) });
  const prefix = `${DATA_VOLUME}-`;
  const claims = (await client.list(ringClaims, { namespace })).filter(({ metadata }) =>
    metadata.name.startsWith(prefix),
  );
  return {
    sets,
    pods: new Map(pods.map((pod) => [pod.metadata.name, pod])),
    claims: new Map(claims.map((claim) => [claim.metadata.name.slice(prefix.length), claim])),
  };
}

/** The ordinal, if this is the name of a pod of that StatefulSet. */
export function ordinalIn(set: string, name: string): number | undefined {
  const rest = name.startsWith(`${set}-`) ? name.slice(set.length + 1) : '';
  return /^(0|[1-9]\d*)$/.test(rest) ? Number(rest) : undefined;
}

function podView(pod: RingPod, set: StatefulSet | undefined): PodView {
  const { metadata, status } = pod;
  const { isRunning, lastExit } = containerOf(pod, CONTAINER);
  const living = isRunning ? (isReady(pod) ? 'ready' : 'running') : 'pending';
  return {
    state: metadata.deletionTimestamp === undefined ? living : 'terminating',
    stale: metadata.labels['controller-revision-hash'] !== set?.status.updateRevision,
    decommissioned: lastExit?.message?.includes(DECOMMISSIONED) ?? false,
    address: status.podIP,
    order: metadata.annotations[ringAnnotations.order],
    trouble: troubleOf(pod, CONTAINER),
  };
}

function stateOf(set: StatefulSet | undefined, basis: string | undefined): RackView['set'] {
  if (!set) return 'absent';
  if (set.metadata.annotations[ringAnnotations.basis] !== basis) return 'outdated';
  return set.status.observedGeneration < set.metadata.generation ? 'unobserved' : 'current';
}

function nodesOf(ring: Ring, { name: rack, replicas }: RackView, { sets, pods, claims }: Objects): NodeView[] {
  const set = managedNames(ring).set(rack);
  const found = [...claims.keys(), ...pods.keys()].flatMap((name) => ordinalIn(set, name) ?? []);
  const ordinals = new Set([...Array.from({ length: replicas }).keys(), ...found]);

  return [...ordinals].map((ordinal) => {
    const name = `${set}-${ordinal}`;
    const [pod, noted] = [pods.get(name), claims.get(name)?.metadata.annotations];
    return {
      name,
      rack,
      ordinal,
      standing: standing.parse(noted?.[ringAnnotations.standing]),
      hasClaim: noted !== undefined,
      hostId: noted?.[ringAnnotations.hostId],
      pod: pod && podView(pod, sets.get(rack)),
    };
  });
}

export function viewOf(ring: Ring, managed: Managed, objects: Objects): View {
  const racks = managed.racks.map((rack): RackView => {
    const set = objects.sets.get(rack.name);
    const basis = statefulSetOf(ring, managed, rack, 0).metadata.annotations?.[ringAnnotations.basis];
    return { name: rack.name, replicas: set?.spec.replicas ?? 0, set: stateOf(set, basis) };
  });
  return { wanted: managed.nodes, racks, nodes: racks.flatMap((rack) => nodesOf(ring, rack, objects)) };
}

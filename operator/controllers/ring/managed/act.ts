/** Carries out a step for a managed ring. A write that depends on what was read fails if that has changed since. */
import type { Ring } from '../../../api/ring.ts';
import type { Managed } from '../../../api/ring-managed.ts';
import type { Client } from '../../../kube/client.ts';
import { ringAnnotations } from '../../../pods/cassandra/names.ts';
import { statefulSetOf } from '../../../pods/cassandra/stateful-set.ts';
import { type Owned, ringClaims, ringPods, statefulSets } from '../resources.ts';
import { hostIdAt, type Login, replicateRoles, secure } from './cassandra.ts';
import { type Action, membersOf, type View } from './model.ts';
import type { Objects } from './observe.ts';

export interface Scene {
  readonly client: Client;
  readonly ring: Ring;
  readonly managed: Managed;
  readonly objects: Objects;
  readonly view: View;
  readonly login: Login;
}

function among<Value>(objects: ReadonlyMap<string, Value>, name: string): Value {
  const found = objects.get(name);
  if (found === undefined) throw new Error(`${name} has gone.`);
  return found;
}

function annotate(client: Client, claim: Owned, annotations: Record<string, string>): Promise<unknown> {
  return client.patch(ringClaims, claim, {
    metadata: { annotations, resourceVersion: claim.metadata.resourceVersion },
  });
}

function applySet({ client, ring, managed, objects, view }: Scene, name: string, replicas: number): Promise<unknown> {
  const rack = among(new Map(managed.racks.map((each) => [each.name, each])), name);
  const wanted = statefulSetOf(ring, managed, rack, replicas);
  const set = objects.sets.get(name);
  if (!set) return client.create(statefulSets, ring.metadata.namespace, wanted);

  // A template that is current keeps what `kubectl rollout restart` has added to it.
  const outdated = view.racks.some((each) => each.name === name && each.set === 'outdated');
  return client.patch(statefulSets, set, {
    metadata: { annotations: wanted.metadata.annotations, resourceVersion: set.metadata.resourceVersion },
    spec: { replicas, ...(outdated && { template: { $patch: 'replace', ...wanted.spec.template } }) },
  });
}

async function enrol({ client, objects, login }: Scene, node: string, first: boolean): Promise<unknown> {
  const address = among(objects.pods, node).status.podIP;
  if (first) await secure(address, login);
  return annotate(client, among(objects.claims, node), {
    [ringAnnotations.standing]: 'member',
    [ringAnnotations.hostId]: await hostIdAt(address, login),
  });
}

export function act(scene: Scene, action: Action): Promise<unknown> {
  const { client, managed, objects, view, login } = scene;
  switch (action.kind) {
    case 'applySet':
      return applySet(scene, action.rack, action.replicas);
    case 'mark':
      return annotate(client, among(objects.claims, action.node), { [ringAnnotations.standing]: action.standing });
    case 'order': {
      const annotations = { [ringAnnotations.order]: action.order };
      return client.patch(ringPods, among(objects.pods, action.node), { metadata: { annotations } });
    }
    case 'enrol':
      return enrol(scene, action.node, action.first);
    case 'replicateRoles':
      return replicateRoles(membersOf(view)[0]?.pod?.address, login, managed.datacenter, action.factor);
    case 'deletePod':
      return client.delete(ringPods, among(objects.pods, action.node));
    case 'deleteClaim':
      return client.delete(ringClaims, among(objects.claims, action.node));
  }
}

/** Whether a managed ring is whole. Kubernetes cannot say: a ready pod may still be down, or elsewhere, to its peers. */
import { membersOf, type NodeView, type Sighting, type Step, type Survey, type View } from './model.ts';

export function waitingFor({ name, pod }: NodeView): string {
  if (!pod) return `Pod ${name} does not exist yet. If that lasts, the Events of its StatefulSet say why.`;
  return (pod.state === 'terminating' ? undefined : pod.trouble) ?? `Pod ${name} is not ready yet.`;
}

function objection(node: NodeView, sighting: Sighting, members: readonly NodeView[]): string | undefined {
  if (sighting.hostId !== node.hostId) {
    return `Pod ${node.name} has host ID ${sighting.hostId}, and its claim says ${node.hostId}.`;
  }
  const unseen = members.find(
    ({ name, hostId, pod }) =>
      name !== node.name && !sighting.peers.some((peer) => peer.hostId === hostId && peer.address === pod?.address),
  );
  if (unseen) return `Pod ${node.name} has not yet heard where ${unseen.name} is.`;
  return sighting.seesAllUp ? undefined : `Pod ${node.name} does not yet see every node up.`;
}

/**
 * What one member knows if all agree, and otherwise why the step for `reason` must wait. Nodes of two releases may never agree
 * on the schema, so a roll does not ask them to.
 */
export function judge(view: View, survey: Survey, reason: Step['reason']): Sighting | Step {
  const members = membersOf(view);
  const sightings: Sighting[] = [];

  for (const node of members) {
    const sighting = survey.get(node.name) ?? { error: `Pod ${node.name} was not asked.` };
    if ('error' in sighting) return { reason, message: sighting.error };

    const lost = sighting.peers.find((peer) => !members.some(({ hostId }) => hostId === peer.hostId));
    if (lost) {
      const remedy = `kubectl exec ${node.name} -- nodetool removenode ${lost.hostId}`;
      const message = `No claim holds the member at ${lost.address}. If its data is gone for good, run: ${remedy}`;
      return { reason: 'MemberLost', message };
    }

    const message = objection(node, sighting, members);
    if (message !== undefined) return { reason, message };
    sightings.push(sighting);
  }

  const [first] = sightings;
  const agreed = reason === 'Rolling' || sightings.every(({ schemaVersion }) => schemaVersion === first?.schemaVersion);
  return first && agreed ? first : { reason, message: 'The nodes do not yet agree on the schema.' };
}

/**
 * The next step towards a managed ring's spec. Whatever a pod is to be told is first marked on its claim, and what has been
 * marked is seen through before anything else begins. So an operator that starts afresh goes on where the last one stopped.
 */
import { hashOf } from '../../../pods/cassandra/container.ts';
import { judge, waitingFor } from './health.ts';
import {
  type Action,
  isInRing,
  membersOf,
  type NodeView,
  type RackView,
  type Sighting,
  type Step,
  type View,
} from './model.ts';

/** The decision must be taken again, with a survey. */
export const SURVEY = 'survey';

type Outcome = Step | typeof SURVEY;

export const ROLES = 'system_auth';
const MOST_COPIES_OF_ROLES = 3;

/** Cassandra's own, which work on a ring that is smaller than their factor. */
const SYSTEM_KEYSPACES = new Set([ROLES, 'system_distributed', 'system_traces']);

/** Nodes are dealt out to the racks in turn. This is a node's place in that order, from 0. */
function turnOf({ racks }: View, { rack, ordinal }: Pick<NodeView, 'rack' | 'ordinal'>): number {
  return ordinal * racks.length + racks.findIndex(({ name }) => name === rack);
}

function inTurn(view: View, keep: (node: NodeView) => boolean): NodeView[] {
  return view.nodes.filter(keep).sort((a, b) => turnOf(view, a) - turnOf(view, b));
}

function replicasOf({ racks }: View, { rack }: NodeView): number {
  return racks.find(({ name }) => name === rack)?.replicas ?? 0;
}

/** The fewest replicas that leave every node of the rack its pod. */
function floorOf({ nodes }: View, rack: RackView['name']): number {
  return Math.max(0, ...nodes.filter((node) => node.rack === rack && isInRing(node)).map(({ ordinal }) => ordinal + 1));
}

function ifWhole(view: View, reason: Step['reason'], go: (agreed: Sighting) => Step): Outcome {
  const down = membersOf(view).find(({ pod }) => pod?.state !== 'ready');
  if (down) return { reason, message: waitingFor(down) };
  if (!view.survey) return SURVEY;

  const verdict = judge(view, view.survey, reason);
  return 'reason' in verdict ? verdict : go(verdict);
}

function keepSets(view: View): Step | undefined {
  for (const { name, replicas, set } of view.racks) {
    const floor = floorOf(view, name);
    if (set === 'absent' || set === 'outdated' || replicas < floor) {
      const action: Action = { kind: 'applySet', rack: name, replicas: Math.max(replicas, floor) };
      return { reason: 'Rolling', message: `Updating the StatefulSet of rack ${name}.`, action };
    }
  }
  return undefined;
}

/** A stale pod that serves nobody is replaced out of turn, since the new spec may be what mends it. */
function mend({ racks, nodes }: View): Step | undefined {
  const broken = nodes.find(({ rack, standing, pod }) => {
    if (!pod?.stale || pod.decommissioned || pod.state === 'ready' || pod.state === 'terminating') return false;
    const streaming = pod.state === 'running' && pod.trouble === undefined && ['joining', 'leaving'].includes(standing);
    return !streaming && standing !== 'left' && racks.some(({ name, set }) => name === rack && set === 'current');
  });
  return (
    broken && {
      reason: 'Rolling',
      message: `Replacing pod ${broken.name}.`,
      action: { kind: 'deletePod', node: broken.name },
    }
  );
}

function clearAway(view: View): Step | undefined {
  const node = view.nodes.find(({ standing }) => standing === 'left');
  if (!node) return undefined;

  const step = { reason: 'Shrinking', message: `Removing pod ${node.name} and its claim.` } as const;
  const replicas = Math.max(node.ordinal, floorOf(view, node.rack));
  if (replicas < replicasOf(view, node)) return { ...step, action: { kind: 'applySet', rack: node.rack, replicas } };
  return node.pod ? step : { ...step, action: { kind: 'deleteClaim', node: node.name } };
}

/** Only the node's own word is proof that its data is elsewhere. */
function finishLeaving({ nodes }: View): Step | undefined {
  const node = nodes.find(({ standing }) => standing === 'leaving');
  if (!node) return undefined;

  const { name, pod } = node;
  const step = { reason: 'Shrinking', message: `Pod ${name} is handing its data to the others.` } as const;
  if (pod?.decommissioned) return { ...step, action: { kind: 'mark', node: name, standing: 'left' } };
  if (!pod || pod.state === 'pending' || pod.state === 'terminating') return { ...step, message: waitingFor(node) };
  return pod.order === 'leave' ? step : { ...step, action: { kind: 'order', node: name, order: 'leave' } };
}

function finishJoining({ nodes }: View): Step | undefined {
  // A claim that is new to the operator may hold a node that was restored to it, and has started by itself.
  const node = nodes.find(
    ({ standing, pod }) => standing === 'joining' || (standing === 'new' && pod?.state === 'ready'),
  );
  if (!node) return undefined;

  const { name, pod } = node;
  const first = !nodes.some((other) => other !== node && isInRing(other));
  const step = { reason: 'Growing', message: `Pod ${name} is ${first ? 'founding' : 'joining'} the ring.` } as const;
  if (pod?.state === 'ready') return { ...step, action: { kind: 'enrol', node: name, first } };
  if (!pod || pod.state === 'pending' || pod.state === 'terminating') return { ...step, message: waitingFor(node) };

  const order = first ? 'found' : 'join';
  if (pod.order !== order) return { ...step, action: { kind: 'order', node: name, order } };
  return { ...step, message: pod.trouble ?? step.message };
}

/** A pod that was never told to join, such as one that found no Kubernetes node, has nothing to hand over. */
function withdraw(view: View): Step | undefined {
  const node = view.nodes.find(
    (each) =>
      each.standing === 'new' && each.ordinal === replicasOf(view, each) - 1 && turnOf(view, each) >= view.wanted,
  );
  if (!node) return undefined;

  const action: Action = node.hasClaim
    ? { kind: 'mark', node: node.name, standing: 'left' }
    : { kind: 'applySet', rack: node.rack, replicas: node.ordinal };
  return { reason: 'Shrinking', message: `Removing pod ${node.name} and its claim.`, action };
}

/** Cassandra does not stream between releases, so a roll comes before any change of size. */
function roll(view: View): Outcome | undefined {
  const unobserved = view.racks.find(({ set }) => set === 'unobserved');
  if (unobserved) return { reason: 'Degraded', message: `Waiting for the StatefulSet of rack ${unobserved.name}.` };

  const node = membersOf(view).findLast(({ pod }) => pod?.stale && pod.state === 'ready');
  if (!node) return undefined;
  return ifWhole(view, 'Rolling', () => ({
    reason: 'Rolling',
    message: `Replacing pod ${node.name}.`,
    action: { kind: 'deletePod', node: node.name },
  }));
}

function replicateRoles(reason: Step['reason'], factor: number): Step {
  const message = `Setting the replication factor of ${ROLES} to ${factor}.`;
  return { reason, message, action: { kind: 'replicateRoles', factor } };
}

function admit(view: View): Outcome | undefined {
  const [node] = inTurn(view, (each) => each.standing === 'new' && each.ordinal < replicasOf(view, each));
  if (!node) return undefined;
  if (!node.hasClaim || node.pod?.state !== 'running') return { reason: 'Growing', message: waitingFor(node) };

  const action: Action = { kind: 'mark', node: node.name, standing: 'joining' };
  const step = { reason: 'Growing', message: `Admitting pod ${node.name}.`, action } as const;
  const size = membersOf(view).length;
  if (size === 0) return step;

  // Orders to clean also say that the ring has settled, which it must do again even if this node is withdrawn.
  const settled = membersOf(view).find(({ pod }) => pod?.order?.startsWith('clean'));
  if (settled) return { ...step, action: { kind: 'order', node: settled.name, order: 'rest' } };

  // While every node has every role, a higher factor needs no repair: the newcomer streams them in with the rest.
  return ifWhole(view, 'Growing', ({ factors }) =>
    size < MOST_COPIES_OF_ROLES && factors.get(ROLES) === size ? replicateRoles('Growing', size + 1) : step,
  );
}

function grow(view: View): Step | undefined {
  const vacancies = view.racks.map(({ name, replicas }) => ({ rack: name, ordinal: replicas }));
  const [next] = vacancies.sort((a, b) => turnOf(view, a) - turnOf(view, b));
  if (!next || turnOf(view, next) >= view.wanted) return undefined;

  const action: Action = { kind: 'applySet', rack: next.rack, replicas: next.ordinal + 1 };
  return { reason: 'Growing', message: `Adding a pod to rack ${next.rack}.`, action };
}

function shrink(view: View): Outcome | undefined {
  const node = inTurn(view, ({ standing }) => standing === 'member').at(-1);
  if (!node || turnOf(view, node) < view.wanted) return undefined;

  return ifWhole(view, 'Shrinking', ({ factors }) => {
    const [keyspace, factor] =
      [...factors].find(([name, copies]) => copies > view.wanted && !SYSTEM_KEYSPACES.has(name)) ?? [];
    if (keyspace !== undefined) {
      const cause = `Keyspace "${keyspace}" has replication factor ${factor}, so the ring cannot shrink to ${view.wanted}`;
      return {
        reason: 'ShrinkRefused',
        message: `${cause} (spec.managed.nodes). Lower the factor, or raise the number.`,
      };
    }
    const message = `Pod ${node.name} is handing its data to the others.`;
    return { reason: 'Shrinking', message, action: { kind: 'mark', node: node.name, standing: 'leaving' } };
  });
}

/** Rows that a node no longer owns get no deletions, and would come back to life if it came to own them again. */
function settle(view: View): Outcome {
  const members = membersOf(view);
  const order = `clean ${hashOf(members.map(({ hostId }) => hostId).sort())}` as const;
  const settled = { reason: 'Settled', message: `Nodes that are ready: ${members.length}.` } as const;

  const node = members.find(({ pod }) => pod?.order !== order || pod.state !== 'ready');
  if (!node) return settled;
  return ifWhole(view, 'Degraded', ({ factors }) =>
    (factors.get(ROLES) ?? 0) > members.length
      ? replicateRoles('Shrinking', members.length)
      : { ...settled, action: { kind: 'order', node: node.name, order } },
  );
}

export function nextStep(view: View): Outcome {
  return (
    keepSets(view) ??
    mend(view) ??
    clearAway(view) ??
    finishLeaving(view) ??
    finishJoining(view) ??
    withdraw(view) ??
    roll(view) ??
    admit(view) ??
    grow(view) ??
    shrink(view) ??
    settle(view)
  );
}

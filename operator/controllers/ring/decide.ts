/** The ring controller's decision: what was found in, a status out. */
import { type RingSummary, summaryOf } from '../../../engine/protocol/ring-probe.ts';
import { didYouMean } from '../../../engine/protocol/wording.ts';
import { withCondition } from '../../api/conditions.ts';
import type { Ring } from '../../api/ring.ts';
import { type RingReason, ringReasons, type RingStatus } from '../../api/ring-status.ts';
import { locate } from './locate.ts';
import type { Step } from './managed/model.ts';
import type { Observation, Reading } from './model.ts';

interface Finding extends Pick<RingStatus, 'message' | 'clusterName' | 'size' | 'datacenters' | 'members'> {
  readonly reason: RingReason;
}

const LONGEST_MESSAGE = 2000;

function shortened(message: string): string {
  return message.slice(0, LONGEST_MESSAGE).toWellFormed();
}

function adopted({ spec, status }: Ring, reading: Reading): Finding {
  const members = locate(reading.description.hosts, reading, status?.members);
  const placed = members.filter(({ node }) => node !== undefined).length;
  const caveat =
    placed < members.length
      ? ` The addresses of the others lead to no pod of Service "${spec.service}", so reads from them are not local.`
      : '';
  return {
    reason: 'Adopted',
    message: `Members on a known node: ${placed} of ${members.length}.${caveat}`,
    ...summaryOf(reading.description),
    size: members.length,
    members,
  };
}

function external(summary: RingSummary): Finding {
  return {
    reason: 'External',
    message: 'The ring is outside the cluster, so no read of it is local.',
    ...summary,
    size: summary.datacenters.reduce((sum, { size }) => sum + size, 0),
    members: undefined,
  };
}

function findingOf(ring: Ring, observed: Observation): Finding {
  const { metadata, spec } = ring;
  const here = `does not exist in namespace ${metadata.namespace}`;
  switch (observed.found) {
    case 'ring':
      return adopted(ring, observed);
    case 'report': {
      const { answer } = observed;
      return 'error' in answer ? { reason: 'Unreachable', message: answer.error } : external(answer);
    }
    case 'noReport':
      return { reason: 'Probing', message: `A pod is to read the ring. ${observed.trouble ?? ''}`.trim() };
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
      const instead = field === 'usernameKey' ? ` If it holds only a password, give ${path}.username.` : '';
      const hint = didYouMean(key, observed.keys) || instead;
      return { reason: 'SecretNotFound', message: `Secret "${secret}" has no key "${key}" (${path}.${field}).${hint}` };
    }
    case 'error':
      return { reason: 'Unreachable', message: observed.message };
  }
}

function knownOf({ metadata, spec, status }: Ring): RingStatus | undefined {
  // Another spec may mean another ring, unless the ring is managed.
  return spec.managed || status?.observedGeneration === metadata.generation ? status : undefined;
}

/** The members of a ring that cannot be read stay as they were: Jobs that are running still place executors by them. */
function statusOf(ring: Ring, finding: Finding, now: number): RingStatus {
  const { reason } = finding;
  const message = shortened(finding.message);
  const { phase } = ringReasons[reason];
  const ready = { type: 'Ready', status: phase === 'Ready' ? 'True' : 'False', reason, message } as const;

  return {
    ...knownOf(ring),
    ...finding,
    message,
    phase,
    conditions: withCondition(ring.status?.conditions ?? [], ready, now),
    observedGeneration: ring.metadata.generation,
  };
}

export function decide(ring: Ring, observed: Observation, now: number): RingStatus {
  const known = knownOf(ring);
  // A restart of the operator loses the last report, which is no reason to hold up Jobs.
  if (observed.found === 'noReport' && known?.reason === 'External') return known;
  return statusOf(ring, findingOf(ring, observed), now);
}

/** Whether a managed ring is worth reading, and fit for Jobs. */
export function isFormed({ status }: Ring, { reason }: Step): boolean {
  return status?.formed === true || reason === 'Settled' || reason === 'ShrinkRefused';
}

function managedFinding(ring: Ring, step: Step, observed: Observation | undefined): Finding {
  const { reason, message } = step;
  if (!observed)
    return { reason: ['ChangeRefused', 'MemberLost'].includes(reason) ? 'CannotCreate' : 'Creating', message };
  if (observed.found === 'noEndpoints') return { reason: 'NoEndpoints', message };

  const finding = findingOf(ring, observed);
  return finding.reason === 'Adopted' ? { ...finding, reason, message } : finding;
}

/** `observed` is absent until the ring is formed. */
export function decideManaged(ring: Ring, taken: Step, observed: Observation | undefined, now: number): RingStatus {
  // A node that is down at the end of a change is the last part of that change, and no fault.
  const change = (['Growing', 'Rolling', 'Shrinking'] as const).find((each) => each === ring.status?.reason);
  const step = {
    reason: taken.reason === 'Degraded' ? (change ?? taken.reason) : taken.reason,
    message: taken.message,
  };

  const status = statusOf(ring, managedFinding(ring, step, observed), now);
  const settled = {
    type: 'Settled',
    status: status.reason === 'Settled' ? 'True' : 'False',
    reason: status.reason,
    message: status.message,
  } as const;
  return { ...status, formed: observed !== undefined, conditions: withCondition(status.conditions, settled, now) };
}

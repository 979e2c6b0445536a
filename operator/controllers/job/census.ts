/** Joins what Kubernetes says of the executors' pods with what the driver says of their processes. */
import type { Executor, ExecutorState } from '../../allocation/model.ts';
import { type Site, site } from '../../allocation/site.ts';
import type { ExecutorFailure } from '../../api/job-status.ts';
import type { Pod } from '../../kube/resources.ts';
import { annotations, executorId } from '../../pods/names.ts';
import { createdAt, describeExit, isBeingDeleted, podState } from '../../pods/state.ts';
import type { LinkState, Memory } from './model.ts';

export type LiveExecutor = Executor & { readonly pod: Pod; readonly problem: string | undefined };

export interface Failure extends Pick<ExecutorFailure, 'cause'> {
  /** The rest of a sentence that begins with the executor's name. */
  readonly what: string;
}

export interface Census {
  readonly live: readonly LiveExecutor[];
  /** Pods to delete. Those with a `failure` count against the Job. */
  readonly ended: readonly { readonly pod: Pod; readonly failure: Failure | undefined }[];
  readonly registered: NonNullable<Memory['registered']>;
}

type Connected = Extract<LinkState, { state: 'connected' }>;

type Finding = (ExecutorState & { problem?: string }) | { state: 'ended'; failure?: Failure };

/** The scheduler gets this long to find room, as it does when the pod or the volume of a predecessor is on its way out. */
const SCHEDULING_GRACE_MS = 4000;
/** Tasks wait this long for an executor. */
const OVERDUE_MS = 60_000;
/** The kubelet gets this long to get over an error in starting a container. */
const START_ERROR_GRACE_MS = 30_000;
/** Long enough to pull an image. */
const START_TIMEOUT_MS = 600_000;
/** The driver sees a process end before the kubelet does, but only the kubelet can say why. */
const LOST_GRACE_MS = 15_000;

function siteOf({ metadata }: Pod): Site | undefined {
  try {
    return site.parse(JSON.parse(metadata.annotations[annotations.site] ?? ''));
  } catch {
    return undefined;
  }
}

/** When the pod got its node: the time that it waited for one is not held against it. */
function scheduledAt(pod: Pod): number | undefined {
  const scheduled = pod.status.conditions.find(({ type, status }) => type === 'PodScheduled' && status === 'True');
  if (scheduled?.lastTransitionTime) return Date.parse(scheduled.lastTransitionTime);
  return pod.spec.nodeName === undefined ? undefined : createdAt(pod);
}

function failed(cause: Failure['cause'], what: string): Finding {
  return { state: 'ended', failure: { cause, what } };
}

function ofRemoval(message: string): Finding {
  const advice = /EmptyDir volume "(spark-local-dir-)?shuffle"/.test(message) ? ' Raise spec.shuffle.size.' : '';
  return failed('Evicted', `was ended by Kubernetes: ${message}${advice}`);
}

export function ofUnregistered(pod: Pod, lostAt: number | undefined, now: number): Finding {
  const found = podState(pod, 'executor');
  const since = createdAt(pod);
  const onNodeMs = now - (scheduledAt(pod) ?? now);

  if (found.state === 'removed') return ofRemoval(found.message);
  if (found.state === 'exited') {
    if (found.exitCode === 0) return { state: 'ended' };
    return failed(found.outOfMemory ? 'OutOfMemory' : 'Crashed', describeExit(found, 'spec.executors.memory'));
  }
  if (lostAt !== undefined) {
    return now - lostAt < LOST_GRACE_MS
      ? { state: 'stalled', since: lostAt }
      : failed('Silent', 'stopped answering the driver.');
  }
  if (found.state === 'unschedulable' && now - since >= SCHEDULING_GRACE_MS) {
    return { state: 'unschedulable', problem: `cannot be scheduled: ${found.message}` };
  }
  if (found.state === 'cannotStart') {
    const problem = `cannot start: ${found.message}`;
    return onNodeMs < START_ERROR_GRACE_MS ? { state: 'stalled', since, problem } : failed('CannotStart', problem);
  }

  const advice = `See: kubectl describe pod ${pod.metadata.name}`;
  if (onNodeMs >= START_TIMEOUT_MS)
    return failed('CannotStart', `did not register within ${START_TIMEOUT_MS / 60_000} minutes.`);
  return now - since < OVERDUE_MS
    ? { state: 'starting', since }
    : { state: 'stalled', since, problem: `is overdue. ${advice}` };
}

export function takeCensus(
  pods: readonly Pod[],
  { report, reportedAt }: Connected,
  memory: Memory,
  now: number,
): Census {
  const reported = new Map(report.executors.map((each) => [each.id, each]));
  const registered = new Map<number, number | undefined>();
  const live: LiveExecutor[] = [];
  const ended: { pod: Pod; failure: Failure | undefined }[] = [];

  for (const pod of pods.filter((each) => !isBeingDeleted(each)).sort((a, b) => executorId(a) - executorId(b))) {
    const id = executorId(pod);
    const known = reported.get(String(id));
    if (known) registered.set(id, undefined);
    else if (memory.registered?.has(id)) registered.set(id, memory.registered.get(id) ?? now);

    let finding: Finding;
    if (!known || ['exited', 'removed'].includes(podState(pod, 'executor').state)) {
      finding = ofUnregistered(pod, registered.get(id), now);
    } else if (known.runningTasks > 0) {
      finding = { state: 'busy' };
    } else {
      finding = {
        state: 'idle',
        since: reportedAt - known.idleMs,
        holdsShuffle: known.holdsShuffle,
        holdsCache: known.holdsCache,
      };
    }

    if (finding.state === 'ended') ended.push({ pod, failure: finding.failure });
    else live.push({ problem: undefined, ...finding, id, pod, site: siteOf(pod), node: pod.spec.nodeName });
  }
  return { live, ended, registered };
}

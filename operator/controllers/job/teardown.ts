/** The one way in which an attempt is torn down, however it ended. */
import type { Job } from '../../api/job.ts';
import type { Pod } from '../../kube/resources.ts';
import { attemptIn, attemptOf, labels, OUTCOME_FINALIZER } from '../../pods/names.ts';
import { hasEnded, isBeingDeleted, podState } from '../../pods/state.ts';
import { KEPT_ATTEMPTS } from './attempts.ts';
import type { Action } from './model.ts';

/** How long after its grace period a pod is taken to be on a node that is gone. */
const ABANDONED_AFTER_MS = 10_000;

export function holdsOutcome({ metadata }: Pod): boolean {
  return metadata.finalizers.includes(OUTCOME_FINALIZER);
}

function endDriver(job: Job, pod: Pod): Action[] {
  if (isBeingDeleted(pod)) return [];
  if (attemptIn(pod) < attemptOf(job) - KEPT_ATTEMPTS) return [{ kind: 'deletePod', pod }];
  if (hasEnded(pod)) return [];

  // Only a kubelet enforces a deadline, and a driver that never ran has no log to keep.
  const { state } = podState(pod, 'driver');
  if (state !== 'running' && state !== 'exited') return [{ kind: 'deletePod', pod }];

  const runs = pod.status.containerStatuses.some((container) => container.state.running);
  return runs && pod.spec.activeDeadlineSeconds === undefined ? [{ kind: 'stopDriver', pod }] : [];
}

/** A driver's pod stays for its log. */
export function tearDown(job: Job, drivers: readonly Pod[], executors: readonly Pod[]): Action[] {
  return [
    ...drivers.flatMap((pod) => endDriver(job, pod)),
    ...executors.filter((pod) => !isBeingDeleted(pod)).map((pod): Action => ({ kind: 'deletePod', pod })),
    ...drivers.filter(holdsOutcome).map((pod): Action => ({ kind: 'dropFinalizer', pod })),
  ];
}

export function tearDownEarlier(job: Job, earlier: readonly Pod[]): Action[] {
  const { driver = [], executor = [] } = Object.groupBy(earlier, ({ metadata }) =>
    metadata.labels[labels.role] === 'driver' ? 'driver' : 'executor',
  );
  return tearDown(job, driver, executor);
}

/** From when none of these pods can still be at work. */
export function quietFrom(pods: readonly Pod[]): number {
  const times = pods.map((pod) => {
    if (hasEnded(pod) || podState(pod, 'driver').state === 'exited') return 0;
    const { deletionTimestamp } = pod.metadata;
    return deletionTimestamp === undefined ? Infinity : Date.parse(deletionTimestamp) + ABANDONED_AFTER_MS;
  });
  return times.reduce((latest, time) => Math.max(latest, time), 0);
}

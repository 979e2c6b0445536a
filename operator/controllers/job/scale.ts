/** Turns the allocator's answer into pods to create and delete. */
import type { Allocation } from '../../allocation/allocate.ts';
import type { Job } from '../../api/job.ts';
import { type ExecutorParts, executorPod } from '../../pods/executor.ts';
import type { Census, LiveExecutor } from './census.ts';
import { type Account, isRecorded } from './failures.ts';
import type { Action } from './model.ts';
import * as notices from './notices.ts';

/** Deletes the pods that have ended, those that failed only once they are in the account. */
export function clearEnded({ ended }: Census, account: Account): Action[] {
  return ended.flatMap(({ pod, failure }): Action[] => {
    if (failure === undefined) return [{ kind: 'deletePod', pod }];
    const notice = notices.failed(`Executor ${pod.metadata.name} ${failure.what}`);
    return isRecorded(account, pod) ? [{ kind: 'deletePod', pod, notice }] : [];
  });
}

interface Context {
  readonly job: Job;
  readonly parts: ExecutorParts;
  readonly highestId: number;
  readonly waitingTasks: number;
}

export function scale({ release, retire, move, add }: Allocation<LiveExecutor>, context: Context): Action[] {
  const { job, parts, highestId, waitingTasks } = context;

  const releases = release.map((executor): Action => ({
    kind: 'releaseExecutor',
    id: executor.id,
    pod: executor.pod,
    notice: notices.released(executor),
  }));
  const retirements = retire.map((executor): Action => ({
    kind: 'retireExecutor',
    pod: executor.pod,
    notice: notices.retired(executor),
  }));
  const additions = add.map((site, index): Action => {
    const id = highestId + index + 1;
    return {
      kind: 'addExecutor',
      pod: executorPod(job, parts, id, site),
      notice: notices.requested(id, site, waitingTasks),
    };
  });
  // A pod's affinity cannot be changed, so a wider site takes a new pod.
  const moves = move.map(({ executor, to }, index): Action => {
    const id = highestId + add.length + index + 1;
    const notice = notices.fellBack(executor, id, to);
    return {
      kind: 'releaseExecutor',
      id: executor.id,
      pod: executor.pod,
      notice,
      replacement: executorPod(job, parts, id, to),
    };
  });
  return [...releases, ...retirements, ...additions, ...moves];
}

/** The deadlines of an attempt. */
import { millisecondsIn } from '../../api/fields.ts';
import type { JobStatus, Verdict } from '../../api/job-status.ts';
import { runningSince } from '../../pods/state.ts';
import { lifecycleOf } from './attempts.ts';
import type { Observation } from './model.ts';

export interface Deadline {
  /** `Infinity` if the Job has none. */
  readonly at: number;
  readonly verdict: Verdict;
}

/** The one that applies to a Job with this status, which is not final. */
export function deadlineOf({ job, driver }: Observation, status: JobStatus): Deadline {
  const { startDeadline, runDeadline } = lifecycleOf(job);
  const since = driver && runningSince(driver, 'driver');

  if (since !== undefined) {
    const message = `The driver has run for ${runDeadline} (spec.runDeadline).`;
    return { at: since + millisecondsIn(runDeadline), verdict: { reason: 'RunDeadlineExceeded', message } };
  }

  const hasStarted = status.conditions.some((each) => each.type === 'Started' && each.status === 'True');
  const message = `The driver did not start within ${startDeadline} (spec.startDeadline). ${status.message}`;
  return {
    at:
      hasStarted || status.dueTime === undefined
        ? Infinity
        : Date.parse(status.dueTime) + millisecondsIn(startDeadline),
    verdict: { reason: 'StartDeadlineExceeded', message },
  };
}

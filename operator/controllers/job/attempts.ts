/** What follows an attempt that has failed or is suspended. */
import { timestampOf } from '../../api/conditions.ts';
import { millisecondsIn } from '../../api/fields.ts';
import type { Job } from '../../api/job.ts';
import { type Blame, type JobReason, jobReasons, type JobStatus, type Verdict } from '../../api/job-status.ts';
import { type Lifecycle, lifecycle } from '../../api/lifecycle.ts';
import { attemptOf } from '../../pods/names.ts';
import { nextStatus } from './status.ts';

export const KEPT_ATTEMPTS = 3;
const LONGEST_PAST_MESSAGE = 600;

const budgets = {
  infrastructure: { field: 'onInfrastructure', byDefault: 3 },
  error: { field: 'onError', byDefault: 0 },
} as const satisfies Record<Blame, unknown>;

const SUSPENDED: Verdict = { reason: 'Suspended', message: 'To resume it, set spec.suspend to false.' };

/** By spec, which lasts as long as the Job is unchanged. One decision asks several times. */
const lifecycles = new WeakMap<object, Lifecycle>();

export function lifecycleOf({ spec }: Job): Lifecycle {
  if (typeof spec !== 'object' || spec === null) return {};

  const parsed = lifecycles.get(spec) ?? lifecycle.safeParse(spec).data ?? {};
  lifecycles.set(spec, parsed);
  return parsed;
}

/** The write that forbids another attempt, if there is one. */
export function blockingAppend(job: Job): string | undefined {
  return lifecycleOf(job).idempotent ? undefined : job.status?.append;
}

function blameOf({ reason, blame }: Verdict): Blame | undefined {
  const row: (typeof jobReasons)[JobReason] & { blame?: Blame } = jobReasons[reason];
  return blame ?? row.blame;
}

function pauseMs({ backoff = '10s', maxBackoff }: NonNullable<Lifecycle['retry']>, earlierRetries: number): number {
  const firstMs = millisecondsIn(backoff);
  const longestMs = maxBackoff === undefined ? Math.max(firstMs, 300_000) : millisecondsIn(maxBackoff);
  return Math.min(firstMs * 2 ** earlierRetries, longestMs);
}

/** One write moves on to the next attempt and forgets all that was the last one's alone. */
function withNextAttempt(job: Job, ended: Verdict, driverPod: string | undefined, now: number): Job {
  const { conditions = [], retries, pastAttempts = [] } = job.status ?? {};
  const { reason } = ended;
  const message = ended.message.slice(0, LONGEST_PAST_MESSAGE).toWellFormed();
  const attempt = attemptOf(job);
  const status: JobStatus = {
    ...{ phase: 'Retrying', reason, message, conditions, retries, observedGeneration: job.metadata.generation },
    attempt: attempt + 1,
    pastAttempts: [...pastAttempts, { attempt, driverPod, endTime: timestampOf(now), reason, message }].slice(
      -KEPT_ATTEMPTS,
    ),
  };
  return { ...job, status };
}

/** An attempt that has made no pod has nothing to end, and keeps its number. */
export function suspended(job: Job, driverPod: string | undefined, now: number): JobStatus {
  const ended = { ...SUSPENDED, message: 'It was suspended.' };
  const next = driverPod === undefined ? job : withNextAttempt(job, ended, driverPod, now);
  return nextStatus(next, SUSPENDED, { dueTime: undefined }, now);
}

export function backingOff(job: Job, dueTime: string): Verdict {
  const last = job.status?.pastAttempts?.at(-1);
  const message = `Attempt ${attemptOf(job)} is due at ${dueTime}. The last one failed: ${last?.message ?? ''}`;
  return { reason: 'BackingOff', message };
}

/** The status of a Job whose attempt has ended with `verdict`: `final`, or that of its next attempt. */
export function afterFailure(job: Job, verdict: Verdict, final: JobStatus, now: number): JobStatus {
  const { retry } = lifecycleOf(job);
  const blame = blameOf(verdict);
  if (!retry || !blame) return final;

  const { field, byDefault } = budgets[blame];
  const used = job.status?.retries ?? { onInfrastructure: 0, onError: 0 };
  const append = blockingAppend(job);
  const giveUp = (why: string) =>
    nextStatus({ ...job, status: final }, { ...verdict, message: `${why} ${verdict.message}` }, {}, now);

  if (used[field] >= (retry[field] ?? byDefault)) {
    return used[field] === 0 ? final : giveUp(`No retry is left (spec.retry.${field}).`);
  }
  if (append !== undefined) {
    return giveUp(`It is not retried, as it had begun to ${append}, which would happen twice (spec.idempotent).`);
  }

  const next = withNextAttempt(job, verdict, final.driverPod, now);
  const dueTime = timestampOf(Math.ceil((now + pauseMs(retry, used.onInfrastructure + used.onError)) / 1000) * 1000);
  return nextStatus(next, backingOff(next, dueTime), { dueTime, retries: { ...used, [field]: used[field] + 1 } }, now);
}

/** Divides a ring's budget among the Jobs that have executors. */
import type { Budget } from '../../../engine/protocol/permits.ts';
import { bytesIn, millisecondsIn } from '../../api/fields.ts';
import type { Job } from '../../api/job.ts';
import { type ExecutorCounts, isFinished } from '../../api/job-status.ts';
import type { Ring, RingSpec } from '../../api/ring.ts';
import { runsOnSpark } from '../../api/spark.ts';
import type { Observation } from './model.ts';

/** What of a Job's status its rivals go by. */
export interface Claim {
  readonly wantsShare: boolean;
  /** The part of the budget that its driver was last told of. */
  readonly held: number;
}

export const NO_CLAIM: Claim = { wantsShare: false, held: 0 };

export const ROUNDING = 1e-12;

/** A Spark Job holds a fixed part, and never wants more. */
export function claimOf(job: Job | undefined): Claim {
  const status = job?.status;
  if (isFinished(status)) return NO_CLAIM;
  const { running = 0, pending = 0 } = status?.executors ?? {};
  return { wantsShare: running + pending > 0 && !runsOnSpark(job), held: status?.budgetShare ?? 0 };
}

/** No other Job bears on the shares of its ring's budget, or is affected by them. */
export function isClaimant(job: Job): boolean {
  return claimOf(job).wantsShare || (!isFinished(job.status) && job.status?.budgetShare !== undefined);
}

/**
 * An equal part, less what rivals still hold beyond theirs. A driver that cannot be reached keeps what it has, so nobody
 * is given that until its status says that it has been told.
 */
function fairShare(rivals: readonly Claim[]): number {
  const wanting = rivals.filter(({ wantsShare }) => wantsShare);
  let left = rivals.reduce((rest, { wantsShare, held }) => (wantsShare ? rest : rest - held), 1);
  let among = wanting.length + 1;

  for (const { held } of wanting.sort((a, b) => b.held - a.held)) {
    if (held <= left / among + ROUNDING) break;
    left -= held;
    among--;
  }
  return left > ROUNDING ? left / among : 0;
}

/** For a Job whose driver is listening. If its ring's resource is gone, it keeps what it has. */
export function nextShare({ job, rivals }: Observation, ring: Ring | undefined, executors: ExecutorCounts) {
  if (!ring) return job.status?.budgetShare;
  if (!ring.spec.budget) return undefined;
  return executors.running + executors.pending > 0 ? fairShare(rivals.map(claimOf)) : 0;
}

/** Every Job goes by the whole latency target, since each sees the same latency. */
export function budgetFor(budget: RingSpec['budget'], share = 0): Budget {
  const { requestsInFlight, bytesPerSecond, latencyTarget } = budget ?? {};
  return {
    ...(requestsInFlight !== undefined && { requestsInFlight: requestsInFlight * share }),
    ...(bytesPerSecond !== undefined && { bytesPerSecond: bytesIn(bytesPerSecond) * share }),
    ...(latencyTarget !== undefined && { latencyTargetMs: millisecondsIn(latencyTarget) }),
  };
}

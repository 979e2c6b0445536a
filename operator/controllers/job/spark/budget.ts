/** A Spark Job's part of its ring's budget. The connector's limits are read once, so the part is fixed. */
import { bytesIn } from '../../../api/fields.ts';
import type { Job } from '../../../api/job.ts';
import type { Verdict } from '../../../api/job-status.ts';
import type { RingSpec } from '../../../api/ring.ts';
import { runsOnSpark } from '../../../api/spark.ts';
import { claimOf, ROUNDING } from '../share.ts';

type Budget = NonNullable<RingSpec['budget']>;

export interface Allowance {
  readonly budget: Budget;
  readonly share: number;
  /** The Cassandra nodes that its tasks are spread over. */
  readonly members: number;
  /** The most tasks that it can run at once. */
  readonly slots: number;
}

/** Why the connector cannot be held to this allowance, if it cannot. */
export function unfitBudget({ budget, share, members, slots }: Allowance): Verdict | undefined {
  const { requestsInFlight, bytesPerSecond, latencyTarget } = budget;
  if (requestsInFlight === undefined && bytesPerSecond === undefined && latencyTarget !== undefined) {
    const message =
      "The ring's budget has only a latencyTarget, and Spark's connector cannot back off (spec.runtime). Give the budget requestsInFlight or bytesPerSecond too.";
    return { reason: 'InvalidSpec', message };
  }

  const requests = (requestsInFlight ?? Infinity) * share * members;
  if (requests + ROUNDING >= slots) return undefined;
  const message = `Its part of the ring's budget is ${Number(requests.toFixed(2))} requests at once, and each of its ${slots} tasks makes one. Raise spec.spark.budgetShare, or lower spec.executors.max or cores.`;
  return { reason: 'InvalidSpec', message };
}

/** The connector limits each task, and its reads apart from its writes. Where `conf` has a stricter limit, that stays. */
export function connectorLimits(allowance: Allowance, conf: Readonly<Record<string, string>>): Record<string, string> {
  const { budget, share, members, slots } = allowance;
  const eachWay = (perNode: number) => (perNode * share * members) / slots / 2;

  const limits: [key: string, limit: number][] = [];
  if (budget.requestsInFlight !== undefined) {
    const requests = Math.max(1, Math.floor(eachWay(budget.requestsInFlight) + ROUNDING));
    limits.push(['concurrent.reads', requests], ['output.concurrent.writes', requests]);
  }
  if (budget.bytesPerSecond !== undefined) {
    const mebibytes = Math.max(1, eachWay(bytesIn(budget.bytesPerSecond))) / 2 ** 20;
    limits.push(['input.throughputMBPerSec', mebibytes], ['output.throughputMBPerSec', mebibytes]);
  }

  return Object.fromEntries(
    limits.map(([name, limit]) => {
      const key = `spark.cassandra.${name}`;
      const own = conf[key];
      return [key, own !== undefined && !(Number(own) > limit) ? own : String(limit)];
    }),
  );
}

function goesBefore(rival: Job, job: Job): boolean {
  const rank = ({ metadata }: Job) => `${metadata.creationTimestamp} ${metadata.uid}`;
  return rival.status?.driverPod !== undefined || rank(rival) < rank(job);
}

/** `held` is for the Job's status. Its driver may start once there is no `wait`. */
export interface Reservation {
  readonly held: number;
  readonly wait?: Verdict;
}

/**
 * The share is first claimed in the status, which makes native Jobs give it up and shows it to other Spark Jobs. Only a later
 * decision, which finds the claim stored and all claims within the whole, lets the driver start.
 */
export function reserve(job: Job, rivals: readonly Job[], share: number): Reservation {
  const heldBy = (jobs: readonly Job[]) => jobs.reduce((sum, each) => sum + claimOf(each).held, 0);
  const fits = (taken: number) => taken + share <= 1 + ROUNDING;

  const taken = heldBy(rivals.filter((rival) => runsOnSpark(rival) && goesBefore(rival, job)));
  if (!fits(taken)) {
    const message = `Other Spark Jobs hold ${Math.round(100 * taken)}% of the ring's budget, and it needs ${Math.round(100 * share)}% (spec.spark.budgetShare).`;
    return { held: 0, wait: { reason: 'BudgetTaken', message } };
  }

  if (job.status?.budgetShare === share && fits(heldBy(rivals))) return { held: share };
  const message = "Waiting for other Jobs to be told of its part of the ring's budget.";
  return { held: share, wait: { reason: 'ReservingBudget', message } };
}

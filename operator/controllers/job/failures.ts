/** The account of failed executors, which lives in the Job's status so that each counts once, whatever restarts. */
import { timestampOf } from '../../api/conditions.ts';
import type { Blame, ExecutorCounts, ExecutorFailure, Verdict } from '../../api/job-status.ts';
import type { Pod } from '../../kube/resources.ts';
import type { Census } from './census.ts';

export type Account = Pick<ExecutorCounts, 'failed' | 'recentFailures'>;

const KEPT = 5;
const LONGEST_MESSAGE = 1000;
const LONGEST_PAUSE_MS = 30_000;
const SHUNNED_FOR_MS = 300_000;

/** The account with the failures that it does not hold yet. */
export function withFailures(account: Account, ended: Census['ended'], now: number): Account {
  const { failed, recentFailures = [] } = account;
  const fresh = ended.flatMap(({ pod, failure }): ExecutorFailure[] => {
    const { name } = pod.metadata;
    if (failure === undefined || isRecorded(account, pod)) return [];
    const message = `Executor ${name} ${failure.what}`.slice(0, LONGEST_MESSAGE).toWellFormed();
    return [{ pod: name, node: pod.spec.nodeName, time: timestampOf(now), cause: failure.cause, message }];
  });
  if (fresh.length === 0) return account;

  // An entry is what keeps its pod from counting twice, so it makes way only once the pod is deleted.
  const awaitingDeletion = new Set(ended.map(({ pod }) => pod.metadata.name));
  const pinned = recentFailures.filter(({ pod }) => awaitingDeletion.has(pod));
  const admitted = fresh.slice(0, KEPT - pinned.length);
  const spare = recentFailures.filter((each) => !pinned.includes(each));
  const dropped = spare.slice(0, Math.max(0, recentFailures.length + admitted.length - KEPT));
  return {
    failed: failed + admitted.length,
    recentFailures: [...recentFailures.filter((each) => !dropped.includes(each)), ...admitted],
  };
}

export function isRecorded({ recentFailures = [] }: Account, { metadata }: Pod): boolean {
  return recentFailures.some(({ pod }) => pod === metadata.name);
}

/** The first failure is replaced at once, and each later one after twice as long as the one before. */
export function replaceableAt({ failed, recentFailures = [] }: Account): number {
  const last = recentFailures.at(-1);
  return last && failed > 1 ? Date.parse(last.time) + Math.min(1000 * 2 ** (failed - 2), LONGEST_PAUSE_MS) : 0;
}

/** The nodes that have lately failed more than one executor. */
export function shunnedNodes({ recentFailures = [] }: Account, now: number): Set<string> {
  const nodes = recentFailures.flatMap(({ node, time }) =>
    node !== undefined && now - Date.parse(time) < SHUNNED_FOR_MS ? [node] : [],
  );
  return new Set(nodes.filter((node, index) => nodes.indexOf(node) < index));
}

export function blameFor({ cause }: ExecutorFailure): Blame {
  return cause === 'Evicted' || cause === 'Silent' ? 'infrastructure' : 'error';
}

/** Without `maxFailures`, the budget is Spark's. */
export function failureBudget(maxExecutors: number, maxFailures: number | undefined): number {
  return maxFailures ?? Math.max(3, 2 * maxExecutors);
}

export function overBudget(counts: ExecutorCounts, maxFailures: number | undefined): Verdict | undefined {
  const budget = failureBudget(counts.max, maxFailures);
  const last = counts.recentFailures?.at(-1);
  if (counts.failed <= budget || !last) return undefined;
  return {
    reason: last.cause === 'OutOfMemory' ? 'ExecutorOutOfMemory' : 'TooManyExecutorFailures',
    blame: blameFor(last),
    message: `More than ${budget} executors failed (spec.executors.maxFailures). ${last.message}`,
  };
}

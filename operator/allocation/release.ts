/** Which executors a job can do without. */
import { Coverage } from './coverage.ts';
import { type Executor, isRegistered, type Policy, type Situation } from './model.ts';

/** From when an executor may go, if there are more than the target. */
export function expendableAt(executor: Executor, policy: Policy): number {
  switch (executor.state) {
    case 'unschedulable':
      return 0;
    // As in Spark, one that is about to arrive is kept for as long as it would be if it had arrived idle.
    case 'starting':
    case 'stalled':
      return executor.since + policy.idleTimeoutMs;
    case 'idle':
      return executor.since + (executor.holdsCache ? policy.cachedIdleTimeoutMs : policy.idleTimeoutMs);
    case 'busy':
      return Infinity;
  }
}

function holdsShuffle(executor: Executor): boolean {
  return executor.state === 'idle' && executor.holdsShuffle;
}

/** Those that have the least to hand over go first. */
export function beyondMax<Known extends Executor>({ max }: Policy, executors: readonly Known[]): Known[] {
  if (executors.length <= max) return [];
  const worth = (each: Executor) =>
    Number(isRegistered(each)) + Number(holdsShuffle(each)) + 2 * Number(each.state === 'busy');
  return executors.toSorted((a, b) => worth(b) - worth(a) || a.id - b.id).slice(max);
}

export function surplus<Known extends Executor>(
  target: number,
  policy: Policy,
  situation: Situation<Known>,
  now: number,
): Known[] {
  const { executors } = situation;
  if (executors.length <= target) return [];

  const coverage = new Coverage(situation);
  const expendable = executors
    .filter((each) => expendableAt(each, policy) <= now)
    .sort((a, b) => expendableAt(a, policy) - expendableAt(b, policy) || b.id - a.id);

  const withdrawn = expendable
    .filter((each) => !isRegistered(each) && !coverage.isWanted(each.site?.wanted))
    .slice(0, executors.length - target);
  // One that works is never given up on the promise of one that may not start. Output that is needed must have a peer to go to.
  const registered = executors.filter(isRegistered);
  const staying = Math.max(target, registered.some(holdsShuffle) ? 1 : 0);
  const released = expendable
    .filter(isRegistered)
    .sort((a, b) => Number(holdsShuffle(a)) - Number(holdsShuffle(b)))
    .slice(0, Math.max(0, registered.length - staying));
  return [...withdrawn, ...released].slice(0, executors.length - target);
}

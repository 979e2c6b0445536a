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
      return executor.holdsShuffle ? Infinity : executor.since + policy.idleTimeoutMs;
    case 'busy':
      return Infinity;
  }
}

export function surplus<Known extends Executor>(
  target: number,
  policy: Policy,
  situation: Situation<Known>,
  now: number,
): Known[] {
  const { executors } = situation;
  const coverage = new Coverage(situation);
  const expendable = executors
    .filter((each) => expendableAt(each, policy) <= now)
    .sort((a, b) => expendableAt(a, policy) - expendableAt(b, policy) || b.id - a.id);

  const withdrawn = expendable
    .filter((each) => !isRegistered(each) && !coverage.isWanted(each.site?.wanted))
    .slice(0, Math.max(0, executors.length - target));
  // One that works is never given up on the promise of one that may not start.
  const released = expendable
    .filter(isRegistered)
    .slice(0, Math.max(0, executors.filter(isRegistered).length - target));
  return [...withdrawn, ...released].slice(0, Math.max(0, executors.length - target));
}

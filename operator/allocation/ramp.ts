/** How many executors a job should have: the rules of Spark's ExecutorAllocationManager, and coverage of replicas. */
import { Coverage, executorsToCloseGaps } from './coverage.ts';
import type { Policy, Situation } from './model.ts';

/** All that the allocator remembers. */
export interface Ramp {
  readonly target: number;
  /** By how much the next round raises the target. */
  readonly step: number;
  /** When that round is due; absent while no task waits. */
  readonly roundAt: number | undefined;
  /** The target stays at its initial value until there is a task or an executor has been idle for too long. */
  readonly frozen: boolean;
}

function clamp(count: number, { min, max }: Policy): number {
  return Math.min(Math.max(count, min), max);
}

export function initialRamp(policy: Policy): Ramp {
  return { target: clamp(policy.initial, policy), step: 1, roundAt: undefined, frozen: true };
}

/** The ramp of a job that the operator finds under way, as it does after a restart. */
export function resumedRamp(policy: Policy, executors: number): Ramp {
  return { ...initialRamp(policy), target: clamp(executors, policy) };
}

function waitingTasks({ backlog }: Situation): number {
  return backlog.reduce((sum, { tasks }) => sum + tasks, 0);
}

/** The most executors that would be of use now. */
export function need(policy: Policy, situation: Situation): number {
  const tasks = waitingTasks(situation) + situation.runningTasks;
  const forTasks = Math.ceil((tasks * policy.allocationRatio) / policy.slots);
  if (forTasks >= policy.max) return policy.max;

  // Free slots on the wrong nodes do not serve a task that wants to read locally.
  const forGaps = executorsToCloseGaps(situation);
  return clamp(Math.max(forTasks, forGaps > 0 ? situation.executors.length + forGaps : 0), policy);
}

export function advance(ramp: Ramp, policy: Policy, situation: Situation, now: number): Ramp {
  const { executors, hasWorked } = situation;
  const idledOut = executors.some((each) => each.state === 'idle' && now - each.since >= policy.idleTimeoutMs);
  if (ramp.frozen && !hasWorked && !idledOut) return { ...ramp, target: clamp(ramp.target, policy) };

  const needed = need(policy, situation);
  const target = clamp(Math.min(ramp.target, needed), policy);
  if (waitingTasks(situation) === 0) return { target, step: 1, roundAt: undefined, frozen: false };

  const step = target < ramp.target ? 1 : ramp.step;
  const roundAt = ramp.roundAt ?? now + policy.backlogTimeoutMs;
  if (now < roundAt) return { target, step, roundAt, frozen: false };

  const increment = Math.max(step, new Coverage(situation).bareNodes());
  const raised = Math.min(Math.max(target, executors.length) + increment, needed);
  return {
    target: raised,
    step: raised - target >= step ? step * 2 : 1,
    // Timed from now and not from when it was due, so that a late round is not followed by a burst.
    roundAt: now + policy.sustainedBacklogTimeoutMs,
    frozen: false,
  };
}

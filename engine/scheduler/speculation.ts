import type { Millis, SpeculationPolicy } from './events.ts';
import type { Running, StageState } from './stage-state.ts';

/** The attempts that have run for so much longer than their stage's others that a second one is worth a slot. */
export function stragglers(stage: StageState, policy: SpeculationPolicy, now: Millis): Running[] {
  const { durations, running, spec } = stage;
  if (!spec.speculable || running.size === 0) return [];
  if (stage.finished < Math.floor(policy.quantile * spec.replicas.length)) return [];

  const median = durations.median ?? Infinity;
  const threshold = Math.max(policy.multiplier * median, policy.minRuntime);
  return [...running.values()].flatMap((attempts) =>
    attempts.length === 1 ? attempts.filter(({ since }) => now - since > threshold) : [],
  );
}

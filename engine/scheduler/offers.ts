/** Matches a stage's waiting tasks with free slots. */
import type { Millis } from './events.ts';
import type { Executor, Executors } from './executors.ts';
import { type Locality, placeOf } from './locality.ts';
import type { StageState } from './stage-state.ts';

export interface Match {
  readonly task: number;
  readonly executor: Executor;
  readonly slot: number;
}

export function firstSlot({ freeSlots }: Executor): number {
  return Math.min(...freeSlots);
}

/** Takes a task off the queue. Every slot gets the chance of one whose input it has before any takes another. */
export function match(stage: StageState, executors: Executors, locality: Locality, now: Millis): Match | undefined {
  const { queue } = stage;
  const suiting =
    ({ id }: Executor) =>
    (task: number) => {
      const { failedOn } = stage.task(task);
      return !failedOn.includes(id) || !executors.anyOpenBesides(failedOn);
    };

  for (const executor of queue.hasPreferences ? executors.free : []) {
    const suits = suiting(executor);
    for (const slot of executor.freeSlots) {
      const task = locality.takeCached(queue, placeOf(executor.id, slot), suits, now);
      if (task !== undefined) return { task, executor, slot };
    }
    const task =
      locality.takeCached(queue, placeOf(executor.id), suits, now) ??
      locality.takeLocal(queue, executor.node, suits, now);
    if (task !== undefined) return { task, executor, slot: firstSlot(executor) };
  }

  for (const executor of executors.free) {
    let asked = 0;
    const suits = suiting(executor);
    const task = locality.takeAny(queue, (candidate) => ++asked > 0 && suits(candidate), now);
    if (task !== undefined) return { task, executor, slot: firstSlot(executor) };
    // No task is ready to run just anywhere, so the other executors need not try.
    if (asked === 0) break;
  }
  return undefined;
}

/** Matches a stage's waiting tasks with free slots. */
import type { Millis } from './events.ts';
import type { Executor, Executors } from './executors.ts';
import { type Locality, placeOf } from './locality.ts';
import type { StageState } from './stage-state.ts';
import type { Group, Suits } from './task-queue.ts';

export interface Match {
  readonly task: number;
  readonly executor: Executor;
  readonly slot: number;
}

export interface Offer {
  readonly executors: Executors;
  readonly locality: Locality;
  readonly now: Millis;
  /** Set if all that has changed since the last offer is that a task has succeeded on this executor. */
  readonly freed: Executor | undefined;
}

export function firstSlot({ freeSlots }: Executor): number {
  return Math.min(...freeSlots);
}

function suiting(stage: StageState, { id }: Executor, executors: Executors): Suits {
  return (task) => {
    const { failedOn } = stage.task(task);
    return !failedOn.includes(id) || !executors.anyOpenBesides(failedOn);
  };
}

function matchNear(stage: StageState, executor: Executor, { executors, locality, now }: Offer): Match | undefined {
  const { queue } = stage;
  const suits = suiting(stage, executor, executors);
  for (const slot of executor.freeSlots) {
    const task = locality.takeCached(queue, placeOf(executor.id, slot), suits, now);
    if (task !== undefined) return { task, executor, slot };
  }
  const task =
    locality.takeCached(queue, placeOf(executor.id), suits, now) ??
    locality.takeLocal(queue, executor.node, suits, now);
  return task === undefined ? undefined : { task, executor, slot: firstSlot(executor) };
}

function matchAnywhere(stage: StageState, group: Group, executors: Executors): Match | undefined {
  for (const executor of group.size > 0 ? executors.free : []) {
    const task = stage.queue.take(group, suiting(stage, executor, executors));
    if (task !== undefined) return { task, executor, slot: firstSlot(executor) };
  }
  return undefined;
}

/**
 * Takes tasks off the queue, each of which must be launched before the next is asked for. Every slot gets the chance of one
 * whose input it has before any takes another.
 */
export function* matches(stage: StageState, offer: Offer): Generator<Match, undefined> {
  const { queue } = stage;
  const { executors, locality, now, freed } = offer;
  const isResting = freed !== undefined && now < queue.restsUntil;

  const untried = new Set(!queue.hasPreferences ? [] : isResting ? [freed] : executors.free);
  for (const executor of untried) {
    untried.delete(executor);
    const found = executors.free.has(executor) && matchNear(stage, executor, offer);
    if (!found) continue;
    untried.add(executor);
    yield found;
  }
  if (isResting) return;

  let restsUntil = Infinity;
  for (const group of queue.groups) {
    const from = locality.anywhereFrom(group);
    for (let found; now >= from && (found = matchAnywhere(stage, group, executors));) yield found;
    if (group.size > 0) restsUntil = Math.min(restsUntil, from);
  }
  queue.restsUntil = restsUntil;
}

import type { Placement } from '../protocol/control.ts';
import type { ExecutorId, Millis } from './events.ts';
import type { Group, Suits, TaskQueue } from './task-queue.ts';

/** What a task prefers when its input is cached: an executor, or the one thread of it whose heap holds the records. */
export function placeOf(executor: ExecutorId, slot?: number): string {
  return slot === undefined ? `@${executor}` : `@${executor}/${slot}`;
}

export function isReplica(preference: string): boolean {
  return !preference.startsWith('@');
}

/** Decides which waiting task a free slot may take. */
export class Locality {
  readonly #wait: Millis;
  /** By node, and by place. */
  readonly #lastLaunch = new Map<string, Millis>();
  readonly #openPlaces = new Set<string>();
  #nodeOf = new Map<string, string>();
  #replicasOn = new Map<string, string[]>();
  #incoming = new Set<string>();

  constructor(wait: Millis) {
    this.#wait = wait;
  }

  place({ replicaNodes, incomingNodes }: Placement, now: Millis): void {
    // An executor that has just arrived gets the full wait to start on its node's tasks.
    for (const node of this.#incoming) this.#lastLaunch.set(node, now);
    this.#nodeOf = new Map(Object.entries(replicaNodes));
    this.#replicasOn = Map.groupBy(this.#nodeOf.keys(), (replica) => this.#nodeOf.get(replica) ?? '');
    this.#incoming = new Set(incomingNodes);
  }

  /** No task waits for an executor that takes none. */
  setOpen(executor: ExecutorId, slots: number, open: boolean): void {
    for (const place of [
      placeOf(executor),
      ...Array.from({ length: slots }, (_unused, slot) => placeOf(executor, slot)),
    ]) {
      if (open) this.#openPlaces.add(place);
      else this.#openPlaces.delete(place);
      this.#lastLaunch.delete(place);
    }
  }

  replicasOn(node: string): readonly string[] {
    return this.#replicasOn.get(node) ?? [];
  }

  takeCached(queue: TaskQueue, place: string, suits: Suits, now: Millis): number | undefined {
    return this.#take(queue, [place], place, suits, now);
  }

  takeLocal(queue: TaskQueue, node: string, suits: Suits, now: Millis): number | undefined {
    return this.#take(queue, this.replicasOn(node), node, suits, now);
  }

  /** Tasks wait while an executor is on its way to one of their nodes, or one there has lately started a local task. */
  anywhereFrom({ replicas, since }: Group): Millis {
    let from = -Infinity;
    for (const preference of replicas) {
      const where = this.#openPlaces.has(preference) ? preference : this.#nodeOf.get(preference);
      if (where === undefined) continue;
      if (this.#incoming.has(where)) return Infinity;
      from = Math.max(from, Math.max(since, this.#lastLaunch.get(where) ?? since) + this.#wait);
    }
    return from;
  }

  #take(queue: TaskQueue, wanted: readonly string[], where: string, suits: Suits, now: Millis): number | undefined {
    const group = queue.wanting(wanted);
    const task = group && queue.take(group, suits);
    if (task !== undefined) this.#lastLaunch.set(where, now);
    return task;
  }
}

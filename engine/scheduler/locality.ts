import type { Placement } from '../protocol/control.ts';
import type { Millis } from './events.ts';
import type { Group, TaskQueue } from './task-queue.ts';

/** Decides which waiting task a free slot on a node may take. */
export class Locality {
  readonly #wait: Millis;
  readonly #lastLaunch = new Map<string, Millis>();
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

  replicasOn(node: string): readonly string[] {
    return this.#replicasOn.get(node) ?? [];
  }

  takeLocal(queue: TaskQueue, node: string, now: Millis): number | undefined {
    const group = queue.wanting(this.replicasOn(node));
    if (!group) return undefined;
    this.#lastLaunch.set(node, now);
    return queue.take(group);
  }

  takeAny(queue: TaskQueue, now: Millis): number | undefined {
    for (const group of queue.groups) {
      if (this.#mayRunAnywhere(group, now)) return queue.take(group);
    }
    return undefined;
  }

  /** Tasks wait while an executor is on its way to one of their nodes, or one there has lately started a local task. */
  #mayRunAnywhere({ replicas, since }: Group, now: Millis): boolean {
    return replicas.every((replica) => {
      const node = this.#nodeOf.get(replica);
      if (node === undefined) return true;
      return !this.#incoming.has(node) && now - Math.max(since, this.#lastLaunch.get(node) ?? since) >= this.#wait;
    });
  }
}

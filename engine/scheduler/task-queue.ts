import type { Millis } from './events.ts';

/** Tasks that want the same replicas, or the same places in executors. */
export interface Group {
  readonly replicas: readonly string[];
  readonly tasks: Set<number>;
  /** Since when it has had tasks that could have run. */
  since: Millis;
}

/** A stage's waiting tasks, arranged so that those of a replica are found without looking at the others. */
export class TaskQueue {
  readonly #groups = new Map<string, Group>();
  readonly #byReplica = new Map<string, Set<Group>>();
  #size = 0;

  get groups(): Iterable<Group> {
    return this.#groups.values();
  }

  get size(): number {
    return this.#size;
  }

  get isEmpty(): boolean {
    return this.#groups.size === 0;
  }

  get hasPreferences(): boolean {
    return this.#groups.size > (this.#groups.has('') ? 1 : 0);
  }

  add(task: number, replicas: readonly string[], now: Millis): void {
    const key = replicas.join();
    const group = this.#groups.get(key) ?? { replicas, tasks: new Set(), since: now };
    if (!group.tasks.has(task)) this.#size++;
    group.tasks.add(task);
    this.#groups.set(key, group);
    for (const replica of replicas)
      this.#byReplica.set(replica, (this.#byReplica.get(replica) ?? new Set()).add(group));
  }

  /** Empties it, and gives the tasks in order. */
  clear(): number[] {
    const tasks = [...this.#groups.values()].flatMap((group) => [...group.tasks]);
    this.#size = 0;
    this.#groups.clear();
    this.#byReplica.clear();
    return tasks.sort((a, b) => a - b);
  }

  /** The longest queue of tasks that one of these replicas holds the input of. */
  wanting(replicas: readonly string[]): Group | undefined {
    let longest: Group | undefined;
    for (const replica of replicas) {
      for (const group of this.#byReplica.get(replica) ?? []) {
        if (group.tasks.size > (longest?.tasks.size ?? 0)) longest = group;
      }
    }
    return longest;
  }

  /** Removes the oldest of the group's tasks that suits. */
  take(group: Group, suits: (task: number) => boolean): number | undefined {
    const task = group.tasks.values().find(suits);
    if (task === undefined) return undefined;
    group.tasks.delete(task);
    this.#size--;
    if (group.tasks.size === 0) {
      this.#groups.delete(group.replicas.join());
      for (const replica of group.replicas) this.#byReplica.get(replica)?.delete(group);
    }
    return task;
  }
}

import type { Millis } from './events.ts';

export type Suits = (task: number) => boolean;

/** Tasks that want the same replicas, or the same places in executors, oldest first. */
export class Group {
  readonly replicas: readonly string[];
  /** Since when it has had tasks that could have run. */
  readonly since: Millis;
  /** Those before `#first` have been taken. A Set would not do: finding its first passes over all that it has lost. */
  readonly #tasks: number[] = [];
  #first = 0;

  constructor(replicas: readonly string[], since: Millis) {
    this.replicas = replicas;
    this.since = since;
  }

  get size(): number {
    return this.#tasks.length - this.#first;
  }

  get tasks(): number[] {
    return this.#tasks.slice(this.#first);
  }

  add(task: number): void {
    this.#tasks.push(task);
  }

  take(suits: Suits): number | undefined {
    for (let at = this.#first, task; (task = this.#tasks[at]) !== undefined; at++) {
      if (!suits(task)) continue;
      this.#tasks.copyWithin(this.#first + 1, this.#first, at);
      this.#first++;
      return task;
    }
    return undefined;
  }
}

/** A stage's waiting tasks, arranged so that those of a replica are found without looking at the others. */
export class TaskQueue {
  /** No free slot has the input of any of them, and until then none may run elsewhere. Only a newly freed slot need ask. */
  restsUntil: Millis = -Infinity;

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

  /** The task must not be waiting already. */
  add(task: number, replicas: readonly string[], now: Millis): void {
    (this.#groups.get(replicas.join()) ?? this.#newGroup(replicas, now)).add(task);
    this.#size++;
    this.wake();
  }

  wake(): void {
    this.restsUntil = -Infinity;
  }

  /** Empties it, and gives the tasks in order. */
  clear(): Iterable<number> {
    const tasks = Uint32Array.from([...this.#groups.values()].flatMap((group) => group.tasks));
    this.#size = 0;
    this.#groups.clear();
    this.#byReplica.clear();
    return tasks.sort();
  }

  /** The longest queue of tasks that one of these replicas holds the input of. */
  wanting(replicas: readonly string[]): Group | undefined {
    let longest: Group | undefined;
    for (const replica of replicas) {
      for (const group of this.#byReplica.get(replica) ?? []) {
        if (group.size > (longest?.size ?? 0)) longest = group;
      }
    }
    return longest;
  }

  /** Removes the oldest of the group's tasks that suits. */
  take(group: Group, suits: Suits): number | undefined {
    const task = group.take(suits);
    if (task === undefined) return undefined;
    this.#size--;
    if (group.size === 0) {
      this.#groups.delete(group.replicas.join());
      for (const replica of group.replicas) this.#byReplica.get(replica)?.delete(group);
    }
    return task;
  }

  #newGroup(replicas: readonly string[], now: Millis): Group {
    const group = new Group(replicas, now);
    this.#groups.set(replicas.join(), group);
    for (const replica of replicas)
      this.#byReplica.set(replica, (this.#byReplica.get(replica) ?? new Set()).add(group));
    return group;
  }
}

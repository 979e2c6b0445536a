import type { AttemptId, ExclusionPolicy, ExecutorId, Millis } from './events.ts';
import type { Locality } from './locality.ts';

export interface Executor {
  readonly id: ExecutorId;
  readonly node: string;
  readonly slots: number;
  readonly freeSlots: Set<number>;
  /** The slot of each attempt. One holds it until its end is reported, even after it was killed. */
  readonly running: Map<AttemptId, number>;
  idleSince: Millis;
  draining: boolean;
  excludedUntil: Millis | undefined;
  /** How many tasks failed here and then succeeded elsewhere. */
  blame: number;
}

/** The executors, and which of them can take a task. */
export class Executors {
  /** Those that take tasks and have a free slot, the one that has waited longest first. */
  readonly free = new Set<Executor>();
  readonly #all = new Map<ExecutorId, Executor>();
  /** Those that neither drain nor are excluded. */
  readonly #open = new Set<Executor>();
  readonly #excluded = new Set<Executor>();
  readonly #locality: Locality;

  constructor(locality: Locality) {
    this.#locality = locality;
  }

  get all(): Executor[] {
    return [...this.#all.values()];
  }

  get(id: ExecutorId): Executor | undefined {
    return this.#all.get(id);
  }

  anyOpenBesides(ids: readonly ExecutorId[]): boolean {
    return this.#open.values().some(({ id }) => !ids.includes(id));
  }

  add(id: ExecutorId, node: string, slots: number, now: Millis): void {
    const freeSlots = new Set(Array.from({ length: slots }, (_unused, slot) => slot));
    const state = { idleSince: now, draining: false, excludedUntil: undefined, blame: 0 };
    const executor: Executor = { id, node, slots, freeSlots, running: new Map(), ...state };
    this.#all.set(id, executor);
    this.#update(executor);
  }

  remove(executor: Executor): void {
    this.#all.delete(executor.id);
    this.#update(executor);
  }

  setDraining(executor: Executor, draining: boolean): void {
    executor.draining = draining;
    this.#update(executor);
  }

  occupy(executor: Executor, slot: number, attempt: AttemptId): void {
    executor.running.set(attempt, slot);
    executor.freeSlots.delete(slot);
    this.free.delete(executor);
    if (executor.freeSlots.size > 0) this.free.add(executor);
  }

  vacate(id: ExecutorId, attempt: AttemptId, now: Millis): void {
    const executor = this.#all.get(id);
    const slot = executor?.running.get(attempt);
    if (!executor || slot === undefined) return;
    executor.running.delete(attempt);
    executor.freeSlots.add(slot);
    executor.idleSince = now;
    if (this.#open.has(executor)) this.free.add(executor);
  }

  /** Gives whether that has excluded it. */
  blame(id: ExecutorId, policy: ExclusionPolicy, now: Millis): boolean {
    const executor = this.#all.get(id);
    if (!executor || executor.excludedUntil !== undefined || ++executor.blame < policy.maxFailedTasks) return false;
    executor.excludedUntil = now + policy.timeout;
    this.#update(executor);
    return true;
  }

  /** Ends the exclusions that have run out. With no other executor left they all end, or the job would hang. */
  pardon(now: Millis): void {
    const stranded = this.#open.size === 0;
    for (const executor of this.#excluded) {
      if (now < (executor.excludedUntil ?? now) && !stranded) continue;
      Object.assign(executor, { excludedUntil: undefined, blame: 0 });
      this.#update(executor);
    }
  }

  #update(executor: Executor): void {
    const open = this.#all.has(executor.id) && !executor.draining && executor.excludedUntil === undefined;
    this.#locality.setOpen(executor.id, executor.slots, open);
    this.#open.delete(executor);
    this.free.delete(executor);
    this.#excluded.delete(executor);
    if (this.#all.has(executor.id) && executor.excludedUntil !== undefined) this.#excluded.add(executor);
    if (open) this.#open.add(executor);
    if (open && executor.freeSlots.size > 0) this.free.add(executor);
  }
}

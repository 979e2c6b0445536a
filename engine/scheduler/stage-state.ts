import { present } from '../errors/error.ts';
import type { Failure } from '../protocol/failure.ts';
import { Durations } from './durations.ts';
import type { AttemptId, AttemptRef, Client, ExecutorId, Millis, StageSpec } from './events.ts';
import { TaskQueue } from './task-queue.ts';

export interface Task {
  /** The attempt whose result stands. */
  done: Pick<AttemptRef, 'attempt' | 'executor'> | undefined;
  failures: number;
  fetchFailures: number;
  /** The executors on which its own code failed. */
  failedOn: readonly ExecutorId[];
}

export interface Running extends AttemptRef {
  readonly since: Millis;
}

const NOWHERE: readonly ExecutorId[] = [];

/** The tasks of one stage, and the stages that it depends on. */
export class StageState {
  readonly spec: StageSpec;
  readonly parents = new Set<StageState>();
  readonly consumers = new Set<StageState>();
  /** The stages from whose output its rows come, if only by way of a cache; and those of which it is one. */
  readonly lineage = new Set<StageState>();
  readonly heirs = new Set<StageState>();
  readonly queue = new TaskQueue();
  /** The attempts whose result is still wanted, by task. Only speculation gives a task two. */
  readonly running = new Map<number, Running[]>();
  readonly durations = new Durations();
  /** The query that it belongs to, unless it is retained. */
  owner: Client | undefined;
  /** Set while its tasks must run, or its output must stay. */
  client: Client | undefined;
  /** Whether it is needed and all that it reads is there. */
  runnable = false;
  /** Whether it has been complete, even if it has lost output since. */
  wasComplete = false;
  /** Since it was last rolled back: whether it has been complete, and whether a task has started. */
  wasReadable = false;
  hasBegun = false;
  /** Whether something that cannot be taken back comes of its tasks. */
  isSpent = false;
  /** Set if it was rolled back although it is spent. Whoever needs it from then on fails with this. */
  ruin: Failure | undefined;

  readonly #tasks: Task[];
  /** The tasks whose shuffle output each executor holds. */
  readonly #held = new Map<ExecutorId, Set<number>>();
  #admitted = 0;
  #unfinished: number;

  constructor(spec: StageSpec) {
    this.spec = spec;
    this.owner = spec.query === undefined ? undefined : { query: spec.query, pool: spec.pool };
    this.#tasks = spec.replicas.map(() => ({ done: undefined, failures: 0, fetchFailures: 0, failedOn: NOWHERE }));
    this.#unfinished = this.#tasks.length;
  }

  get isComplete(): boolean {
    return this.#unfinished === 0;
  }

  get finished(): number {
    return this.#tasks.length - this.#unfinished;
  }

  /** Those that are waiting for its output, or reading it. */
  get readers(): StageState[] {
    return [...this.consumers].filter((consumer) => consumer.client && !consumer.isComplete);
  }

  task(index: number): Task {
    return present(this.#tasks[index], `task ${index} of stage ${this.spec.id}`);
  }

  /** The finished attempts, in the order of their tasks. */
  outputs(): AttemptRef[] {
    return this.#outputsOf(this.#tasks.keys());
  }

  /** The shuffle output that an executor holds. */
  outputsOn(executor: ExecutorId): AttemptRef[] {
    return this.#outputsOf(Uint32Array.from(this.#held.get(executor) ?? []).sort());
  }

  get holders(): Iterable<ExecutorId> {
    return this.#held.keys();
  }

  #outputsOf(tasks: Iterable<number>): AttemptRef[] {
    const outputs: AttemptRef[] = [];
    for (const task of tasks) {
      const { done } = this.task(task);
      if (done) outputs.push({ stage: this.spec.id, task, attempt: done.attempt, executor: done.executor });
    }
    return outputs;
  }

  /** The only way in which a task's `done` changes. */
  setOutput(index: number, done: Task['done']): void {
    const task = this.task(index);
    const earlier = task.done && this.#held.get(task.done.executor);
    if (task.done && earlier?.delete(index) && earlier.size === 0) this.#held.delete(task.done.executor);

    task.done = done;
    if (done && this.spec.writesShuffle)
      this.#held.set(done.executor, (this.#held.get(done.executor) ?? new Set()).add(index));
  }

  dependOn(parent: StageState): void {
    this.parents.add(parent);
    parent.consumers.add(this);
    this.descendFrom(parent);
  }

  descendFrom(source: StageState): void {
    this.lineage.add(source);
    source.heirs.add(this);
  }

  unlink(): void {
    for (const source of this.lineage) {
      source.consumers.delete(this);
      source.heirs.delete(this);
    }
    for (const heir of this.heirs) {
      heir.parents.delete(this);
      heir.lineage.delete(this);
    }
  }

  admit(count: number, now: Millis): void {
    for (; this.#admitted < Math.min(count, this.#tasks.length); this.#admitted++) this.requeue(this.#admitted, now);
  }

  start(attempt: Running): void {
    this.hasBegun = true;
    this.running.set(attempt.task, [...(this.running.get(attempt.task) ?? []), attempt]);
  }

  /** Gives nothing if the attempt's result was no longer wanted. */
  end(task: number, id: AttemptId): Running | undefined {
    const attempts = this.running.get(task) ?? [];
    const others = attempts.filter(({ attempt }) => attempt !== id);
    if (others.length > 0) this.running.set(task, others);
    else this.running.delete(task);
    return attempts.find(({ attempt }) => attempt === id);
  }

  /** Gives the task's other attempts, which have lost the race. */
  finish({ task, attempt, executor, since }: Running, now: Millis): Running[] {
    const rivals = this.running.get(task) ?? [];
    this.running.delete(task);
    this.setOutput(task, { attempt, executor });
    this.durations.add(now - since);
    this.#unfinished--;
    this.wasReadable ||= this.isComplete;
    return rivals;
  }

  requeue(index: number, now: Millis): void {
    if (this.running.has(index)) return;
    if (this.task(index).done) this.#unfinished++;
    this.setOutput(index, undefined);
    const holders = this.spec.holders?.(index) ?? [];
    this.queue.add(index, holders.length > 0 ? holders : (this.spec.replicas[index] ?? []), now);
  }

  /** Gives up the attempts that run, and gives them. Whoever needs the stage next starts with a clean record. */
  abandon(now: Millis): Running[] {
    const attempts = [...this.running.values()].flat();
    this.running.clear();
    for (const task of new Set(attempts.map((attempt) => attempt.task))) this.requeue(task, now);
    for (const task of this.#tasks) Object.assign(task, { failures: 0, fetchFailures: 0, failedOn: NOWHERE });
    return attempts;
  }

  /** Makes every task run again, and gives the attempts that were running. Failures so far still count. */
  rollBack(now: Millis): Running[] {
    const attempts = [...this.running.values()].flat();
    this.running.clear();
    for (const task of new Set([...attempts, ...this.outputs()].map((attempt) => attempt.task)))
      this.requeue(task, now);
    this.wasReadable = this.hasBegun = false;
    return attempts;
  }

  /** Its consumers must be up to date. Output is needed until a stage reads it, and then until all that read it are complete. */
  updateNeed(): void {
    const awaited = this.consumers.size === 0 && (this.spec.writesShuffle || !this.isComplete);
    this.client = awaited ? this.owner : this.readers[0]?.client;
  }

  updateRunnable(now: Millis): void {
    const runnable = this.client !== undefined && this.parents.values().every((parent) => parent.isComplete);
    // The wait for a good place starts now, and earlier stages may have cached what the tasks read.
    if (runnable && !this.runnable) for (const task of this.queue.clear()) this.requeue(task, now);
    this.runnable = runnable;
  }
}

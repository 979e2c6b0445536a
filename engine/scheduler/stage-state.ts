import { present } from '../errors/error.ts';
import type { AttemptId, AttemptRef, ExecutorId, Millis, StageSpec } from './events.ts';
import { TaskQueue } from './task-queue.ts';

type Progress =
  | { readonly state: 'waiting' }
  | { readonly state: 'running' | 'done'; readonly attempt: AttemptId; readonly executor: ExecutorId };

export interface Task {
  progress: Progress;
  failures: number;
  fetchFailures: number;
}

/** The tasks of one stage, and the stages that it depends on. */
export class StageState {
  readonly spec: StageSpec;
  readonly parents: readonly StageState[];
  readonly consumers: StageState[] = [];
  readonly queue = new TaskQueue();
  /** Whether its tasks must run, or its output must stay. */
  needed = true;
  /** Whether it is needed and all that it reads is there. */
  runnable = false;
  /** Whether it has been complete, even if it has lost output since. */
  wasComplete = false;

  readonly #tasks: Task[];
  #admitted = 0;
  #unfinished: number;

  constructor(spec: StageSpec, parents: readonly StageState[]) {
    this.spec = spec;
    this.parents = parents;
    this.#tasks = spec.replicas.map(() => ({ progress: { state: 'waiting' }, failures: 0, fetchFailures: 0 }));
    this.#unfinished = this.#tasks.length;
  }

  get isComplete(): boolean {
    return this.#unfinished === 0;
  }

  get hasStarted(): boolean {
    return this.#tasks.some(({ progress }) => progress.state !== 'waiting');
  }

  task(index: number): Task {
    return present(this.#tasks[index], `task ${index} of stage ${this.spec.id}`);
  }

  /** The finished attempts, in the order of their tasks. */
  outputs(): AttemptRef[] {
    return this.#tasks.flatMap(({ progress }, task) =>
      progress.state === 'done'
        ? [{ stage: this.spec.id, task, attempt: progress.attempt, executor: progress.executor }]
        : [],
    );
  }

  admit(count: number, now: Millis): void {
    for (; this.#admitted < Math.min(count, this.#tasks.length); this.#admitted++) this.requeue(this.#admitted, now);
  }

  start({ task, attempt, executor }: AttemptRef): void {
    this.task(task).progress = { state: 'running', attempt, executor };
  }

  finish({ task, attempt, executor }: AttemptRef): void {
    this.task(task).progress = { state: 'done', attempt, executor };
    this.#unfinished--;
  }

  requeue(index: number, now: Millis): void {
    const task = this.task(index);
    if (task.progress.state === 'done') this.#unfinished++;
    task.progress = { state: 'waiting' };
    this.queue.add(index, this.spec.replicas[index] ?? [], now);
  }

  /** Its consumers must be up to date. Output is needed until a stage reads it, and then until all that read it are complete. */
  updateNeed(): void {
    const awaited = this.consumers.length === 0 && (this.spec.writesShuffle || !this.isComplete);
    this.needed = awaited || this.consumers.some((consumer) => consumer.needed && !consumer.isComplete);
  }

  updateRunnable(now: Millis): void {
    const runnable = this.needed && this.parents.every((parent) => parent.isComplete);
    if (runnable && !this.runnable) this.queue.restartWait(now);
    this.runnable = runnable;
  }
}

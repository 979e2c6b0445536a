import type { Settings } from '../config/settings.ts';
import { present, RingsideError } from '../errors/error.ts';
import type { Outline } from '../events/outline.ts';
import type { LocatedBlocks, TaskDescription, TaskOutcome, TaskResult } from '../protocol/tasks.ts';
import type { AttemptRef, Client, StageSpec } from '../scheduler/events.ts';

type Success = Extract<TaskOutcome, { kind: 'succeeded' }>;

/** Where each map task of a stage left its output, and how large its blocks are. */
export type MapLocations = (
  stage: number,
) => (Omit<LocatedBlocks, 'from' | 'to'> & { readonly partitionBytes: readonly number[] })[];

/** Whether a way back through a lineage ends at what is cached now. */
export type CacheView = 'as it stands' | 'as if empty';

export interface FinishedTask {
  readonly result: TaskResult;
  /** The rows that it sent to the driver. */
  readonly pieces: readonly Uint8Array[];
}

/** The tasks of a stage, whether of a query or of an RDD. */
export interface StageWork<Work = TaskDescription['work']> extends Pick<
  StageSpec,
  'replicas' | 'writesShuffle' | 'repeatable' | 'speculable'
> {
  /** Set if its tasks do what cannot be undone, so that they must not run again on other rows. */
  readonly irrevocable?: boolean | undefined;
  /** The stages whose output it needs. */
  parents(cache: CacheView): readonly number[];
  readonly holders: (task: number) => readonly string[];
  describe(task: number, locate: MapLocations): Work;
  outline(): Outline;
  ran?(task: number, executor: string): void;
}

/** A submitted stage: what its tasks are told, and what they gave. */
export class StageRun {
  readonly id: number;
  readonly work: StageWork;
  /** Absent once it is retained. */
  client: Client | undefined;
  hasAccumulated = false;

  readonly #launches: number[] = [];
  readonly #maxResultBytes: number;
  readonly #finished = new Map<number, FinishedTask>();
  /** The tasks that have ever succeeded, even if that was rolled back. */
  readonly #counted = new Set<number>();
  /** Attempts that the scheduler has not yet accepted. */
  readonly #pending = new Map<number, { pieces: Uint8Array[]; outcome?: TaskOutcome }>();
  #heldBytes = 0;
  #error: Error | undefined;
  #wake = Promise.withResolvers<undefined>();

  constructor(id: number, client: Client | undefined, work: StageWork, settings: Settings) {
    this.id = id;
    this.client = client;
    this.work = work;
    this.#maxResultBytes = settings.get('spark.driver.maxResultSize') || Infinity;
  }

  /** What ended it early, if anything has. */
  get error(): Error | undefined {
    return this.#error;
  }

  get taskCount(): number {
    return this.work.replicas.length;
  }

  spec(admitted: number): StageSpec {
    const { replicas, holders, writesShuffle, repeatable, speculable } = this.work;
    const [parents, lineage] = [this.work.parents('as it stands'), this.work.parents('as if empty')];
    return {
      ...{ id: this.id, query: this.client?.query, pool: this.client?.pool, parents, lineage },
      ...{ replicas, holders, writesShuffle, repeatable, speculable, admitted },
    };
  }

  /** Gives how many attempts at the task came before this one. */
  countLaunch(task: number): number {
    const earlier = this.#launches[task] ?? 0;
    this.#launches[task] = earlier + 1;
    return earlier;
  }

  hasFinished(task: number): boolean {
    return this.#counted.has(task);
  }

  partitionBytes(task: number): readonly number[] {
    const result = this.#finished.get(task)?.result;
    return present(result?.kind === 'shuffled' ? result.partitionBytes : undefined, 'map output');
  }

  receive(attempt: number, piece: Uint8Array): void {
    this.#attempt(attempt).pieces.push(piece);
    this.#heldBytes += piece.length;
    if (this.#heldBytes > this.#maxResultBytes) {
      throw new RingsideError(
        'RESULT_TOO_LARGE',
        `The result is larger than spark.driver.maxResultSize (${this.#maxResultBytes} bytes). Write it out, or take fewer rows.`,
      );
    }
  }

  record(attempt: number, outcome: TaskOutcome): void {
    this.#attempt(attempt).outcome = outcome;
  }

  /** Makes a recorded success the task's result. A task that runs again to remake lost output adds to no accumulator. */
  accept({ task, attempt, executor }: AttemptRef): Success {
    const isRerun = this.hasFinished(task);
    this.work.ran?.(task, executor);
    const { pieces, outcome } = this.#attempt(attempt);
    const success = present(outcome?.kind === 'succeeded' ? outcome : undefined, 'successful attempt');
    this.hasAccumulated ||= success.updates.length > 0;
    this.#pending.delete(attempt);
    this.#finished.set(task, { result: success.result, pieces });
    this.#counted.add(task);
    this.#notify();
    return isRerun ? { ...success, updates: [] } : success;
  }

  /** Forgets an attempt, unless it was accepted. */
  discard(attempt: number): void {
    this.#free(this.#pending.get(attempt)?.pieces ?? []);
    this.#pending.delete(attempt);
  }

  rollBack(): void {
    for (const { pieces } of this.#finished.values()) this.#free(pieces);
    this.#finished.clear();
  }

  fail(error: Error): void {
    this.#error ??= error;
    this.#notify();
  }

  /** Waits until the first `count` tasks have succeeded. Their results are then all of one run of what they read. */
  async firstResults(count: number): Promise<FinishedTask[]> {
    const tasks = Array.from({ length: Math.min(count, this.taskCount) }, (_unused, task) => task);
    for (;;) {
      if (this.#error) throw this.#error;
      const isThere = this.#finished.size >= tasks.length && tasks.every((task) => this.#finished.has(task));
      if (isThere) return tasks.map((task) => present(this.#finished.get(task), 'finished task'));
      await this.#wake.promise;
    }
  }

  /** Waits for a task's success, and lets go of its rows, which then no longer count towards the limit on a result. */
  async take(task: number, onTaken: () => void): Promise<FinishedTask> {
    for (;;) {
      if (this.#error) throw this.#error;
      const finished = this.#finished.get(task);
      if (finished) {
        this.#free(finished.pieces);
        this.#finished.set(task, { ...finished, pieces: [] });
        onTaken();
        return finished;
      }
      await this.#wake.promise;
    }
  }

  #attempt(attempt: number) {
    const pending = this.#pending.get(attempt) ?? { pieces: [] };
    this.#pending.set(attempt, pending);
    return pending;
  }

  #free(pieces: readonly Uint8Array[]): void {
    for (const { length } of pieces) this.#heldBytes -= length;
  }

  #notify(): void {
    this.#wake.resolve(undefined);
    this.#wake = Promise.withResolvers();
  }
}

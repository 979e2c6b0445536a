/** All that goes into the scheduler, and all that comes out. */
import type { Placement } from '../protocol/control.ts';
import type { Failure } from '../protocol/failure.ts';

export type Millis = number;
export type ExecutorId = string;
export type StageId = number;
export type AttemptId = number;

export interface Policy {
  readonly localityWait: Millis;
  readonly maxTaskFailures: number;
  readonly maxFetchFailures: number;
}

export interface StageSpec {
  readonly id: StageId;
  readonly query: number;
  /** The stages whose shuffle output it reads. */
  readonly parents: readonly StageId[];
  /** For each task, the host IDs of the replicas that hold its input. */
  readonly replicas: readonly (readonly string[])[];
  /** Whether its output stays on executors for other stages to read. */
  readonly writesShuffle: boolean;
  /** Whether running a task again is sure to give the same rows. */
  readonly repeatable: boolean;
  /** How many of the tasks, from the first, may run until more are admitted. */
  readonly admitted: number;
}

export interface TaskRef {
  readonly stage: StageId;
  readonly task: number;
}

export interface AttemptRef extends TaskRef {
  readonly attempt: AttemptId;
  readonly executor: ExecutorId;
}

export type SchedulerEvent =
  | { readonly kind: 'executor-added'; readonly executor: ExecutorId; readonly node: string; readonly slots: number }
  | { readonly kind: 'executor-lost'; readonly executor: ExecutorId; readonly reason: string }
  | { readonly kind: 'placed'; readonly placement: Placement }
  | { readonly kind: 'stage-submitted'; readonly stage: StageSpec }
  | { readonly kind: 'tasks-admitted'; readonly stage: StageId; readonly count: number }
  | { readonly kind: 'query-ended'; readonly query: number }
  | { readonly kind: 'task-succeeded'; readonly attempt: AttemptId }
  | { readonly kind: 'task-failed'; readonly attempt: AttemptId; readonly failure: Failure }
  /** `source` is the attempt of a map task whose output could not be read. */
  | { readonly kind: 'fetch-failed'; readonly attempt: AttemptId; readonly source: AttemptRef; readonly reason: string }
  | { readonly kind: 'tick' };

export type SchedulerAction =
  | ({ readonly kind: 'launch' } & AttemptRef)
  | ({ readonly kind: 'kill' } & AttemptRef)
  /** The attempt's result is the task's. For a map task this can come again, after its output was lost. */
  | ({ readonly kind: 'task-done' } & AttemptRef)
  | { readonly kind: 'stage-done'; readonly stage: StageId }
  | { readonly kind: 'query-failed'; readonly query: number; readonly failure: Failure };

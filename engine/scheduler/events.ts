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
  /** Whether pools share the slots. Otherwise the oldest query comes first. */
  readonly fair?: boolean | undefined;
  readonly speculation?: SpeculationPolicy | undefined;
  readonly exclusion?: ExclusionPolicy | undefined;
}

export interface SpeculationPolicy {
  /** The share of a stage's tasks that must be done. */
  readonly quantile: number;
  /** How many times the median a task must have taken. */
  readonly multiplier: number;
  readonly minRuntime: Millis;
}

export interface ExclusionPolicy {
  readonly maxFailedTasks: number;
  readonly timeout: Millis;
}

export interface Pool {
  readonly name: string;
  readonly weight: number;
  readonly minShare: number;
  /** Whether the queries within it share its slots, or take them in order. */
  readonly fair: boolean;
}

/** Whom a stage runs for. */
export interface Client {
  readonly query: number;
  readonly pool?: Pool | undefined;
}

export interface StageSpec {
  readonly id: StageId;
  /** Absent for a retained stage, which outlives queries and runs only when a stage of one needs its output. */
  readonly query: number | undefined;
  readonly pool?: Pool | undefined;
  /** The stages whose shuffle output it reads. One behind a cached block is added when a task finds the block gone. */
  readonly parents: readonly StageId[];
  /** Those, and the ones behind cached blocks. */
  readonly lineage?: readonly StageId[] | undefined;
  /** For each task, the host IDs of the replicas that hold its input. */
  readonly replicas: readonly (readonly string[])[];
  /** The places that have a task's input cached, which win over its replicas. It is asked whenever the task is queued. */
  readonly holders?: ((task: number) => readonly string[]) | undefined;
  /** Whether its output stays on executors for other stages to read. */
  readonly writesShuffle: boolean;
  /** Whether running a task again is sure to give the same rows. */
  readonly repeatable: boolean;
  /** Whether two attempts at one task may run at once. */
  readonly speculable?: boolean | undefined;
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

export interface Launch extends AttemptRef {
  /** Which of the executor's threads runs its closures. */
  readonly slot: number;
}

export type SchedulerEvent =
  | { readonly kind: 'executor-added'; readonly executor: ExecutorId; readonly node: string; readonly slots: number }
  | { readonly kind: 'executor-lost'; readonly executor: ExecutorId; readonly reason: string }
  /** While it drains, an executor gets no task. */
  | { readonly kind: 'executor-draining'; readonly executor: ExecutorId; readonly draining: boolean }
  /** The attempt's output is now with this executor. */
  | ({ readonly kind: 'output-moved' } & AttemptRef)
  | { readonly kind: 'placed'; readonly placement: Placement }
  | { readonly kind: 'stage-submitted'; readonly stage: StageSpec }
  | { readonly kind: 'tasks-admitted'; readonly stage: StageId; readonly count: number }
  /** Something that cannot be taken back comes of the stage's tasks, so it can no longer be rolled back. */
  | { readonly kind: 'stage-spent'; readonly stage: StageId }
  | { readonly kind: 'query-ended'; readonly query: number }
  /** The query's stages become retained ones. */
  | { readonly kind: 'query-retained'; readonly query: number }
  | { readonly kind: 'stage-released'; readonly stage: StageId }
  | { readonly kind: 'task-succeeded'; readonly attempt: AttemptId }
  | { readonly kind: 'task-failed'; readonly attempt: AttemptId; readonly failure: Failure }
  /** `source` is the attempt of a map task whose output could not be read. */
  | { readonly kind: 'fetch-failed'; readonly attempt: AttemptId; readonly source: AttemptRef; readonly reason: string }
  /** The attempt asked for output of this stage, and not all of it was there. */
  | { readonly kind: 'input-missing'; readonly attempt: AttemptId; readonly stage: StageId }
  | { readonly kind: 'tick' };

export type SchedulerAction =
  | ({ readonly kind: 'launch' } & Launch)
  | ({ readonly kind: 'kill' } & AttemptRef)
  /** The attempt's result is the task's. For a map task this can come again, after its output was lost. */
  | ({ readonly kind: 'task-done' } & AttemptRef)
  | { readonly kind: 'stage-done'; readonly stage: StageId }
  /** `stage` makes lost output again, and may give other rows. So all that the `tainted` stages have done is void. */
  | { readonly kind: 'rolled-back'; readonly stage: StageId; readonly tainted: readonly StageId[] }
  | { readonly kind: 'executor-excluded'; readonly executor: ExecutorId }
  | { readonly kind: 'query-failed'; readonly query: number; readonly failure: Failure };

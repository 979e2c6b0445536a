/**
 * An application as its events have left it. `fold` changes it in place, and nothing else may. Times are in milliseconds
 * since 1970, and every map is in the order in which its entries began.
 */
import type { BlockForm } from '../protocol/storage.ts';
import { type Counts, noCounts } from './counts.ts';
import type { Budget, EventOf, Fault, Operator, Retention } from './events.ts';

export type { Operator };

/** Those that were given, with secrets hidden. */
export type ShownSettings = Readonly<Record<string, string>>;

export interface Application extends Omit<EventOf<'application-started'>, 'kind' | 'at'> {
  readonly startedAt: number;
  /** Absent while it runs, and for ever if its driver crashed. */
  endedAt?: number | undefined;
  failure?: Fault | undefined;
}

export type JobStatus = 'running' | EventOf<'job-ended'>['status'];

/** Attempts at tasks, by how they stand. */
export type Tally = Record<TaskStatus, number>;

/** The stages of one action. */
export interface JobState {
  readonly id: number;
  readonly description: string;
  readonly execution: number | undefined;
  readonly group: string | undefined;
  readonly pool: string | undefined;
  readonly settings: ShownSettings;
  readonly startedAt: number;
  endedAt: number | undefined;
  status: JobStatus;
  failure: Fault | undefined;
  /** Parents come first. A query's list grows as it runs, since each stage is planned from the sizes of those before it. */
  readonly stages: number[];
  /** Those whose output an earlier job had made. */
  readonly skippedStages: number[];
  readonly attempts: Tally;
  readonly counts: Counts;
}

/** One run of a query. Its plan is the operators of its jobs' stages, joined by `fromStage`: see `planOf`. */
export interface ExecutionState {
  readonly id: number;
  readonly description: string;
  readonly sql: string | undefined;
  /** From when it was asked for until its first stage. */
  readonly planningMs: number;
  readonly startedAt: number;
  endedAt: number | undefined;
  status: JobStatus;
  failure: Fault | undefined;
  /** More than one if it ran out of memory and started over. */
  readonly jobs: number[];
}

export type TaskStatus = 'running' | EventOf<'task-ended'>['status'];

/** Its sizes are 0 until it has succeeded. */
export interface TaskAttempt {
  /** Unique in the application. */
  readonly attempt: number;
  readonly stage: number;
  readonly task: number;
  /** 0 for the first attempt at the task. */
  readonly attemptNumber: number;
  readonly executor: string;
  readonly slot: number;
  readonly startedAt: number;
  endedAt: number | undefined;
  status: TaskStatus;
  failure: Fault | undefined;
  inputBytes: number;
  inputRows: number;
  shuffleReadBytes: number;
  shuffleWriteBytes: number;
  outputRows: number;
  spilledBytes: number;
  remoteBytes: number;
  throttledMs: number;
}

/** One that is `stopped` was not needed to its end, as under a LIMIT, or its job was cancelled. */
export type StageStatus = 'waiting' | 'running' | 'succeeded' | 'failed' | 'stopped';

export interface StageState extends Omit<EventOf<'stage-submitted'>, 'kind' | 'at' | 'stage' | 'job'> {
  readonly id: number;
  /** The last job that it ran for. */
  job: number | undefined;
  readonly submittedAt: number;
  /** When its first task was launched. */
  startedAt: number | undefined;
  endedAt: number | undefined;
  status: StageStatus;
  /** How many of its `tasks` have succeeded at least once. */
  finishedTasks: number;
  readonly attempts: Tally;
  readonly counts: Counts;
  /** What the tasks read, by the `input` of an operator. The rows are absent where they were not counted. */
  readonly inputs: Map<number, { rows: number | undefined; bytes: number }>;
  /** In the order of their launch, without the oldest `droppedAttempts`, which `spark.ui.retainedTasks` had no room for. */
  readonly taskAttempts: TaskAttempt[];
  droppedAttempts: number;
}

export interface ExecutorState {
  readonly id: string;
  readonly node: string;
  readonly cores: number;
  readonly addedAt: number;
  removedAt: number | undefined;
  status: 'active' | 'released' | 'lost';
  reason: string | undefined;
  readonly attempts: Tally;
  readonly counts: Counts;
}

/** It holds until the next one. */
export interface LoadSample {
  readonly at: number;
  readonly executors: number;
  readonly slots: number;
  readonly running: number;
  /** Tasks that wait for a slot. */
  readonly backlog: number;
}

/** Sums over time, up to the last `LoadSample`. */
export interface Usage {
  /** Milliseconds of every slot that there was, and of those that ran a task. */
  slotMs: number;
  busySlotMs: number;
  /** Milliseconds of every executor that there was, and of those while no task ran or waited. */
  executorMs: number;
  unwantedMs: number;
  /** For how long any task ran or waited. */
  workingMs: number;
  /** For how long the job had all the executors that it may have, all their slots were busy, and tasks waited. */
  saturatedMs: number;
  peakExecutors: number;
}

export interface BlockState {
  readonly partition: number;
  readonly executor: string;
  readonly form: BlockForm;
  readonly bytes: number;
}

/** A cached RDD or query. */
export interface DatasetState {
  readonly id: number;
  name: string;
  level: string;
  /** The copies that executors hold now. */
  readonly blocks: Map<string, BlockState>;
  memoryBytes: number;
  diskBytes: number;
  peakBytes: number;
  /** How many times a stage had it among its operators, that which filled it included. */
  uses: number;
  unpersistedAt: number | undefined;
}

/** A Cassandra node. One that only the operator has named has no address yet. */
export interface ReplicaState {
  readonly hostId: string;
  address: string | undefined;
  /** Its Kubernetes node. Unknown outside a cluster. */
  node: string | undefined;
  /** Read from it by executors on its own node, and by others. */
  localBytes: number;
  remoteBytes: number;
  writtenBytes: number;
  throttledMs: number;
  /** Its `remoteBytes`, by the node of the executor that read them. */
  readonly remoteReaders: Map<string, number>;
}

export interface ApplicationState {
  /** Goes up with every event. */
  revision: number;
  /** The time of the latest event. */
  updatedAt: number;
  readonly application: Application;
  readonly jobs: Map<number, JobState>;
  readonly executions: Map<number, ExecutionState>;
  readonly stages: Map<number, StageState>;
  readonly executors: Map<string, ExecutorState>;
  readonly datasets: Map<number, DatasetState>;
  readonly replicas: Map<string, ReplicaState>;
  /** The job's share of what may be asked of each Cassandra node, if the operator gave one. */
  budget: Budget | undefined;
  /** By attempt. */
  readonly runningTasks: Map<number, TaskAttempt>;
  /** At most about 2,000 samples, the older ones thinned out. */
  readonly load: LoadSample[];
  readonly usage: Usage;
  /** Over the whole application, whatever has been dropped. */
  readonly totals: { readonly jobs: Record<JobStatus, number>; readonly attempts: Tally; readonly counts: Counts };
  /** How many task attempts the stages hold. */
  keptAttempts: number;
  /** How many of each thing were dropped to stay within the `retention`. */
  readonly dropped: Record<keyof Retention, number>;
}

export function noAttempts(): Tally {
  return { running: 0, succeeded: 0, failed: 0, killed: 0, deferred: 0 };
}

export function initialState({ kind, at, ...application }: EventOf<'application-started'>): ApplicationState {
  return {
    revision: 0,
    updatedAt: at,
    application: { ...application, startedAt: at },
    jobs: new Map(),
    executions: new Map(),
    stages: new Map(),
    executors: new Map(),
    datasets: new Map(),
    replicas: new Map(),
    budget: undefined,
    runningTasks: new Map(),
    load: [{ at, executors: 0, slots: 0, running: 0, backlog: 0 }],
    usage: { slotMs: 0, busySlotMs: 0, executorMs: 0, unwantedMs: 0, workingMs: 0, saturatedMs: 0, peakExecutors: 0 },
    totals: {
      jobs: { running: 0, succeeded: 0, failed: 0, cancelled: 0 },
      attempts: noAttempts(),
      counts: noCounts(),
    },
    keptAttempts: 0,
    dropped: { jobs: 0, stages: 0, tasks: 0, executions: 0, deadExecutors: 0 },
  };
}

/** Those that have not been dropped. */
export function stagesWith({ stages }: ApplicationState, ids: readonly number[]): StageState[] {
  return ids.flatMap((id) => stages.get(id) ?? []);
}

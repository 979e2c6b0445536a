/** What a driver and its executors say to each other, and executors among themselves. Executors dial the driver. */
import type { Settings } from '../config/settings.ts';
import type { Failure } from './failure.ts';
import type { AdoptingService, Holder, StorageService, Update } from './storage.ts';
import type { TaskMetrics } from './metrics.ts';
import type { Traffic } from './traffic.ts';
import type { Address } from './transport.ts';
import type { Warning } from './warnings.ts';

/** One attempt's shuffle output: a data file and its index. */
export interface MapOutput {
  readonly stage: number;
  readonly task: number;
  readonly attempt: number;
}

/** Partitions `from` up to `to` of a map output. */
export interface BlockRange extends MapOutput {
  readonly from: number;
  readonly to: number;
}

export interface LocatedBlocks extends BlockRange, Holder {}

/** A task's share of one of its stage's inputs. */
export type TaskInput = { readonly input: number } & (
  | { readonly kind: 'splits'; readonly parts: readonly unknown[] }
  | { readonly kind: 'blocks'; readonly blocks: readonly LocatedBlocks[] }
  | { readonly kind: 'gate'; readonly partition?: number | undefined }
);

export interface QueryWork {
  readonly kind: 'query';
  /** The stage's plan and the query's settings, serialized once for all of its tasks. */
  readonly code: Uint8Array;
  readonly inputs: readonly TaskInput[];
}

/** A task of an RDD asks for its inputs when it needs them, since what is cached decides which it does. */
export interface RecordWork {
  readonly kind: 'records';
  readonly code: Uint8Array;
  readonly partition: number;
}

export interface TaskDescription extends MapOutput {
  readonly work: QueryWork | RecordWork;
  /** Which of the executor's threads runs its closures. */
  readonly slot: number;
  /** How many attempts at the task were started before this one. */
  readonly attemptNumber: number;
  readonly localReplicas: readonly string[];
}

export type TaskResult =
  | { readonly kind: 'shuffled'; readonly rows: number; readonly partitionBytes: readonly number[] }
  | { readonly kind: 'collected' }
  | { readonly kind: 'written'; readonly staged: readonly string[] };

/** What a task read from one of its stage's inputs. The rows are absent if they were not counted. */
export interface InputSize {
  readonly input: number;
  readonly rows?: number | undefined;
  readonly bytes: number;
}

export type TaskOutcome =
  | {
      readonly kind: 'succeeded';
      readonly result: TaskResult;
      readonly metrics: TaskMetrics;
      readonly updates: readonly Update[];
      readonly warnings?: readonly Warning[];
      readonly inputs?: InputSize[];
      readonly traffic?: Traffic[];
    }
  | { readonly kind: 'failed'; readonly failure: Failure }
  | { readonly kind: 'fetch-failed'; readonly source: LocatedBlocks; readonly reason: string }
  /** It needs the output of a stage that must run first. */
  | { readonly kind: 'input-missing'; readonly stage: number };

/** What an executor answers. */
export interface ExecutorService extends AdoptingService {
  run(task: TaskDescription): Promise<TaskOutcome>;
  kill(given: { attempt: number }): void;
  /** Deletes all that it holds for these stages, and for these datasets and broadcast variables. */
  forget(given: { stages?: readonly number[]; datasets?: readonly number[] }): Promise<void>;
  /** Copies a map task's output from the executor that has it. */
  adoptOutput(given: { source: LocatedBlocks; partitionBytes: readonly number[] }): Promise<void>;
}

export interface Registration {
  readonly id: string;
  readonly node: string;
  readonly cores: number;
  readonly address?: Address | undefined;
}

export interface Timeouts {
  readonly heartbeatMs: number;
  readonly silenceMs: number;
}

export function timeoutsOf(settings: Settings): Timeouts {
  return {
    heartbeatMs: settings.get('spark.executor.heartbeatInterval'),
    silenceMs: settings.get('spark.network.timeout'),
  };
}

/** Part of a result: a query's rows as an Arrow IPC stream, or the next bytes of a run of frames. */
export interface ResultPiece {
  readonly attempt: number;
  readonly bytes: Uint8Array;
}

/** A stage whose output is not all there. */
export interface Missing {
  readonly missing: number;
}

/** What a driver answers a task. */
export interface DriverService extends StorageService {
  deliver(given: ResultPiece): void;
  /** One partition's blocks, in the order of the map tasks. */
  locateOutputs(given: { stage: number; partition: number }): LocatedBlocks[] | Missing;
  /** What computes one partition of a query that the driver keeps. */
  describeQuery(given: { dataset: number; partition: number }): QueryWork | Missing;
  /** One part of some bytes that the driver holds. */
  readData(given: { dataset: number; partition: number; part: number }): { bytes: Uint8Array; parts: number };
  isLive(given: { executor: string }): boolean;
}

/** What a driver answers an executor that has just dialled it. It lets one go by closing the connection. */
export interface RegistrationService {
  /** The settings that hold for as long as the driver runs. */
  settings(given: null): Record<string, string>;
  /** False for an executor that is no longer wanted. Tasks may arrive before the answer does. */
  register(given: Registration): boolean;
  /** Says that it has been told to stop. The driver moves its work to others, and then lets it go. */
  retire(given: { id: string }): void;
}

/** What an executor answers another. */
export interface BlockService {
  /** At most `most` bytes of the range from `offset`, and how many it has in all. */
  fetch(given: BlockRange & { offset: number; most: number }): Promise<{ bytes: Uint8Array; total: number }>;
}

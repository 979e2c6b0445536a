/** What a driver and its executors say to each other, and executors among themselves. Executors dial the driver. */
import type { Failure } from './failure.ts';
import type { TaskMetrics } from './metrics.ts';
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

export interface LocatedBlocks extends BlockRange {
  readonly executor: string;
  /** Absent for the executor inside a driver, which has no peers. */
  readonly address?: Address | undefined;
}

/** A task's share of one of its stage's inputs. */
export type TaskInput = { readonly input: number } & (
  | { readonly kind: 'splits'; readonly parts: readonly unknown[] }
  | { readonly kind: 'blocks'; readonly blocks: readonly LocatedBlocks[] }
  | { readonly kind: 'gate'; readonly partition?: number | undefined }
);

export interface TaskDescription extends MapOutput {
  /** The stage's plan and the query's settings, serialized once for all of its tasks. */
  readonly code: Uint8Array;
  readonly inputs: readonly TaskInput[];
  readonly localReplicas: readonly string[];
}

export type TaskResult =
  | { readonly kind: 'shuffled'; readonly rows: number; readonly partitionBytes: readonly number[] }
  | { readonly kind: 'collected' }
  | { readonly kind: 'written'; readonly staged: readonly string[] };

export type TaskOutcome =
  | {
      readonly kind: 'succeeded';
      readonly result: TaskResult;
      readonly metrics: TaskMetrics;
      readonly warnings?: readonly Warning[];
    }
  | { readonly kind: 'failed'; readonly failure: Failure }
  | { readonly kind: 'fetch-failed'; readonly source: LocatedBlocks; readonly reason: string };

/** What an executor answers. */
export interface ExecutorService {
  run(task: TaskDescription): Promise<TaskOutcome>;
  kill(given: { attempt: number }): void;
  /** Deletes all that it holds for these stages. */
  forget(given: { stages: readonly number[] }): Promise<void>;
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

/** Rows of a result, as an Arrow IPC stream. */
export interface ResultPiece {
  readonly attempt: number;
  readonly bytes: Uint8Array;
}

/** What a driver answers an executor. It lets one go by closing the connection. */
export interface DriverService {
  /** Gives nothing to an executor that is no longer wanted. Tasks may arrive before the answer does. */
  register(given: Registration): Timeouts | null;
  deliver(given: ResultPiece): void;
}

/** What an executor answers another. */
export interface BlockService {
  /** The next bytes of the range from `offset`, and how many it has in all. */
  fetch(given: BlockRange & { offset: number }): Promise<{ bytes: Uint8Array; total: number }>;
}

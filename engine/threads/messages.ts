/** What an executor's main thread and a task's thread say to each other. All I/O but that of local files is the main thread's. */
import type { MessagePort } from 'node:worker_threads';

import type { Failure } from '../protocol/failure.ts';
import type { TaskMetrics } from '../protocol/metrics.ts';
import type { Block, Update } from '../protocol/storage.ts';
import type { FileVersion } from '../stores/store.ts';

/** What a function can learn of the task that runs it. */
export interface TaskIdentity {
  readonly stageId: number;
  readonly partitionId: number;
  /** From 0, and one more for each retry. */
  readonly attemptNumber: number;
  /** Unique among the attempts of all tasks of a driver. */
  readonly taskAttemptId: number;
  readonly executorId: string;
}

export interface Run {
  readonly code: Uint8Array;
  readonly partition: number;
  readonly identity: TaskIdentity;
}

export interface RunResult {
  /** It comes with the result, which for most tasks saves half of the messages between the threads. */
  readonly lastFrame: Uint8Array | undefined;
  readonly metrics: TaskMetrics;
  readonly updates: readonly Update[];
}

export type StreamSource =
  | { readonly kind: 'shuffle'; readonly stage: number; readonly partition: number }
  | { readonly kind: 'data' | 'query'; readonly dataset: number; readonly partition: number }
  | { readonly kind: 'broadcast'; readonly dataset: number }
  /** A compressed file comes expanded. */
  | { readonly kind: 'file'; readonly file: FileVersion; readonly start: number }
  /** The rows to which a query applies a function. */
  | { readonly kind: 'arguments' };

/** Some pieces of a stream end to end, in a buffer that can be handed to another thread. */
export interface Bundle {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly lengths: readonly number[];
}

export type NewContent =
  | { readonly form: 'objects'; readonly key: number; readonly bytes: number }
  | { readonly form: 'bytes'; readonly frames: readonly Uint8Array[] }
  | { readonly form: 'disk'; readonly path: string };

/** A file that no reader sees until the driver publishes it. */
export interface StagedFile {
  readonly url: string;
  readonly folder: string;
  readonly stagingId: string;
}

/** What the main thread answers, for one run. */
export interface RunHost {
  open(source: StreamSource): Promise<number>;
  next(stream: number): Promise<Bundle | undefined>;
  close(stream: number): Promise<void>;
  /** With a dataset, the memory is for one of its blocks. */
  acquire(given: { bytes: number; dataset: number | undefined }): Promise<boolean>;
  release(given: { bytes: number; dataset: number | undefined }): void;
  /** The key of objects in this very thread, or else a stream of frames. */
  findBlock(block: Block): Promise<{ key: number } | { stream: number } | undefined>;
  keepBlock(given: { block: Block; content: NewContent; reserved: number; updates: readonly Update[] }): Promise<void>;
  /** Whatever is written there goes when the task ends, unless it becomes a block. */
  newPath(kind: string): string;
  deliver(frame: Uint8Array): Promise<void>;
  /** Where to write the data file of the task's shuffle output. */
  beginShuffle(given: null): Promise<string>;
  endShuffle(given: { rows: number; partitionBytes: readonly number[] }): Promise<void>;
  /** Where to write the file. `endFile` gives the ticket by which it is published. */
  beginFile(file: StagedFile): Promise<string>;
  endFile(given: null): Promise<string>;
  /** The file of Arrow batches that a query reads next. */
  offerBatches(path: string): void;
}

export type Reply = { readonly kind: 'reply'; readonly id: number } & (
  { readonly value: unknown } | { readonly failure: Failure }
);

export type ToThread =
  | Reply
  | { readonly kind: 'run'; readonly id: number; readonly run: Run }
  | { readonly kind: 'kill'; readonly id: number }
  | { readonly kind: 'save'; readonly id: number; readonly key: number; readonly path: string }
  | { readonly kind: 'drop'; readonly key: number }
  | { readonly kind: 'forget'; readonly datasets: readonly number[] };

export type FromThread =
  | Reply
  | {
      readonly kind: 'call';
      readonly id: number;
      readonly run: number;
      readonly method: keyof RunHost;
      readonly value: unknown;
    };

export interface ThreadData {
  readonly port: MessagePort;
  /** Counts the messages to the thread, which can wait on it without returning to its event loop. */
  readonly bell: Int32Array;
  readonly processBytes: number;
}

export function bundled(pieces: readonly Uint8Array[]): Bundle {
  const lengths = pieces.map(({ length }) => length);
  const bytes = Buffer.allocUnsafeSlow(lengths.reduce((total, length) => total + length, 0));
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return { bytes, lengths };
}

export function unbundled({ bytes, lengths }: Bundle): Buffer[] {
  let end = bytes.byteOffset;
  return lengths.map((length) => Buffer.from(bytes.buffer, (end += length) - length, length));
}

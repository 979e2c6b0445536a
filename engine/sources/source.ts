import type { RecordBatch } from 'apache-arrow';

import type { Settings } from '../config/settings.ts';
import type { FileTarget, KernelInput } from '../kernel/files.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { DataType, Field } from '../plan/types.ts';
import type { TaskMetrics } from '../protocol/metrics.ts';
import type { PermitService } from '../protocol/permits.ts';
import type { Value } from '../values/value.ts';

/** Options of a read or a write, with their keys in lower case. */
export type Options = Readonly<Record<string, string>>;

export type SaveMode = 'append' | 'overwrite' | 'ignore' | 'errorifexists';

/**
 * A kind of table, such as Cassandra or Parquet. Each process makes its own instance: the driver's plans reads and
 * writes, and each executor's carries them out. `Scan`, `Part` and `Write` travel between the two, so they are plain data.
 */
export interface Source<Scan = unknown, Part = unknown, Write = unknown> {
  /** On the driver: finds a table and its schema. */
  open(request: OpenRequest, settings: Settings): Promise<Table<Scan, Part>>;
  /** On the driver: checks a write and prepares for it. Gives nothing when the mode says to leave the table alone. */
  planWrite(request: WriteRequest, settings: Settings): Promise<WriteJob<Write> | undefined>;
  /** On an executor: the rows of some splits of a scan. */
  read(scan: Scan, parts: readonly Part[], task: TaskContext): ScanInput;
  /** On an executor: stores one task's rows. Gives the names of what it staged for the commit, if anything. */
  write(write: Write, rows: TaskRows, task: TaskContext): Promise<string[]>;
  /** For a source that is also a catalog: the options that open `catalog.name...`. Throws if the name has the wrong form. */
  optionsForName?(name: readonly string[]): Options;
  /** Lets go of connections. The source may be used again afterwards. */
  close(): Promise<void>;
}

/** What a process lends its sources. */
export interface SourceHost {
  kernel(): Promise<Kernel>;
  /** The process's own folder on its local disk, which goes when the process does. */
  readonly dir: string;
  /** The driver's leave to send requests to a Cassandra node. */
  readonly permits: PermitService;
}

export interface OpenRequest {
  readonly options: Options;
  readonly paths: readonly string[];
  /** The schema that the user gave, if any. */
  readonly schema?: readonly Field[] | undefined;
}

export interface Table<Scan = unknown, Part = unknown> {
  /** For plans and messages; it holds no secret. */
  readonly name: string;
  readonly fields: readonly Field[];
  /** What ANALYZE TABLE found, while it still holds. */
  readonly statistics?: TableStatistics | undefined;
  /** What can be learnt of its size without reading its rows. Without this, the size that `planScan` gives is used. */
  measure?(): Promise<TableStatistics>;
  planScan(request: ScanRequest, settings: Settings): Promise<ScanPlan<Scan, Part>>;
}

export interface ColumnStatistics {
  readonly distinct?: number | undefined;
  readonly nulls?: number | undefined;
  readonly min?: Value | undefined;
  readonly max?: Value | undefined;
}

export interface TableStatistics {
  readonly rows?: number | undefined;
  readonly bytes?: number | undefined;
  /** By the name of the field. */
  readonly columns?: ReadonlyMap<string, ColumnStatistics> | undefined;
}

export interface ScanRequest {
  /** The columns to read, in order. None when only the number of rows matters. */
  readonly fields: readonly Field[];
  /** How many tasks can run at once. */
  readonly parallelism: number;
}

export interface ScanPlan<Scan = unknown, Part = unknown> {
  readonly scan: Scan;
  /** Together they hold each row once. */
  readonly splits: readonly Split<Part>[];
  /** The table's size, where it is known for certain. A guess must be left out: small tables are read by one task. */
  readonly bytes?: number | undefined;
  /** The size as far as it can be guessed, which decides only which side of a join is measured first. */
  readonly estimatedBytes?: number | undefined;
}

export interface Split<Part = unknown> {
  readonly part: Part;
  /** Host IDs of the Cassandra nodes that hold all of this split. Empty when it costs the same from anywhere. */
  readonly replicas: readonly string[];
}

/** Rows for the kernel: batches with the types of `arrowType`, or something that it reads itself. */
export type ScanInput =
  { readonly kind: 'batches'; readonly batches: AsyncIterable<RecordBatch> } | KernelInput | PartedInput;

export interface InputPart {
  readonly rows: ScanInput;
  /** The types of the columns of `rows`. */
  readonly types: readonly DataType[];
  /** For each column of the whole input: its place in `rows`, or its value. */
  readonly columns: readonly (number | { readonly value: Value; readonly type: DataType })[];
}

/** Several inputs end to end, each with columns that hold one value, as the files of partitions are. */
export interface PartedInput {
  readonly kind: 'parts';
  readonly parts: AsyncIterable<InputPart>;
  /** Called when the task has ended, until which the kernel may read the parts' files. */
  close(): void;
}

export interface WriteRequest {
  readonly options: Options;
  readonly path?: string | undefined;
  readonly mode: SaveMode;
  /** The columns of the rows to write. */
  readonly fields: readonly Field[];
  /** The tables that the query reads. */
  readonly inputs: readonly Table[];
}

export interface WriteJob<Write = unknown> {
  readonly write: Write;
  /** The columns that `write` takes: those of the request, in its order, with the types to cast them to. */
  readonly fields: readonly Field[];
  /** Called once, after the query has passed every check and before its first task. What destroys rows belongs here. */
  begin?(): Promise<void>;
  /** Called once, with what the one successful attempt of each task staged. */
  commit(staged: readonly string[]): Promise<void>;
  /** Called instead of `commit` when the query fails. */
  abort(): Promise<void>;
}

/** One task's result. Take it once, in one of the forms. */
export interface TaskRows {
  /** The columns go by position: their names are not those of the write. */
  batches(): AsyncIterable<RecordBatch>;
  /** Has the kernel write a file, and gives the number of rows in it. */
  toFile(file: FileTarget): Promise<number>;
}

export interface TaskContext {
  /** Unique among the attempts of all tasks of a driver. */
  readonly attemptId: number;
  readonly partition: number;
  readonly settings: Settings;
  /** Host IDs of the Cassandra nodes on the same machine as this executor. */
  readonly localReplicas: readonly string[];
  readonly signal: AbortSignal;
  /** Counters for the source to add to. */
  readonly metrics: TaskMetrics;
}

import type { RecordBatch } from 'apache-arrow';

import type { Settings } from '../config/settings.ts';
import type { FileTarget, KernelInput } from '../kernel/files.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { Expr } from '../plan/expressions.ts';
import type { DataType, Field } from '../plan/types.ts';
import type { BlockId } from '../protocol/storage.ts';
import type { TaskMetrics } from '../protocol/metrics.ts';
import type { PermitService } from '../protocol/permits.ts';
import type { TrafficBook } from '../protocol/traffic.ts';
import type { Warnings } from '../protocol/warnings.ts';
import type { Value } from '../values/value.ts';
import type { Filter } from './filters.ts';
import type { FileLayout } from './layout.ts';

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
  /** On an executor, for a scan that `LookUp.plan` gave: the rows that have these keys, which are distinct and sorted. */
  lookUp?(scan: Scan, keys: AsyncIterable<RecordBatch>, task: TaskContext): ScanInput;
  /** On an executor: stores one task's rows. Gives the names of what it staged for the commit, if anything. */
  write(write: Write, rows: GroupableRows, task: TaskContext): Promise<string[]>;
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
  /** On the driver: what the user is told when the operation ends. A task has its own. */
  readonly warnings: Warnings;
}

export interface OpenRequest {
  readonly options: Options;
  readonly paths: readonly string[];
  /** The schema that the user gave, if any. */
  readonly schema?: readonly Field[] | undefined;
  /** For a table of the catalog, which has no rows if its folder is missing. */
  readonly layout?: FileLayout | undefined;
}

export interface Table<Scan = unknown, Part = unknown> {
  /** For plans and messages; it holds no secret. */
  readonly name: string;
  readonly fields: readonly Field[];
  /** For a table that is made from a few values: equal for two that have the same rows. */
  readonly identity?: string | undefined;
  /** Set if reading it runs users' functions or fills a cache, so that its splits stay apart even on one executor. */
  readonly keepsSplits?: boolean | undefined;
  /** What ANALYZE TABLE found, while it still holds. */
  readonly statistics?: TableStatistics | undefined;
  /** What can be learnt of its size without reading its rows. Without this, the size that `planScan` gives is used. */
  measure?(): Promise<TableStatistics>;
  /** For a table of files. */
  readonly layout?: FileLayout | undefined;
  /** Set if rows that are equal in some columns are stored together. A scan that keeps to that gives its `layout`. */
  readonly partitioning?: Partitioning | undefined;
  /** Columns by which a scan can skip much, such as those of folders. A join's other side gives `in` filters on them. */
  readonly prunesBy?: readonly string[] | undefined;
  /** Those of the filters that a scan would apply exactly. The engine tests all others itself. */
  handles?(filters: readonly Filter[], settings: Settings): readonly Filter[];
  /** How rows can be fetched by key, if a join gives values for these columns and the filters hold besides. */
  lookUpBy?(columns: readonly string[], filters: readonly Filter[], settings: Settings): LookUp<Scan, Part> | undefined;
  /** A further field, which scans may then be asked for: what the table knows of each stored value of a column. */
  cellField?(property: CellProperty, column: string): Field;
  planScan(request: ScanRequest, settings: Settings): Promise<ScanPlan<Scan, Part>>;
}

/** A further field that a table of files may be asked for: the URL of each row's file. */
export const FILE_FIELD: Field = { name: 'input_file_name()', type: { kind: 'string' }, nullable: true };

export type CellProperty = 'ttl' | 'writetime';

/** Spark's `pmod(hash(columns), count)`, by which it numbers buckets. The planner can shuffle other rows to match it. */
export const BUCKET_HASH = 'spark-bucket';

export interface Partitioning {
  /** `BUCKET_HASH`, or any name that two tables share only if equal keys hash alike in both. */
  readonly hash: string;
  readonly columns: readonly string[];
}

/** How hashes are assigned to partitions. Two scans are joined in place if their hashes and their layouts are equal. */
export interface Layout {
  readonly count: number;
  /** Plain data, for a source in which the count does not say it all. */
  readonly bounds?: unknown;
}

export interface LookUp<Scan = unknown, Part = unknown> {
  /** The columns of a key, in order: some or all of those that were offered. */
  readonly columns: readonly string[];
  /** Whether the user asked for look-ups, however many keys there are. */
  readonly forced: boolean;
  /** The filters that look-ups apply exactly. */
  readonly handled: readonly Filter[];
  /** Gives nothing if a scan would be cheaper than so many look-ups. */
  plan(request: ScanRequest, keyCount: number): Promise<LookUpPlan<Scan, Part> | undefined>;
}

export interface LookUpPlan<Scan = unknown, Part = unknown> extends ScanPlan<Scan, Part> {
  /** The index of the split to which a key belongs, as an INT. It is never NULL. */
  splitOf(key: readonly Expr[]): Expr;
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
  /**
   * About what part of the table's bytes are in `fields`: a source that reads by column may make its splits that much larger.
   * Absent if the query can tell which rows share a split, which must then not depend on the columns.
   */
  readonly columnShare?: number | undefined;
  /** Set for EXPLAIN, which must run no job. */
  readonly dry?: boolean | undefined;
  /** How many tasks can run at once. */
  readonly parallelism: number;
  /** Only rows that pass all of these are wanted. They may be on any column, and but for `Table.handles` are only hints. */
  readonly filters?: readonly Filter[] | undefined;
  /** The other conditions that wanted rows pass, as hints. A column in them has the name of its field. */
  readonly conditions?: readonly Expr[] | undefined;
  /** No task needs more rows than this. Given only if the source handles every filter. */
  readonly limit?: number | undefined;
  /** The layout of a table with the same hash, to which this one is being joined. Follow it if possible. */
  readonly layout?: Layout | undefined;
}

/** What the advisor may say of a scan. */
export interface ScanNotes {
  /** Conditions that the table was not given, each with why not, and with what would let it be. */
  readonly unpushed?: { filter: string; reason: string; change: string }[] | undefined;
}

export interface ScanPlan<Scan = unknown, Part = unknown> {
  readonly scan: Scan;
  /** Together they hold each row once. */
  readonly splits: readonly Split<Part>[];
  /** The table's size, where it is known for certain. A guess must be left out: small tables are read by one task. */
  readonly bytes?: number | undefined;
  /** The size as far as it can be guessed, which decides only which side of a join is measured first. */
  readonly estimatedBytes?: number | undefined;
  /** What the source made of the request, for EXPLAIN: `{ PushedFilters: '[day = 3]' }`, say. It holds no secret. */
  readonly pushed?: Readonly<Record<string, string>> | undefined;
  readonly notes?: ScanNotes | undefined;
  /** Set if every split has a `partition` under the table's `partitioning`. It is used only where it saves an exchange. */
  readonly layout?: Layout | undefined;
}

export interface Split<Part = unknown> {
  readonly part: Part;
  /** Host IDs of the Cassandra nodes that hold all of this split. Empty when it costs the same from anywhere. */
  readonly replicas: readonly string[];
  /** Set if the split is a partition of an RDD or of a cached query. */
  readonly partitionOf?: BlockId | undefined;
  /** With a `layout`: the partition that holds all its rows, such as its bucket. Any number of splits may share one. */
  readonly partition?: number | undefined;
  /** Names what it leaves in an executor's cache, so that a later task with the same key can prefer that executor. */
  readonly cacheKey?: string | undefined;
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
  /** The size of its files, if it has any. */
  readonly bytes?: number | undefined;
}

/** Several inputs end to end, each with columns that hold one value, as the files of partitions are. */
export interface PartedInput {
  readonly kind: 'parts';
  readonly parts: AsyncIterable<InputPart>;
  /** Called when the task has ended, until which the kernel may read the parts' files. */
  close(): void;
}

export interface WriteRequest extends FileWriting {
  readonly options: Options;
  readonly path?: string | undefined;
  readonly mode: SaveMode;
  /** The columns of the rows to write. */
  readonly fields: readonly Field[];
  /** The tables that the query reads. */
  readonly inputs: readonly Table[];
}

/** What only a write to files can be asked. */
export interface FileWriting {
  readonly layout?: FileLayout | undefined;
  /** By partition column: the values of the only partitions that an overwrite may replace. */
  readonly within?: ReadonlyMap<string, Value> | undefined;
  /** The size at which a task starts another file. */
  readonly fileBytes?: number | undefined;
  /** For whoever must know the write again by the names of its files. */
  readonly id?: string | undefined;
}

export interface WriteJob<Write = unknown> {
  readonly write: Write;
  /** The columns that `write` takes: those of the request, in its order, with the types to cast them to. */
  readonly fields: readonly Field[];
  /** False if two attempts at one task must not run side by side. */
  readonly speculable?: boolean;
  /** For a write that a second run of the program would apply twice: what it does, as in "add to counters of iot.hits". */
  readonly append?: string | undefined;
  /** The names of fields whose values no two rows may share. The query is run once beforehand to see to that. */
  readonly uniqueKey?: readonly string[] | undefined;
  /** For a write that cannot be undone: a sentence on what it has left behind, added to the error that ended it. */
  aftermath?(): string | undefined;
  /** Set for a write to files. With buckets, the rows get one more column: the number of each one's. */
  readonly layout?: FileLayout | undefined;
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

/** Columns by their places. */
export interface Grouping {
  readonly keys: readonly number[];
  readonly sortBy: readonly number[];
  /** Those that the rows of a group have. */
  readonly columns: readonly number[];
}

export interface RowGroup {
  readonly key: readonly Value[];
  readonly count: number;
  slice(start: number, end: number): TaskRows;
}

export interface GroupableRows extends TaskRows {
  /**
   * A group for each key that occurs, which lasts until the next is asked for. With no keys there is one, which may be empty.
   * The rows wait in `dir`.
   */
  grouped(grouping: Grouping, dir: string): AsyncIterable<RowGroup>;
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
  /** The same by Cassandra node. */
  readonly traffic: TrafficBook;
  /** They reach the user if the attempt succeeds. */
  readonly warnings: Warnings;
  /** The task's own folder, which is removed afterwards. It does not exist until something is put in it. */
  readonly scratchDir: string;
}

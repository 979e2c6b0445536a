/**
 * What a format of files is. It knows what is inside a file and nothing of where files are: listing, stores, partitions,
 * buckets, packing files into tasks and committing a write belong to `folderSource`, which makes a `Source` of it.
 */
import type { Settings } from '../../config/settings.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { Field } from '../../plan/types.ts';
import type { Warnings } from '../../protocol/warnings.ts';
import type { ByteRange, StoredFile } from '../../stores/store.ts';
import type { Options, ScanInput, ScanRequest, TableStatistics, TaskContext, TaskRows } from '../source.ts';

/** `Scan`, `Detail` and `Write` travel from the driver to executors, so they are plain data. */
export interface FileFormat<Scan = unknown, Detail = unknown, Write = unknown> {
  readonly name: string;
  /** On the driver: checks the options and finds the schema. */
  open(request: FormatRequest, context: FormatContext): Promise<FileTable<Scan, Detail>>;
  /**
   * On an executor: the rows of some pieces, in order, with the columns that the scan was asked for. A task calls it once for
   * each run of pieces that have the same partition values. Each input is taken before the next is asked for, and each costs the
   * kernel a query or a table, so thousands of small files should come as few inputs.
   */
  read(scan: Scan, pieces: readonly Piece<Detail>[], context: TaskFormatContext): FormatInputs;
  /** In the place of `read`, for a format in which each call is costly: all of a task's runs at once. */
  readRuns?(
    scan: Scan,
    runs: readonly (readonly Piece<Detail>[])[],
    context: TaskFormatContext,
  ): AsyncIterable<RunInput>;
  /** On the driver: checks the options and the columns, which leave out those of partitions. */
  planWrite(request: { options: Options; fields: readonly Field[] }, settings: Settings): FormatWrite<Write>;
  /** On an executor: writes one file at a local path, even if there are no rows, and gives their number. */
  write(write: Write, rows: TaskRows, path: string, context: TaskFormatContext): Promise<number>;
}

export interface RunInput {
  /** The index of the run whose rows these are. */
  readonly run: number;
  readonly rows: ScanInput;
}

export type FormatInputs = AsyncIterable<ScanInput> | Iterable<ScanInput>;

export interface FormatRequest {
  /** None is empty. There may be none at all, or millions: with a `schema`, leave them unread until `cut`. */
  readonly files: readonly StoredFile[];
  /** The paths as the user gave them, for messages. */
  readonly paths: readonly string[];
  /** Without those that are about listing. */
  readonly options: Options;
  /** The columns that the user or the catalog gave, without those of partitions. */
  readonly schema?: readonly Field[] | undefined;
}

export interface FileTable<Scan = unknown, Detail = unknown> {
  readonly fields: readonly Field[];
  /** What can be learnt of all the files without reading their rows. */
  measure?(context: FormatContext): Promise<TableStatistics>;
  /** The request has only this table's own `fields`, as the very same objects. */
  planScan(request: ScanRequest, settings: Settings): FileScan<Scan, Detail>;
}

export interface FileScan<Scan = unknown, Detail = unknown> {
  readonly scan: Scan;
  /** Whether the bytes of other columns are never read. */
  readonly readsByColumn?: boolean;
  /**
   * Cuts a file that the scan must read into pieces of about `targetBytes`, in order: one if it is small or cannot be cut, and
   * none if it has no row that is wanted. Several calls run at once.
   */
  cut(file: StoredFile, targetBytes: number, context: FormatContext): Promise<readonly Cut<Detail>[]>;
}

export interface Cut<Detail = unknown> {
  /** How much of the file it stands for, by which pieces are packed into tasks. */
  readonly bytes: number;
  /** What `read` needs to know: which part of the file this is, or its dialect. */
  readonly detail: Detail;
}

export interface Piece<Detail = unknown> extends Cut<Detail> {
  readonly file: StoredFile;
}

export interface FormatWrite<Write = unknown> {
  readonly write: Write;
  /** The end of each file's name, such as `.snappy.parquet`. */
  readonly extension: string;
}

/** The way to the bytes of files, in whichever store. It lasts for one call on the driver, and for the task on an executor. */
export interface FileAccess {
  /** Fewer than were asked for only at the end of the file. */
  bytes(file: StoredFile, range: ByteRange): Promise<Buffer>;
  /** A reader may stop early, so the range can run on to the end of the file. */
  stream(file: StoredFile, range?: ByteRange): AsyncIterable<Uint8Array>;
  /**
   * A local file for the kernel to read, with the same name and size. Of a remote file only `ranges` are fetched, or else all of
   * it, and the rest may be holes. Asking again for more ranges gives the same path. Of a local file it is its own `url`.
   */
  localPath(file: StoredFile, ranges?: readonly ByteRange[]): Promise<string>;
}

export interface FormatContext {
  readonly settings: Settings;
  readonly access: FileAccess;
  readonly warnings: Warnings;
  kernel(): Promise<Kernel>;
  /** A new name for a local file. A task's go when it ends; on the driver, whoever makes one removes it. */
  scratchPath(): Promise<string>;
}

export interface TaskFormatContext extends FormatContext {
  readonly task: TaskContext;
}

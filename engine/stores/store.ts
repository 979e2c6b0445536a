/** A place that keeps files: a disk, S3 or HDFS. Every URL that a store takes or gives is in the form of `resolveUrl`. */

/** The bytes from the first offset up to the second. */
export type ByteRange = readonly [start: number, end: number];

export interface StoredFile {
  readonly kind: 'file';
  readonly url: string;
  readonly bytes: number;
  readonly modifiedMs: number;
  /** Changes when the content does: an ETag, or a time and a size. */
  readonly version: string;
}

/** What it takes to read a file. */
export type FileVersion = Pick<StoredFile, 'url' | 'bytes'> & { readonly version?: string };

export type StoreEntry = StoredFile | { readonly kind: 'folder'; readonly url: string };

export interface ReadOptions {
  /** It may reach past the end of the file. */
  readonly range?: ByteRange | undefined;
  /** A store that replaces files whole fails with `FAILED_READ_FILE.FILE_CHANGED` rather than give another version. */
  readonly version?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

export type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface Store {
  stat(url: string): Promise<StoreEntry | undefined>;
  /** What a folder holds directly, in the order of the names. Nothing if there is no such folder. */
  list(folder: string): Promise<StoreEntry[]>;
  /** The files at any depth, but none within a folder whose name `enters` refuses. They come in any order. */
  walk(folder: string, enters?: (name: string) => boolean): Promise<StoredFile[]>;
  /** Fails with `FAILED_READ_FILE.FILE_NOT_EXIST` if the file is not there. */
  read(url: string, options?: ReadOptions): AsyncIterable<Uint8Array>;
  /** The file appears whole or not at all, in the place of any other. Folders above it are made. */
  write(url: string, content: Content): Promise<void>;
  /** As `write`, but false if the name is taken. Of two that try at once, one succeeds. */
  create(url: string, content: string): Promise<boolean>;
  /** Deletes a file, or a folder with all that it holds. What is not there is no error. */
  delete(url: string): Promise<void>;
  deleteFiles(urls: readonly string[]): Promise<void>;
  makeFolder(url: string): Promise<void>;
  deleteIfEmpty(folder: string): Promise<void>;
  /** Renames a file or a folder at once, to a name that is free. Object stores cannot. */
  move?(from: string, to: string): Promise<void>;
  /** Where one write keeps the files that are bound for `folder`. `id` is in the name of each. */
  staging(folder: string, id: string): Staging;
}

/** Files that are stored in full, but that no reader sees until they are published, which moves no data. */
export interface Staging {
  /** `produce` writes the file at a local path, and says whether to keep it. Gives a ticket for a file that was kept. */
  put(url: string, scratchPath: string, produce: (path: string) => Promise<boolean>): Promise<string | undefined>;
  publish(url: string, ticket: string): Promise<void>;
  /** Discards all that was not published. */
  clear(): Promise<void>;
}

export const STAGING_PREFIX = '_staging-';

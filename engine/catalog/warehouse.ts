/** The warehouse folder. Every entry is a file of its own, so jobs that change different tables never meet. */
import { randomUUID } from 'node:crypto';
import { link, mkdir, readdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

import { messageOf } from '../errors/error.ts';
import { localPath } from '../sources/folders/listing.ts';
import type { DatabaseEntry, Entry, TableEntry, ViewEntry } from './entries.ts';
import { catalogError } from './errors.ts';
import { checkStorable, type DatabaseKey, DEFAULT_DATABASE, isStorable, type Key, type TableKey } from './names.ts';

/** The dot keeps it apart from every table's folder, and the ending from every database's. */
const CATALOG_FOLDER = '_ringside.catalog';
const ABSENT = ['ENOENT', 'ENOTDIR'];

/** Loaded with the first entry: a job that has no tables should not wait for a schema library. */
const entries = () => import('./entries.ts');

export class Warehouse {
  readonly #written: string;
  readonly #shared: boolean;
  #root: string | undefined;

  constructor(path: string, shared: boolean) {
    this.#written = path;
    this.#shared = shared;
  }

  /** Where the files of a database, or of a managed table, are. The layout is Spark's. */
  folder(key: Key): string {
    checkStorable(key);
    const [database, table = ''] = key;
    return join(this.#path, database === DEFAULT_DATABASE ? '' : `${database}.db`, table);
  }

  checkWritable(): void {
    if (!this.#shared) throw catalogError('PATH_NOT_SHARED', { path: this.#path });
  }

  async database(key: DatabaseKey): Promise<DatabaseEntry | undefined> {
    const entry = await this.#read(key);
    if (entry?.kind === 'database') return entry;
    if (key[0] !== DEFAULT_DATABASE) return undefined;
    return { kind: 'database', comment: 'default database', properties: {}, createdAt: new Date(0).toISOString() };
  }

  async table(key: TableKey): Promise<TableEntry | ViewEntry | undefined> {
    const entry = await this.#read(key);
    return entry?.kind === 'database' ? undefined : entry;
  }

  async databases(): Promise<string[]> {
    return [...new Set([DEFAULT_DATABASE, ...(await this.#names([]))])].sort();
  }

  tables(key: DatabaseKey): Promise<string[]> {
    return this.#names(key);
  }

  /** False if the name is taken. Of two jobs that create it at once, one succeeds. */
  async create(key: Key, entry: Entry): Promise<boolean> {
    const linked = (draft: string, file: string) => link(draft, file).then(() => true);
    return (await this.#publish(key, entry, (draft, file) => this.#unless(['EEXIST'], linked(draft, file)))) ?? false;
  }

  async replace(key: Key, entry: Entry): Promise<void> {
    await this.#publish(key, entry, (draft, file) => this.#access(rename(draft, file)));
  }

  async remove(key: Key): Promise<void> {
    this.checkWritable();
    await this.#access(rm(this.#file(key), { force: true }));
  }

  /** A folder that still holds something is left, since that may be an external table's. */
  async removeDatabase(key: DatabaseKey): Promise<void> {
    await this.remove(key);
    await this.removeIfEmpty(join(this.#path, CATALOG_FOLDER, ...key));
    await this.removeIfEmpty(this.folder(key));
  }

  async removeIfEmpty(folder: string): Promise<void> {
    await this.#unless(['ENOENT', 'ENOTEMPTY'], rmdir(folder));
  }

  async contents(folder: string): Promise<string[]> {
    return (await this.#unless(['ENOENT'], readdir(folder))) ?? [];
  }

  async makeFolder(key: Key): Promise<void> {
    this.checkWritable();
    await this.#access(mkdir(this.folder(key), { recursive: true }));
  }

  async moveFolder(from: TableKey, to: TableKey): Promise<void> {
    await this.makeFolder([to[0]]);
    await this.#unless(['ENOENT'], rename(this.folder(from), this.folder(to)));
  }

  /** The folder moves aside at once, so that no reader finds a part of its files. */
  async removeFolder(key: TableKey): Promise<void> {
    this.checkWritable();
    const aside = join(this.#path, `.dropped-${randomUUID()}`);
    await this.#unless(['ENOENT'], rename(this.folder(key), aside));
    await this.#access(rm(aside, { recursive: true, force: true }));
  }

  get #path(): string {
    return (this.#root ??= localPath(this.#written));
  }

  #file(key: Key): string {
    checkStorable(key);
    return `${join(this.#path, CATALOG_FOLDER, ...key)}.json`;
  }

  async #read(key: Key): Promise<Entry | undefined> {
    if (!key.every(isStorable)) return undefined;
    const file = this.#file(key);
    const text = await this.#unless(ABSENT, readFile(file, 'utf8'));
    return text === undefined ? undefined : (await entries()).decodeEntry(text, file);
  }

  async #names(within: readonly string[]): Promise<string[]> {
    if (!within.every(isStorable)) return [];
    const files = (await this.#unless(ABSENT, readdir(join(this.#path, CATALOG_FOLDER, ...within)))) ?? [];
    return files
      .flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? [])
      .filter(isStorable)
      .sort();
  }

  /** An entry is whole, and on the disk, before it gets its name. */
  async #publish<Result>(key: Key, entry: Entry, name: (draft: string, file: string) => Promise<Result>) {
    this.checkWritable();
    const file = this.#file(key);
    const draft = `${file}.${randomUUID()}`;
    const text = (await entries()).encodeEntry(entry);

    await this.#access(mkdir(dirname(file), { recursive: true }));
    try {
      await this.#access(writeFile(draft, text, { flush: true }));
      return await name(draft, file);
    } finally {
      await this.#access(rm(draft, { force: true }));
    }
  }

  async #access(action: Promise<unknown>): Promise<void> {
    await this.#unless([], action);
  }

  /** Gives nothing where the action fails with one of these codes. */
  async #unless<Result>(codes: readonly string[], action: Promise<Result>): Promise<Result | undefined> {
    try {
      return await action;
    } catch (error) {
      if (codes.includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
      throw catalogError('FAILED_FILE_ACCESS', { path: this.#path, reason: messageOf(error) });
    }
  }
}

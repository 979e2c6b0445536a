/** The warehouse folder. Every entry is a file of its own, so jobs that change different tables never meet. */
import { randomUUID } from 'node:crypto';

import type { Settings } from '../config/settings.ts';
import { unsupported } from '../errors/error.ts';
import { hasTakenEffect } from '../sources/folders/commit/reading.ts';
import { holdsFiles } from '../sources/folders/write/target.ts';
import { childOf, isShared, nameOf, readText, resolveUrl, type Store, storeOf } from '../stores/index.ts';
import type { DatabaseEntry, Entry, TableEntry, ViewEntry } from './entries.ts';
import { catalogError } from './errors.ts';
import { checkStorable, type DatabaseKey, DEFAULT_DATABASE, isStorable, type Key, type TableKey } from './names.ts';

/** The dot keeps it apart from every table's folder, and the ending from every database's. */
const CATALOG_FOLDER = '_ringside.catalog';

/** Loaded with the first entry: a job that has no tables should not wait for a schema library. */
const entries = () => import('./entries.ts');

export class Warehouse {
  readonly #settings: () => Settings;
  #root: string | undefined;

  /** The settings are asked for at each use, since a session can change those of a store. */
  constructor(settings: () => Settings) {
    this.#settings = settings;
  }

  /** Where the files of a database, or of a managed table, are. The layout is Spark's. */
  folder(key: Key): string {
    checkStorable(key);
    const [database, table = ''] = key;
    return childOf(childOf(this.#path, database === DEFAULT_DATABASE ? '' : `${database}.db`), table);
  }

  checkWritable(): void {
    if (!isShared(this.#path, this.#settings())) throw catalogError('PATH_NOT_SHARED', { path: this.#path });
  }

  async database(key: DatabaseKey): Promise<DatabaseEntry | undefined> {
    const entry = await this.#read(key);
    if (entry?.kind === 'database') return entry;
    if (key[0] !== DEFAULT_DATABASE) return undefined;
    return { kind: 'database', comment: 'default database', properties: {}, createdAt: new Date(0).toISOString() };
  }

  async table(key: TableKey): Promise<TableEntry | ViewEntry | undefined> {
    const entry = await this.#read(key);
    if (entry?.kind === 'table') return this.#succeeded(key, entry);
    return entry?.kind === 'view' ? entry : undefined;
  }

  async databases(): Promise<string[]> {
    return [...new Set([DEFAULT_DATABASE, ...(await this.#names([]))])].sort();
  }

  tables(key: DatabaseKey): Promise<string[]> {
    return this.#names(key);
  }

  /** False if the name is taken. Of two jobs that create it at once, one succeeds. */
  async create(key: Key, entry: Entry): Promise<boolean> {
    return (await this.#writable()).create(this.#file(key), (await entries()).encodeEntry(entry));
  }

  async replace(key: Key, entry: Entry): Promise<void> {
    await (await this.#writable()).write(this.#file(key), (await entries()).encodeEntry(entry));
  }

  async remove(key: Key): Promise<void> {
    await (await this.#writable()).deleteFiles([this.#file(key)]);
  }

  /** A folder that still holds something is left, since that may be an external table's. */
  async removeDatabase(key: DatabaseKey): Promise<void> {
    await this.remove(key);
    await this.removeIfEmpty(this.#within(key));
    await this.removeIfEmpty(this.folder(key));
  }

  async removeIfEmpty(folder: string): Promise<void> {
    await (await this.#store(folder)).deleteIfEmpty(folder);
  }

  /** Whether the path is a file, or a folder with any but those of writes that never took effect. */
  async holdsFiles(path: string): Promise<boolean> {
    const store = await this.#store(path);
    const found = await store.stat(path);
    return found?.kind === 'folder' ? holdsFiles(store, path) : found !== undefined;
  }

  async makeFolder(key: Key): Promise<void> {
    await (await this.#writable()).makeFolder(this.folder(key));
  }

  async checkMovable(): Promise<void> {
    if (!(await this.#store()).move)
      throw unsupported('Renaming a managed table in an object store, which has no rename,');
  }

  async moveFolder(from: TableKey, to: TableKey): Promise<void> {
    const store = await this.#writable();
    await store.delete(this.folder(to));
    if (await store.stat(this.folder(from))) await store.move?.(this.folder(from), this.folder(to));
  }

  /** Where it can, the folder moves aside at once, so that no reader finds a part of its files. */
  async removeFolder(key: TableKey): Promise<void> {
    const [store, folder] = [await this.#writable(), this.folder(key)];
    if (!store.move || !(await store.stat(folder))) return store.delete(folder);

    const aside = childOf(this.#path, `.dropped-${randomUUID()}`);
    await store.move(folder, aside);
    await store.delete(aside);
  }

  get #path(): string {
    return (this.#root ??= resolveUrl(this.#settings().get('spark.sql.warehouse.dir')));
  }

  #store(url = this.#path): Promise<Store> {
    return storeOf(url, this.#settings());
  }

  #writable(): Promise<Store> {
    this.checkWritable();
    return this.#store();
  }

  #within(names: readonly string[]): string {
    return childOf(this.#path, [CATALOG_FOLDER, ...names].join('/'));
  }

  #file(key: Key): string {
    checkStorable(key);
    return `${this.#within(key)}.json`;
  }

  async #read(key: Key): Promise<Entry | undefined> {
    if (!key.every(isStorable)) return undefined;
    const file = this.#file(key);
    const text = await readText(await this.#store(), file);
    return text === undefined ? undefined : (await entries()).decodeEntry(text, file);
  }

  /** A job that replaces a table may be killed between its commit and its new entry. Whoever comes next writes that, if it may. */
  async #succeeded(key: TableKey, entry: TableEntry): Promise<TableEntry> {
    const { successor, location = this.folder(key) } = entry;
    if (!successor || !(await hasTakenEffect(await this.#store(location), location, successor.write))) return entry;
    await this.replace(key, successor.table).catch(() => undefined);
    return successor.table;
  }

  async #names(within: readonly string[]): Promise<string[]> {
    if (!within.every(isStorable)) return [];
    const files = await (await this.#store()).list(this.#within(within));
    return files
      .flatMap(({ url }) => /^(.*)\.json$/.exec(nameOf(url))?.[1] ?? [])
      .filter(isStorable)
      .sort();
  }
}

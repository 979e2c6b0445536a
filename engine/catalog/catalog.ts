import { DATABASE_SETTING } from '../config/catalog.ts';
import type { Settings } from '../config/settings.ts';
import type { QueryCache } from '../driver/query-cache.ts';
import { noteWhereabouts } from '../sources/whereabouts.ts';
import { present, unsupported } from '../errors/error.ts';
import { didYouMean } from '../errors/suggest.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { scanOf } from '../plan/analyzer/leaves.ts';
import { type Environment, type Relation, relationOf } from '../plan/analyzer/relation.ts';
import type { Field } from '../plan/types.ts';
import { listFiles } from '../sources/folders/listing.ts';
import { formatName, isFormat, type Sources } from '../sources/registry.ts';
import type { FileLayout } from '../sources/layout.ts';
import { FILE_FIELD, type Table } from '../sources/source.ts';
import type { Column } from '../sql/statements.ts';
import type { Query, TableName } from '../sql/syntax.ts';
import { fieldsOf } from './declared.ts';
import type { DatabaseEntry, TableEntry, ViewEntry } from './entries.ts';
import { catalogError } from './errors.ts';
import { type Location, locationFor, locationOf } from './location.ts';
import { type DatabaseKey, fullName, GLOBAL_DATABASE, type TableKey, tableKey } from './names.ts';
import { ringLocation, type RingTable, ringTable } from './rings.ts';
import { statisticsOf } from './statistics.ts';
import { Warehouse } from './warehouse.ts';

/** Only a DataFrame's is analysed once and for all. The others are looked at again at each use. */
export type TemporaryView =
  | { readonly relation: Relation }
  | { readonly location: Location; readonly columns?: readonly Column[] | undefined }
  | { readonly entry: ViewEntry; readonly query: Query; readonly parameters: Environment['parameters'] };

export interface StoredTable {
  readonly kind: 'table';
  readonly key: TableKey;
  readonly entry: TableEntry;
}

/** What a name means. `name` is in full. A `source` is a Cassandra table, or files that are named by their path. */
export type Found = { readonly name: readonly string[] } & (
  | StoredTable
  | { readonly kind: 'view'; readonly key: TableKey; readonly entry: ViewEntry }
  | { readonly kind: 'temporary'; readonly view: TemporaryView }
  | { readonly kind: 'source'; readonly location: Location }
);

export function entryOf(found: Found): TableEntry | ViewEntry | undefined {
  if (found.kind === 'temporary') return 'entry' in found.view ? found.view.entry : undefined;
  return found.kind === 'source' ? undefined : found.entry;
}

export function layoutOf({ partitionBy = [], buckets }: TableEntry): FileLayout {
  return { partitionBy, buckets };
}

function viewKey(name: readonly string[]): string {
  return JSON.stringify(name.map((part) => part.toLowerCase()));
}

/** What the names of tables mean: temporary views, the warehouse's tables and views, Cassandra's tables, and files. */
export class Catalog {
  readonly warehouse: Warehouse;
  currentDatabase: string;

  readonly #sources: Sources;
  readonly #caches: QueryCache;
  readonly #settings: () => Settings;
  readonly #views = new Map<string, Extract<Found, { kind: 'temporary' }>>();
  #writes = 0;

  constructor(sources: Sources, caches: QueryCache, settings: () => Settings) {
    this.#caches = caches;
    this.#sources = sources;
    this.#settings = settings;
    this.warehouse = new Warehouse(settings);
    this.currentDatabase = settings().get(DATABASE_SETTING).toLowerCase();
  }

  /** A global view goes by two parts, the first of them `global_temp`. */
  createView(given: string | readonly string[], view: TemporaryView, replace: boolean): void {
    const name = typeof given === 'string' ? [given] : given;
    if (!replace && this.#views.has(viewKey(name))) {
      throw catalogError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', { name: quotedName(name) });
    }
    this.#views.set(viewKey(name), { kind: 'temporary', name, view });
  }

  dropView(name: readonly string[]): boolean {
    const existed = this.#views.delete(viewKey(name));
    if (existed) void this.#caches.remove((entry) => entry.name === name.join('.').toLowerCase());
    return existed;
  }

  temporaryViews(): (readonly string[])[] {
    return [...this.#views.values()].map(({ name }) => name);
  }

  keyOf(table: TableName): TableKey {
    return tableKey(table, this.currentDatabase);
  }

  /** The Cassandra table that a name means, whether or not there is one. */
  inRing({ name }: TableName): RingTable | undefined {
    return this.#views.has(viewKey(name)) ? undefined : ringTable(name, this.currentDatabase, this.#settings());
  }

  async database(key: DatabaseKey): Promise<DatabaseEntry> {
    const entry = await this.warehouse.database(key);
    if (entry) return entry;
    const hint = didYouMean(key[0], await this.warehouse.databases());
    throw catalogError('SCHEMA_NOT_FOUND', { name: quotedName(fullName(key)), hint });
  }

  /** A permanent view reads its names in its own database, and sees nothing temporary. */
  async find(table: TableName, { database = this.currentDatabase, temporary = true } = {}): Promise<Found | undefined> {
    const { name } = table;
    const view = temporary ? this.#views.get(viewKey(name)) : undefined;
    if (view) return view;

    const ring = ringTable(name, database, this.#settings());
    if (ring) return { kind: 'source', name: [ring.catalog, ring.keyspace, ring.table], location: ringLocation(ring) };

    const [format = '', ...rest] = name;
    const inSource = rest.length > 0 && isFormat(format);
    if (!inSource || rest.length === 1) {
      const key = tableKey(table, database);
      const entry = await this.warehouse.table(key);
      if (entry?.kind === 'table') return { kind: 'table', name: fullName(key), key, entry };
      if (entry) return { kind: 'view', name: fullName(key), key, entry };
    }
    if (!inSource) return undefined;

    const source = await this.#sources.get(formatName(format));
    if (source.optionsForName)
      return { kind: 'source', name, location: locationOf(format, source.optionsForName(rest)) };
    return rest.length === 1 ? { kind: 'source', name, location: locationOf(format, {}, rest) } : undefined;
  }

  async get(table: TableName, options?: Parameters<Catalog['find']>[1]): Promise<Found> {
    const found = await this.find(table, options);
    if (found) return found;

    const { name, position } = table;
    const database = name.at(-2)?.toLowerCase() ?? this.currentDatabase;
    const views = this.temporaryViews().filter((view) => view.length === (database === GLOBAL_DATABASE ? 2 : 1));
    const known = [...views.flatMap((view) => view.slice(-1)), ...(await this.warehouse.tables([database]))];
    const hint = didYouMean(name.at(-1) ?? '', known);
    throw catalogError('TABLE_OR_VIEW_NOT_FOUND', { name: quotedName(name), hint }, { position });
  }

  /** For what only a table of the warehouse can do. */
  async table(table: TableName): Promise<StoredTable> {
    const found = await this.get(table);
    if (found.kind === 'table') return found;
    const name = quotedName(found.name);
    if (found.kind === 'source') throw unsupported(`This statement on ${name}, which is not in the warehouse,`);
    throw catalogError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', { name }, { position: table.position });
  }

  /** The CSV files of a managed table are known to be as they were written, so nothing about them is guessed. */
  locate({ key, entry: { format, options, location } }: StoredTable): Location {
    const given = locationOf(format, options, [location ?? this.warehouse.folder(key)]);
    if (location !== undefined || given.format !== 'csv') return given;
    return { ...given, options: { delimiter: ',', escape: '\\', ...given.options } };
  }

  async open(location: Location, settings: Settings, schema?: readonly Field[]): Promise<Relation> {
    const open = () => this.#open(location, settings, schema);
    return relationOf(
      scanOf(location.format, noteWhereabouts(await open(), location, location.paths.length > 0 ? open : undefined)),
    );
  }

  /** Its files are listed again after any write of this session, so that a DataFrame made earlier shows them too. */
  async openTable(stored: StoredTable, settings: Settings): Promise<Relation> {
    const location = locationFor('reading', this.locate(stored));
    const fields = fieldsOf(stored.entry.columns);
    const layout = layoutOf(stored.entry);

    const list = async () => ({ writes: this.#writes, files: await this.#open(location, settings, fields, layout) });
    let listed = await list();
    const planScan: Table['planScan'] = async (request, current) => {
      if (listed.writes !== this.#writes) listed = await list();
      const { files } = listed;
      const own = new Map([FILE_FIELD, ...files.fields].map((field) => [field.name, field]));
      const wanted = request.fields.map(({ name }) => present(own.get(name), `column ${name}`));
      return files.planScan({ ...request, fields: wanted }, current);
    };

    // Whoever writes files by their path does not tell the catalog, but does change their size.
    const counted = statisticsOf(stored.entry);
    const statistics =
      counted && counted.bytes === (await this.bytesOf(stored, settings)) ? counted : listed.files.statistics;
    const name = fullName(stored.key).join('.');
    return relationOf(
      scanOf(location.format, noteWhereabouts({ ...listed.files, name, fields, statistics, planScan }, location)),
    );
  }

  async bytesOf(table: StoredTable, settings: Settings): Promise<number> {
    const listed = await listFiles(this.locate(table).paths, settings, { mayBeMissing: true });
    return listed.reduce((total, { file }) => total + file.bytes, 0);
  }

  /** Tables list their files again, and what was cached of this place is no longer used. */
  noteWrite(place: Location | undefined, { isGone = false } = {}): void {
    this.#writes++;
    if (place) this.#caches.noteChange(place, isGone);
  }

  async #open(
    { format, options, paths }: Location,
    settings: Settings,
    schema?: readonly Field[],
    layout?: FileLayout,
  ): Promise<Table> {
    return (await this.#sources.get(format)).open({ options, paths, schema, layout }, settings);
  }
}

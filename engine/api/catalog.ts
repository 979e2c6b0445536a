import { entryOf } from '../catalog/catalog.ts';
import { type Listed, nameFilter, tablesIn, temporaryViewsIn } from '../catalog/listing.ts';
import { CATALOG, databaseKey, fullName, GLOBAL_DATABASE } from '../catalog/names.ts';
import { namespaceOf, ringKeyspace, type RingName } from '../catalog/rings.ts';
import { RingsideError } from '../errors/error.ts';
import { functionNames } from '../functions/registry.ts';
import { cacheEntryOf } from '../session/caching.ts';
import { columnsNow } from '../session/commands/describe.ts';
import { getKeyspace, ringSchema } from '../session/rings/lookup.ts';
import type { SessionState } from '../session/state.ts';
import { execute } from '../session/statements.ts';
import { columnTypeText } from '../sql/column-types.ts';
import { parseTableName } from '../sql/parse.ts';
import type { TableName } from '../sql/syntax.ts';
import { type StorageLevel, storageLevelOf } from '../storage/levels.ts';
import { shownUrl } from '../stores/urls.ts';

export interface DatabaseInfo {
  readonly name: string;
  readonly catalog: string;
  readonly description: string | null;
  readonly locationUri: string;
}

export interface TableInfo {
  readonly name: string;
  /** Null for a temporary view. */
  readonly database: string | null;
  readonly description: string | null;
  readonly tableType: 'MANAGED' | 'EXTERNAL' | 'VIEW' | 'TEMPORARY';
  readonly isTemporary: boolean;
}

export interface ColumnInfo {
  readonly name: string;
  readonly description: string | null;
  readonly dataType: string;
}

export function tableNamed(text: string): TableName {
  return { kind: 'table', name: parseTableName(text) };
}

/** What `spark.catalog` gives. Names are written as in SQL. In a pattern, `*` is any text and `|` divides choices. */
export class SessionCatalog {
  readonly #session: SessionState;

  constructor(session: SessionState) {
    this.#session = session;
  }

  currentCatalog(): string {
    return namespaceOf(this.#session.catalog.currentDatabase)[0];
  }

  currentDatabase(): string {
    return namespaceOf(this.#session.catalog.currentDatabase)[1];
  }

  async setCurrentDatabase(name: string): Promise<void> {
    await execute(this.#session, { kind: 'use', database: tableNamed(name) });
  }

  async databaseExists(name: string): Promise<boolean> {
    return (await this.#session.catalog.warehouse.database(databaseKey(tableNamed(name)))) !== undefined;
  }

  async getDatabase(name: string): Promise<DatabaseInfo> {
    const { catalog } = this.#session;
    const key = databaseKey(tableNamed(name));
    const { comment: description = null } = await catalog.database(key);
    return { name: key[0], catalog: CATALOG, description, locationUri: shownUrl(catalog.warehouse.folder(key)) };
  }

  async listDatabases(pattern?: string): Promise<DatabaseInfo[]> {
    const names = (await this.#session.catalog.warehouse.databases()).filter(nameFilter(pattern));
    return Promise.all(names.map((name) => this.getDatabase(`\`${name}\``)));
  }

  /** The tables and views of a database, by default the current one, and then the temporary views. */
  async listTables(database?: string, pattern?: string): Promise<TableInfo[]> {
    const { catalog, driver, settings } = this.#session;
    const written = database === undefined ? undefined : tableNamed(database);
    const isGlobal = written?.name.join().toLowerCase() === GLOBAL_DATABASE;
    const ring = isGlobal ? undefined : ringKeyspace(written?.name ?? [], catalog.currentDatabase, settings);
    if (ring) {
      const own = await driver.busy(() => this.#tablesOfRing(ring, pattern));
      return [...own, ...(await this.#described(temporaryViewsIn(catalog, pattern)))];
    }

    const [within] = written ? databaseKey(written) : [catalog.currentDatabase];
    return this.#described(await tablesIn(catalog, within, pattern));
  }

  async #tablesOfRing(ring: RingName, pattern: string | undefined): Promise<TableInfo[]> {
    const wanted = nameFilter(pattern);
    const schema = await ringSchema(this.#session, ring);
    const { name: database } = await getKeyspace(schema, ring);
    return (await schema.tables(database))
      .filter(({ name }) => wanted(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map(({ name, isView }) => ({
        name,
        database,
        description: null,
        tableType: isView ? 'VIEW' : 'MANAGED',
        isTemporary: false,
      }));
  }

  async #described(all: readonly Listed[]): Promise<TableInfo[]> {
    const tables: TableInfo[] = [];
    for (const { database, name, isTemporary } of all) {
      const parts = !isTemporary ? fullName([database, name]) : database ? [database, name] : [name];
      const found = await this.#session.catalog.find({ kind: 'table', name: parts });
      if (!found) continue;
      const stored = found.kind === 'table' && found.entry.location !== undefined ? 'EXTERNAL' : 'MANAGED';
      const tableType = isTemporary ? 'TEMPORARY' : found.kind === 'view' ? 'VIEW' : stored;
      tables.push({
        name,
        database: database || null,
        description: entryOf(found)?.comment ?? null,
        tableType,
        isTemporary,
      });
    }
    return tables;
  }

  /** Whether the name is that of a table or a view, be it temporary, in the warehouse or in Cassandra. */
  async tableExists(name: string): Promise<boolean> {
    const { catalog, driver, settings } = this.#session;
    try {
      const found = await driver.busy(() => catalog.find(tableNamed(name)));
      if (found?.kind === 'source') await driver.busy(() => catalog.open(found.location, settings));
      return found !== undefined;
    } catch (error) {
      if (error instanceof RingsideError && /^(TABLE_OR_VIEW|SCHEMA|PATH)_NOT_FOUND$/.test(error.condition))
        return false;
      throw error;
    }
  }

  async listColumns(table: string): Promise<ColumnInfo[]> {
    const columns = await columnsNow(this.#session, await this.#session.catalog.get(tableNamed(table)));
    return columns.map(({ name, comment = null, type }) => ({
      name,
      description: comment,
      dataType: columnTypeText(type, 'shown'),
    }));
  }

  listFunctions(pattern?: string): string[] {
    return [...functionNames, ...this.#session.functions.keys()].filter(nameFilter(pattern)).sort();
  }

  functionExists(name: string): boolean {
    return this.listFunctions().includes(name.toLowerCase());
  }

  /** As `CACHE LAZY TABLE`. */
  async cacheTable(name: string, level?: StorageLevel | StorageLevel['name']): Promise<void> {
    const options: Record<string, string> = level === undefined ? {} : { storageLevel: storageLevelOf(level).name };
    await execute(this.#session, { kind: 'cache', table: tableNamed(name), lazy: true, options });
  }

  async uncacheTable(name: string): Promise<void> {
    await execute(this.#session, { kind: 'uncache', table: tableNamed(name), ifExists: false });
  }

  async isCached(name: string): Promise<boolean> {
    return cacheEntryOf(this.#session, await this.#session.analyze(tableNamed(name))) !== undefined;
  }

  async clearCache(): Promise<void> {
    await execute(this.#session, { kind: 'clear-cache' });
  }

  /** False if there was none. */
  dropTempView(name: string): boolean {
    return this.#session.catalog.dropView([name]);
  }

  dropGlobalTempView(name: string): boolean {
    return this.#session.catalog.dropView([GLOBAL_DATABASE, name]);
  }

  /** Lets the DataFrames that were made from a table see what another job has written to it since. */
  async refreshTable(name: string): Promise<void> {
    await execute(this.#session, { kind: 'refresh', table: tableNamed(name) });
  }
}

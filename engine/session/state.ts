import type { RecordBatch } from 'apache-arrow';

import { rowsOf } from '../arrow/values.ts';
import { Catalog } from '../catalog/catalog.ts';
import { withTimeZone } from '../config/session.ts';
import type { Settings } from '../config/settings.ts';
import { type Driver, sessionStopped } from '../driver/driver.ts';
import { present } from '../errors/error.ts';
import { analyzeQuery } from '../plan/analyzer/query.ts';
import { columnsOf, type Environment, type Relation, visiblePlan } from '../plan/analyzer/relation.ts';
import type { Query, TableName } from '../sql/syntax.ts';
import { tableNamesIn } from '../sql/table-names.ts';
import type { Value } from '../values/value.ts';
import { dialectOf } from './dialect.ts';

/** A session as the engine sees it: settings, a catalog, and a driver to run queries on. */
export class SessionState {
  readonly #driver: Driver;
  readonly catalog: Catalog;
  #settings: Settings;
  #stopped = false;

  constructor(driver: Driver, settings: Settings) {
    this.#driver = driver;
    this.catalog = new Catalog(driver.sources);
    this.#settings = withTimeZone(settings);
  }

  /** A driver can outlive its session, so it is the session that refuses work once it has stopped. */
  get driver(): Driver {
    if (this.#stopped) throw sessionStopped();
    return this.#driver;
  }

  stop(): void {
    this.#stopped = true;
  }

  get settings(): Settings {
    return this.#settings;
  }

  configure(entries: Readonly<Record<string, string>>): void {
    this.#settings = this.#settings.changed(entries);
  }

  /** For analysing what names no table. */
  get environment(): Environment {
    return {
      ...dialectOf(this.#settings),
      parameters: new Map(),
      table: ({ name }) => present<Relation>(undefined, `table ${name.join('.')}`),
      query: analyzeQuery,
      warn: (message) => this.#driver.log.warn({}, message),
    };
  }

  /** Analysis does no I/O, so every table is looked up first. A name that fails is an error only if analysis asks for it. */
  async analyze(query: Query, parameters: Environment['parameters'] = new Map()): Promise<Relation> {
    const keyOf = ({ name }: TableName) => JSON.stringify(name);
    const tables = new Map<string, PromiseSettledResult<() => Relation>>();

    await this.driver.busy(async () => {
      for (const table of tableNamesIn(query).reverse()) {
        if (tables.has(keyOf(table))) continue;
        const [loaded] = await Promise.allSettled([this.catalog.load(table, this.#settings)]);
        tables.set(keyOf(table), loaded);
      }
    });

    const table = (name: TableName) => {
      const loaded = present(tables.get(keyOf(name)), 'table');
      if (loaded.status === 'rejected') throw loaded.reason;
      return loaded.value();
    };
    return analyzeQuery(query, { ...this.environment, parameters, table });
  }

  /** The result, a task's rows at a time. With `lazily`, a task runs only once the rows before its own have been taken. */
  async *batches(relation: Relation, { lazily = false } = {}): AsyncGenerator<RecordBatch[]> {
    const { driver } = this;
    const query = driver.query(this.#settings);
    const tasks = query.collect(visiblePlan(relation), { lazily });
    try {
      for (let next = await driver.busy(() => tasks.next()); !next.done; next = await driver.busy(() => tasks.next())) {
        yield next.value;
      }
    } finally {
      await driver.holding(() => query[Symbol.asyncDispose]());
    }
  }

  async *rows(relation: Relation, options?: { lazily: boolean }): AsyncGenerator<Value[][]> {
    const types = columnsOf(relation).map(({ type }) => type);
    for await (const batches of this.batches(relation, options)) {
      for (const batch of batches) yield rowsOf(batch, types);
    }
  }

  async allRows(relation: Relation): Promise<Value[][]> {
    return (await Array.fromAsync(this.rows(relation))).flat();
  }

  explain(relation: Relation): Promise<string> {
    return this.driver.busy(() => this.driver.query(this.#settings).explain(visiblePlan(relation)));
  }
}

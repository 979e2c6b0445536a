import { randomUUID } from 'node:crypto';

import type { RecordBatch } from 'apache-arrow';

import { rowsOf } from '../arrow/values.ts';
import { Catalog } from '../catalog/catalog.ts';
import { withTimeZone } from '../config/session.ts';
import { Settings } from '../config/settings.ts';
import { type Driver, sessionStopped } from '../driver/driver.ts';
import type { ExplainMode } from '../driver/query.ts';
import { RingsideError } from '../errors/error.ts';
import { columnsOf, type Environment, type Relation, visiblePlan } from '../plan/analyzer/relation.ts';
import type { Plan } from '../plan/nodes.ts';
import type { Query } from '../sql/syntax.ts';
import { childOf, resolveUrl } from '../stores/urls.ts';
import type { UserFunction } from '../udf/body.ts';
import type { Value } from '../values/value.ts';
import { Analysis, environmentOf, NO_PARAMETERS } from './analysis.ts';
import { withCharPadding } from './char-padding.ts';
import { textOf } from './statement-text.ts';
import type { Variable } from './variables.ts';

/** A session as the engine sees it: settings, a catalog, and a driver to run queries on. */
export class SessionState {
  readonly #driver: Driver;
  readonly #warned = new Set<string>();
  readonly catalog: Catalog;
  readonly variables = new Map<string, Variable>();
  /** The program's own, by their names in lower case. */
  readonly functions = new Map<string, UserFunction>();
  readonly #initial: Settings;
  #settings: Settings;
  #checkpointDir: string | undefined;
  #stopped = false;

  constructor(driver: Driver, settings: Settings) {
    this.#driver = driver;
    this.#initial = this.#settings = withTimeZone(settings);
    this.catalog = new Catalog(driver.sources, driver.caches, () => this.#settings);
    this.#warnOfSettings();
    driver.events.noteSettings(this.#settings);
  }

  /** A driver can outlive its session, so it is the session that refuses work once it has stopped. */
  get driver(): Driver {
    if (this.#stopped) throw sessionStopped();
    return this.#driver;
  }

  stop(): void {
    this.#stopped = true;
    void this.#driver.caches.remove(() => true);
  }

  get settings(): Settings {
    return this.#settings;
  }

  configure(entries: Readonly<Record<string, string>>): void {
    this.#settings = this.#settings.changed(entries);
    this.#warnOfSettings();
  }

  /** Puts a setting, or every one, back to what the session started with. */
  reset(key?: string): void {
    this.#settings = key === undefined ? this.#initial : this.#settings.restored(key, this.#initial);
  }

  /** Puts a setting back to its default. */
  unset(key: string): void {
    this.#settings = withTimeZone(this.#settings.restored(key, Settings.defaults));
  }

  #warnOfSettings(): void {
    for (const warning of this.#settings.warnings()) this.warn(warning);
  }

  get checkpointDir(): string | undefined {
    return this.#checkpointDir ?? this.#settings.get('spark.checkpoint.dir');
  }

  setCheckpointDir(path: string): void {
    this.#checkpointDir = resolveUrl(path);
  }

  newCheckpointFolder(name: string): string {
    if (this.checkpointDir !== undefined) return childOf(resolveUrl(this.checkpointDir), `${name}-${randomUUID()}`);
    const message = 'A checkpoint needs a folder. Call sparkContext.setCheckpointDir, or set spark.checkpoint.dir.';
    throw new RingsideError('CHECKPOINT_DIRECTORY_NOT_SET', message);
  }

  /** For analysing what names no table. */
  get environment(): Environment {
    return environmentOf(this);
  }

  /** Says it once, however often the cause comes up. */
  warn(message: string): void {
    if (!this.#warned.has(message)) this.#driver.log.warn({}, message);
    this.#warned.add(message);
  }

  analysis(): Analysis {
    return new Analysis(this);
  }

  analyze(query: Query, parameters = NO_PARAMETERS): Promise<Relation> {
    return this.driver.busy(() => this.analysis().query(query, parameters));
  }

  /** The plan to run for a relation. */
  planOf(relation: Relation): Plan {
    return withCharPadding(visiblePlan(relation), this.environment);
  }

  /** The result, a task's rows at a time. With `lazily`, a task runs only once the rows before its own have been taken. */
  async *batches(relation: Relation, { lazily = false } = {}): AsyncGenerator<RecordBatch[]> {
    const { driver } = this;
    const query = driver.query(this.#settings, undefined, textOf(relation.plan));
    const tasks = query.collect(this.planOf(relation), { lazily });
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

  explain(relation: Relation, mode?: ExplainMode): Promise<string> {
    return this.driver.busy(() => this.driver.query(this.#settings).explain(this.planOf(relation), mode));
  }
}

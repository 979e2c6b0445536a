import { locationOf } from '../catalog/location.ts';
import { ringLocation, type RingTable } from '../catalog/rings.ts';
import { RingsideError } from '../errors/error.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import type { Relation } from '../plan/analyzer/relation.ts';
import { createTable } from '../session/commands/tables.ts';
import { ringSchema, tableExists } from '../session/rings/lookup.ts';
import { createRingTable } from '../session/rings/tables.ts';
import type { SessionState } from '../session/state.ts';
import { insert, save, targetOf } from '../session/write.ts';
import { takeOptions, writeOptions } from '../sources/folders/options.ts';
import type { FileLayout } from '../sources/layout.ts';
import type { SaveMode } from '../sources/source.ts';
import type { TableName } from '../sql/syntax.ts';
import { resolveUrl } from '../stores/urls.ts';
import { tableNamed } from './catalog.ts';
import { OptionBuilder } from './option-builder.ts';

const modes = new Map<string, SaveMode>([
  ['append', 'append'],
  ['overwrite', 'overwrite'],
  ['ignore', 'ignore'],
  ['error', 'errorifexists'],
  ['errorifexists', 'errorifexists'],
]);

type Names = readonly (string | readonly string[])[];

/** What `df.write` gives. */
export class DataFrameWriter extends OptionBuilder {
  readonly #session: SessionState;
  readonly #rows: Relation;
  #mode: SaveMode = 'errorifexists';
  #formatChosen = false;
  #partitionBy: readonly string[] | undefined;
  #bucketBy: { count: number; columns: readonly string[] } | undefined;
  #sortBy: readonly string[] = [];

  constructor(session: SessionState, rows: Relation) {
    super();
    this.#session = session;
    this.#rows = rows;
  }

  override format(name: string): this {
    this.#formatChosen = true;
    return super.format(name);
  }

  /** What to do when the target already has data. The default is to fail. */
  mode(name: SaveMode | 'error'): this {
    const mode = modes.get(name.toLowerCase());
    if (!mode)
      throw new RingsideError('INVALID_SAVE_MODE', `There is no mode "${name}". Use ${[...modes.keys()].join(', ')}.`);
    this.#mode = mode;
    return this;
  }

  /** Gives each value of these columns a folder, `column=value`, which a filter on them can skip. */
  partitionBy(...columns: Names): this {
    this.#partitionBy = columns.flat();
    return this;
  }

  /** For `saveAsTable`: spreads the rows over so many files by the hash of these columns. */
  bucketBy(count: number, ...columns: Names): this {
    this.#bucketBy = { count, columns: columns.flat() };
    return this;
  }

  /** Orders the rows within each bucket. */
  sortBy(...columns: Names): this {
    this.#sortBy = columns.flat();
    return this;
  }

  get #layout(): FileLayout {
    if (!this.#bucketBy && this.#sortBy.length > 0) {
      throw new RingsideError(
        'SORT_BY_WITHOUT_BUCKETING',
        'sortBy needs bucketBy. To order any files, use sortWithinPartitions.',
      );
    }
    return {
      partitionBy: this.#partitionBy ?? [],
      buckets: this.#bucketBy && { ...this.#bucketBy, sortBy: this.#sortBy },
    };
  }

  async save(path?: string): Promise<void> {
    const layout = this.#layout;
    if (layout.buckets) {
      throw new RingsideError(
        'BUCKETS_NEED_A_TABLE',
        'Only the catalog can tell a reader of buckets. Use saveAsTable with bucketBy.',
      );
    }
    const location = locationOf(
      this.chosenFormat,
      Object.fromEntries(this.chosenOptions),
      path === undefined ? [] : [path],
    );
    await save(this.#session, this.#session.planOf(this.#rows), location, this.#mode, { layout });
  }

  /**
   * Writes the rows as a table of the warehouse; with the option `path`, as an external one. Overwriting replaces the table,
   * columns and all. Appending matches columns by name.
   */
  saveAsTable(name: string): Promise<void> {
    const session = this.#session;
    return session.driver.busy(async () => {
      const table = tableNamed(name);
      const inRing = session.catalog.inRing(table);
      if (inRing) return this.#saveInRing(table, inRing);

      const found = await session.catalog.find(table, { temporary: false });
      if (found && this.#mode === 'append') return this.#insert({ ...table, name: found.name }, true);

      const replaced = found?.kind === 'table' && this.#mode === 'overwrite' ? found.entry : undefined;
      const storage = { format: this.chosenFormat, options: Object.fromEntries(this.chosenOptions) };
      const statement = { kind: 'create-table', table, ifNotExists: this.#mode === 'ignore', properties: {} } as const;
      return createTable(session, { ...statement, ...storage, ...this.#layout }, this.#rows, replaced);
    });
  }

  /** A new table takes its partition key from `partitionBy`, and its clustering columns from the option `clustering_key`. */
  async #saveInRing(table: TableName, name: RingTable): Promise<void> {
    const session = this.#session;
    const schema = await ringSchema(session, name);
    const { clustering_key: clustering, ...options } = Object.fromEntries(this.chosenOptions);
    const format = this.#formatChosen ? this.chosenFormat : 'cassandra';

    if ((this.#mode === 'append' || this.#mode === 'overwrite') && (await tableExists(schema, name))) {
      const location = locationOf(format, { ...options, ...ringLocation(name).options });
      return save(session, session.planOf(this.#rows), location, this.#mode);
    }
    const properties = { ...(clustering !== undefined && { clustering_key: clustering }) };
    const statement = {
      kind: 'create-table',
      table,
      ifNotExists: this.#mode === 'ignore',
      format,
      options,
      properties,
    } as const;
    return createRingTable({ ...statement, ...this.#layout }, { name, schema, session }, this.#rows);
  }

  /** Adds the rows to a table, or in the mode `overwrite` puts them in the place of its own. Columns are matched by position. */
  async insertInto(name: string): Promise<void> {
    await this.#insert(tableNamed(name), false);
  }

  /** A table's files must all be alike, so the writer may repeat how they are stored but not change it. */
  async #insert(table: TableName, byName: boolean): Promise<void> {
    const target = await targetOf(this.#session, table);
    const { format, options, paths } = target.location;
    const given = locationOf(this.#formatChosen ? this.chosenFormat : format, Object.fromEntries(this.chosenOptions));
    const otherOptions = Object.entries(takeOptions(given.options, writeOptions)[1]).some(
      ([key, value]) => options[key] !== value,
    );
    if (
      given.format !== format ||
      given.paths.some((path) => resolveUrl(path) !== paths[0]) ||
      (paths.length > 0 && otherOptions)
    ) {
      const message = `The format, the path and the options of ${quotedName(table.name)} are fixed. Leave them out.`;
      throw new RingsideError('INVALID_OPTION', message);
    }

    const { partitionBy, buckets } = this.#layout;
    const differs = (wanted: unknown, own: unknown) =>
      JSON.stringify(wanted).toLowerCase() !== JSON.stringify(own ?? []).toLowerCase();
    if (
      (this.#partitionBy && differs(partitionBy, target.layout?.partitionBy)) ||
      (buckets && differs(buckets, target.layout?.buckets))
    ) {
      const message = `The partitions and the buckets of ${quotedName(table.name)} are fixed, and are not these. Leave them out.`;
      throw new RingsideError('INVALID_OPTION', message);
    }

    const location = { format, paths, options: { ...options, ...given.options } };
    await insert(
      this.#session,
      this.#rows,
      { ...target, location },
      { target: table, byName },
      this.#mode === 'overwrite' ? 'overwrite' : 'append',
    );
  }

  /** `path` is a folder. */
  parquet(path: string): Promise<void> {
    return this.format('parquet').save(path);
  }

  csv(path: string): Promise<void> {
    return this.format('csv').save(path);
  }

  /** JSON Lines. */
  json(path: string): Promise<void> {
    return this.format('json').save(path);
  }

  /** The rows must have one column, of strings. */
  text(path: string): Promise<void> {
    return this.format('text').save(path);
  }

  /** Refused, with the way to write it. */
  orc(path: string): Promise<void> {
    return this.format('orc').save(path);
  }
}

import { locationOf } from '../catalog/location.ts';
import { RingsideError } from '../errors/error.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import type { Relation } from '../plan/analyzer/relation.ts';
import { createTable } from '../session/commands/tables.ts';
import type { SessionState } from '../session/state.ts';
import { insert, save, targetOf } from '../session/write.ts';
import { localPath } from '../sources/folders/listing.ts';
import type { SaveMode } from '../sources/source.ts';
import type { TableName } from '../sql/syntax.ts';
import { tableNamed } from './catalog.ts';
import { OptionBuilder } from './option-builder.ts';

const modes = new Map<string, SaveMode>([
  ['append', 'append'],
  ['overwrite', 'overwrite'],
  ['ignore', 'ignore'],
  ['error', 'errorifexists'],
  ['errorifexists', 'errorifexists'],
]);

/** What `df.write` gives. */
export class DataFrameWriter extends OptionBuilder {
  readonly #session: SessionState;
  readonly #rows: Relation;
  #mode: SaveMode = 'errorifexists';
  #formatChosen = false;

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

  async save(path?: string): Promise<void> {
    const location = locationOf(
      this.chosenFormat,
      Object.fromEntries(this.chosenOptions),
      path === undefined ? [] : [path],
    );
    await save(this.#session, this.#session.planOf(this.#rows), location, this.#mode);
  }

  /**
   * Writes the rows as a table of the warehouse; with the option `path`, as an external one. Overwriting replaces the table,
   * columns and all. Appending matches columns by name.
   */
  saveAsTable(name: string): Promise<void> {
    const session = this.#session;
    return session.driver.busy(async () => {
      const table = tableNamed(name);
      const found = await session.catalog.find(table, { temporary: false });
      if (found && this.#mode === 'append') return this.#insert({ ...table, name: found.name }, true);

      const replaced = found?.kind === 'table' && this.#mode === 'overwrite' ? found.entry : undefined;
      const storage = { format: this.chosenFormat, options: Object.fromEntries(this.chosenOptions) };
      const statement = { kind: 'create-table', table, ifNotExists: this.#mode === 'ignore', properties: {} } as const;
      return createTable(session, { ...statement, ...storage }, this.#rows, replaced);
    });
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
    const otherOptions = Object.entries(given.options).some(([key, value]) => options[key] !== value);
    if (
      given.format !== format ||
      given.paths.some((path) => localPath(path) !== paths[0]) ||
      (paths.length > 0 && otherOptions)
    ) {
      const message = `The format, the path and the options of ${quotedName(table.name)} are fixed. Leave them out.`;
      throw new RingsideError('INVALID_OPTION', message);
    }

    const location = { format, paths, options: { ...given.options, ...options } };
    await insert(
      this.#session,
      this.#rows,
      { ...target, location },
      { target: table, byName },
      this.#mode === 'overwrite' ? 'overwrite' : 'append',
    );
  }

  /** `path` is a folder, which gets one file from each task. */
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

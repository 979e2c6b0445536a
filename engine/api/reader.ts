import { locationOf } from '../catalog/location.ts';
import { unsupported } from '../errors/error.ts';
import type { Field } from '../plan/types.ts';
import type { SessionState } from '../session/state.ts';
import { parseFields } from '../sql/parse.ts';
import { tableNamed } from './catalog.ts';
import { DataFrame } from './dataframe.ts';
import { OptionBuilder } from './option-builder.ts';

/** What `spark.read` gives. A path is a file, a folder of files, or a pattern such as `data/*.csv`. */
export class DataFrameReader extends OptionBuilder {
  readonly #session: SessionState;
  #schema: Field[] | undefined;

  constructor(session: SessionState) {
    super();
    this.#session = session;
  }

  /** The columns, as in SQL: `'id INT, name STRING'`. */
  schema(columns: string): this {
    this.#schema = parseFields(columns);
    return this;
  }

  /** Finds the table and its columns. No row is read yet, unless a schema is to be inferred. */
  async load(...paths: string[]): Promise<DataFrame> {
    const { driver, catalog, settings } = this.#session;
    const location = locationOf(this.chosenFormat, Object.fromEntries(this.chosenOptions), paths);
    return new DataFrame(this.#session, await driver.busy(() => catalog.open(location, settings, this.#schema)));
  }

  /** A table or a view, which has its own format, options and columns. */
  async table(name: string): Promise<DataFrame> {
    if (this.#schema || this.chosenOptions.size > 0) throw unsupported('Reading a table with options or a schema');
    return new DataFrame(this.#session, await this.#session.analyze(tableNamed(name)));
  }

  parquet(...paths: string[]): Promise<DataFrame> {
    return this.format('parquet').load(...paths);
  }

  csv(...paths: string[]): Promise<DataFrame> {
    return this.format('csv').load(...paths);
  }

  /** JSON Lines, or arrays and objects that are spread over lines. */
  json(...paths: string[]): Promise<DataFrame> {
    return this.format('json').load(...paths);
  }

  /** A row for each line, in the column `value`, and the columns of any partitions. */
  text(...paths: string[]): Promise<DataFrame> {
    return this.format('text').load(...paths);
  }

  /** As `text`, but with only `value`. */
  async textFile(...paths: string[]): Promise<DataFrame> {
    if (this.#schema) throw unsupported('textFile with a schema');
    return (await this.text(...paths)).select('value');
  }

  /** Refused, with the way to read it. */
  orc(...paths: string[]): Promise<DataFrame> {
    return this.format('orc').load(...paths);
  }
}

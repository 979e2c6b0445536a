import { RingsideError } from '../errors/error.ts';
import { selectFrom } from '../plan/analyzer/select.ts';
import { columnsOf, type Relation, wrapped } from '../plan/analyzer/relation.ts';
import { limit } from '../plan/nodes.ts';
import type { SessionState } from '../session/state.ts';
import { tableText } from '../session/table-text.ts';
import { syntax } from './column.ts';
import { count } from './functions.ts';
import { StructType } from './schema.ts';
import { checkDistinctNames, type Row, type SqlValue, toRow, toSqlValue } from './values.ts';
import { DataFrameWriter } from './writer.ts';

export function checkCount(value: number, what: string): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new RingsideError(
    'INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE',
    `${what} takes a whole number from 0, not ${value}.`,
  );
}

/** The half of a DataFrame that describes its rows, and computes them. Each action runs the query anew. */
export abstract class Actions {
  readonly #session: SessionState;
  readonly #relation: Relation;

  constructor(session: SessionState, relation: Relation) {
    this.#session = session;
    this.#relation = relation;
  }

  get columns(): string[] {
    return columnsOf(this.#relation).map(({ name }) => name);
  }

  get schema(): StructType {
    return new StructType(columnsOf(this.#relation));
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.#session, this.#relation);
  }

  /** All the rows, as objects, or with `arrays` as arrays of values. They must fit in `spark.driver.maxResultSize`. */
  collect(): Promise<Row[]>;
  collect(options: { arrays: true }): Promise<SqlValue[][]>;
  async collect({ arrays = false } = {}): Promise<Row[] | SqlValue[][]> {
    if (!arrays) return this.#objects(this.#relation);
    const columns = columnsOf(this.#relation);
    const rows = await this.#session.allRows(this.#relation);
    return rows.map((row) => columns.map(({ type }, index) => toSqlValue(row[index] ?? null, type)));
  }

  async take(count: number): Promise<Row[]> {
    return this.#objects(wrapped(this.#relation, (plan) => limit(plan, checkCount(count, 'take'))));
  }

  async first(): Promise<Row | undefined> {
    return (await this.take(1))[0];
  }

  async count(): Promise<number> {
    const counted = selectFrom(this.#relation, { items: [count('*')[syntax]] }, this.#session.environment);
    return Number((await this.#session.allRows(counted))[0]?.[0]);
  }

  /** The rows, one by one. The last stage runs a task at a time, so the driver holds only that task's rows. */
  async *toLocalIterator(): AsyncGenerator<Row> {
    const columns = columnsOf(this.#relation);
    checkDistinctNames(columns);
    for await (const rows of this.#session.rows(this.#relation, { lazily: true })) {
      for (const row of rows) yield toRow(row, columns);
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<Row> {
    return this.toLocalIterator();
  }

  /** Prints the first rows as a table. `truncate` is the widest a cell may be: true is 20, and false no limit. */
  async show(count = 20, truncate: boolean | number = true): Promise<void> {
    const widest = truncate === true ? 20 : Number(truncate);
    console.log(await tableText(this.#session, this.#relation, checkCount(count, 'show'), widest));
  }

  printSchema(): void {
    console.log(this.schema.treeString());
  }

  /** Prints the stages that would run if every guess at a size were right. The real ones follow the real sizes. */
  async explain(): Promise<void> {
    console.log(await this.#session.explain(this.#relation));
  }

  /** Lets SQL in this session use these rows under a name. */
  createOrReplaceTempView(name: string): void {
    this.#session.catalog.createView(name, { relation: this.#relation }, true);
  }

  createTempView(name: string): void {
    this.#session.catalog.createView(name, { relation: this.#relation }, false);
  }

  async #objects(relation: Relation): Promise<Row[]> {
    const columns = columnsOf(relation);
    checkDistinctNames(columns);
    return (await this.#session.allRows(relation)).map((row) => toRow(row, columns));
  }
}

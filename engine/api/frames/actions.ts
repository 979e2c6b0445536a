import type { Table } from 'apache-arrow';

import { GLOBAL_DATABASE } from '../../catalog/names.ts';
import { driverOnly } from '../../closures/parcel.ts';
import type { ExplainMode } from '../../driver/query.ts';
import { checkChoice, checkCount, checkOptions } from '../../errors/arguments.ts';
import { typeName } from '../../plan/types.ts';
import { queryRows } from '../../rdd/origins.ts';
import { showText } from '../../session/table-text.ts';
import { checkDistinctNames, type Row, type SqlValue, toRow, toSqlValue } from '../../values/user-values.ts';
import type { Value } from '../../values/value.ts';
import { frame } from '../columns/subqueries.ts';
import { syntax } from '../columns/syntax.ts';
import { count } from '../functions/aggregates.ts';
import { RDD } from '../rdd/rdd.ts';
import { StructType } from '../schema.ts';
import { DataFrameWriter } from '../writer.ts';
import type { Frame } from './frame.ts';
import { arrowTable } from './to-arrow.ts';

export interface ShowOptions {
  /** How many rows. The default is 20. */
  readonly n?: number;
  /** The widest that a cell may be: true, the default, is 20, and false is no limit. */
  readonly truncate?: boolean | number;
  /** Whether each value gets a line of its own. */
  readonly vertical?: boolean;
}

const explainModes = ['simple', 'extended', 'formatted', 'cost', 'codegen'] as const satisfies ExplainMode[];

async function objectsOf(rows: Frame): Promise<Row[]> {
  const { columns } = rows;
  checkDistinctNames(columns);
  return (await rows.rows()).map((row) => toRow(row, columns));
}

/** The methods of a DataFrame that describe its rows, and compute them. Each action runs the query anew. */
export abstract class Actions {
  readonly [frame]: Frame;
  #rdd: RDD<Row> | undefined;

  constructor(inside: Frame) {
    this[frame] = inside;
  }

  protected abstract wrap(inside: Frame): this;

  get columns(): string[] {
    return this[frame].columns.map(({ name }) => name);
  }

  /** Each column's name and type. */
  get dtypes(): [name: string, type: string][] {
    return this[frame].columns.map(({ name, type }) => [name, typeName(type)]);
  }

  get schema(): StructType {
    return new StructType(this[frame].columns);
  }

  get [driverOnly](): string {
    return 'a DataFrame';
  }

  /** The rows as objects. The query's last stage runs inside the RDD's tasks. */
  get rdd(): RDD<Row> {
    const { session, relation, columns } = this[frame];
    checkDistinctNames(columns);
    return (this.#rdd ??= new RDD(queryRows(session, session.planOf(relation))));
  }

  /** The function runs on executors, and may be async. */
  foreach(fn: (row: Row) => unknown): Promise<void> {
    return this.rdd.foreach(fn);
  }

  foreachPartition(fn: (rows: IteratorObject<Row, undefined>) => unknown): Promise<void> {
    return this.rdd.foreachPartition(fn);
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this[frame].session, this[frame].relation);
  }

  /** All the rows, as objects, or with `arrays` as arrays of values. They must fit in `spark.driver.maxResultSize`. */
  collect(): Promise<Row[]>;
  collect(options: { arrays: true }): Promise<SqlValue[][]>;
  async collect({ arrays = false } = {}): Promise<Row[] | SqlValue[][]> {
    if (!arrays) return objectsOf(this[frame]);
    const { columns } = this[frame];
    const rows = await this[frame].rows();
    return rows.map((row) => columns.map(({ type }, index) => toSqlValue(row[index] ?? null, type)));
  }

  /** All the rows as an Arrow table, with no work for each row. They must fit in `spark.driver.maxResultSize`. */
  toArrow(): Promise<Table> {
    return arrowTable(this[frame]);
  }

  async take(count: number): Promise<Row[]> {
    return objectsOf(this[frame].limit(checkCount(count, 'take')));
  }

  async first(): Promise<Row | undefined> {
    return (await this.take(1))[0];
  }

  /** As `first`, or with a count as `take`. */
  head(): Promise<Row | undefined>;
  head(count: number): Promise<Row[]>;
  head(count?: number): Promise<Row[] | Row | undefined> {
    return count === undefined ? this.first() : this.take(count);
  }

  /** The last rows. All the others pass through the driver too, a task's rows at a time. */
  async tail(count: number): Promise<Row[]> {
    const { session, relation, columns } = this[frame];
    checkDistinctNames(columns);
    if (checkCount(count, 'tail') === 0) return [];

    let last: Value[][] = [];
    for await (const rows of session.rows(relation, { lazily: true })) last = last.concat(rows).slice(-count);
    return last.map((row) => toRow(row, columns));
  }

  async count(): Promise<number> {
    const [row] = await this[frame].select([count('*')[syntax]]).rows();
    return Number(row?.[0]);
  }

  /** It stops at the first row. */
  async isEmpty(): Promise<boolean> {
    return (await this.wrap(this[frame].limit(1)).count()) === 0;
  }

  /** The rows, one by one. The last stage runs a task at a time, so the driver holds only that task's rows. */
  async *toLocalIterator(): AsyncGenerator<Row> {
    const { session, relation, columns } = this[frame];
    checkDistinctNames(columns);
    for await (const rows of session.rows(relation, { lazily: true })) {
      for (const row of rows) yield toRow(row, columns);
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<Row> {
    return this.toLocalIterator();
  }

  /** Prints the first rows as a table. */
  show(options: ShowOptions): Promise<void>;
  show(n?: number, truncate?: boolean | number, vertical?: boolean): Promise<void>;
  async show(first?: number | ShowOptions, cut?: boolean | number, upright?: boolean): Promise<void> {
    const options = typeof first === 'object' ? first : { n: first, truncate: cut, vertical: upright };
    const { n = 20, truncate = true, vertical = false } = checkOptions(options, ['n', 'truncate', 'vertical']);
    const { session, relation } = this[frame];
    const widest = truncate === true ? 20 : Number(truncate);
    console.log(await showText(session, relation, checkCount(n, 'show'), widest, { vertical }));
  }

  printSchema(): void {
    console.log(this.schema.treeString());
  }

  /** Prints the stages that would run if every guess at a size were right. True means `extended`. */
  async explain(mode: ExplainMode | boolean = 'simple'): Promise<void> {
    const named = typeof mode === 'string' ? mode.toLowerCase() : mode ? 'extended' : 'simple';
    const { session, relation } = this[frame];
    console.log(await session.explain(relation, checkChoice(named, explainModes, 'The mode of explain')));
  }

  /** How many tasks the last stage has. That follows from real sizes, so the stages before it are run. */
  getNumPartitions(): Promise<number> {
    const { session, relation } = this[frame];
    return session.driver.busy(async () => {
      const query = session.driver.query(session.settings);
      try {
        return await query.partitionCount(session.planOf(relation));
      } finally {
        await query[Symbol.asyncDispose]();
      }
    });
  }

  /** Lets SQL in this session use these rows under a name. */
  createOrReplaceTempView(name: string): void {
    this.#createView([name], true);
  }

  createTempView(name: string): void {
    this.#createView([name], false);
  }

  /** As `createOrReplaceTempView`, under the name `global_temp.NAME`. */
  createOrReplaceGlobalTempView(name: string): void {
    this.#createView([GLOBAL_DATABASE, name], true);
  }

  createGlobalTempView(name: string): void {
    this.#createView([GLOBAL_DATABASE, name], false);
  }

  #createView(name: readonly string[], replace: boolean): void {
    const { session, relation } = this[frame];
    session.catalog.createView(name, { relation }, replace);
  }
}

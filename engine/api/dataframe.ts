import type { RecordBatch, Table } from 'apache-arrow';
import type { ZodType } from 'zod';

import { type Relation, relationOf, visiblePlan } from '../plan/analyzer/relation.ts';
import { newAttribute, newId } from '../plan/expressions.ts';
import { aligned } from '../rdd/narrow.ts';
import type { SessionState } from '../session/state.ts';
import { parseFields } from '../sql/parse.ts';
import type { Expression, GroupBy } from '../sql/syntax.ts';
import { programOf } from '../udf/program.ts';
import { checkDistinctNames } from '../values/user-values.ts';
import type { ColumnOrName } from './columns/column.ts';
import { frame } from './columns/subqueries.ts';
import { type List, listSyntax } from './columns/syntax.ts';
import { CachingMethods } from './frames/caching-methods.ts';
import { columnFor, Frame, groupedBy } from './frames/frame.ts';
import { type Aggregates, GroupedData } from './frames/grouped-data.ts';
import type { Lineage } from './frames/lineage.ts';
import { DataFrameNaFunctions } from './frames/missing-values.ts';
import { unpivoted } from './frames/pivot.ts';
import { DataFrameStatFunctions } from './frames/statistics.ts';
import { type Statistic, summarised } from './frames/summary.ts';
import { struct } from './functions/collections.ts';
import { to_json } from './functions/documents.ts';
import { TypedRows } from './rdd/dataset.ts';
import { columnsFor } from './rdd/dataset-schema.ts';
import { inferredColumns, relationOver } from './rdd/framing.ts';
import { RDD } from './rdd/rdd.ts';
import { node } from './rdd/stored-methods.ts';
import { anyFunction, type Produced } from './rdd/types.ts';

export type Dataset<T> = TypedRows<T, DataFrame>;

type Columns = ColumnOrName | readonly ColumnOrName[];

/**
 * Rows with named, typed columns. A transformation gives a new DataFrame at once and computes nothing, but it is checked,
 * so a mistake throws at its own line.
 */
export class DataFrame extends CachingMethods {
  /** Get one from a {@link Session}. */
  constructor(session: SessionState, relation: Relation, lineage?: Lineage) {
    super(new Frame(session, relation, lineage));
  }

  protected override wrap({ session, relation, lineage }: Frame): this {
    return new DataFrame(session, relation, lineage) as this;
  }

  groupBy(...columns: List<ColumnOrName>): GroupedData<DataFrame> {
    const keys = listSyntax(columns);
    return this.#grouped(keys, groupedBy(keys));
  }

  /** Groups by all the columns, then by all but the last, and so on down to none. */
  rollup(...columns: List<ColumnOrName>): GroupedData<DataFrame> {
    const keys = listSyntax(columns);
    return this.#grouped(keys, { items: [{ kind: 'rollup', sets: keys.map((key) => [key]) }] });
  }

  /** Groups by every subset of the columns. */
  cube(...columns: List<ColumnOrName>): GroupedData<DataFrame> {
    const keys = listSyntax(columns);
    return this.#grouped(keys, { items: [{ kind: 'cube', sets: keys.map((key) => [key]) }] });
  }

  /** Groups by each set in turn. `columns` are the keys of the result, in the order of the bits of `grouping_id`. */
  groupingSets(sets: readonly (readonly ColumnOrName[])[], ...columns: List<ColumnOrName>): GroupedData<DataFrame> {
    const declared = listSyntax(columns);
    const items = sets.map((set) => ({ kind: 'set', set: listSyntax(set) }) as const);
    return this.#grouped(declared, { items: [{ kind: 'sets', items }], declared });
  }

  #grouped(keys: readonly Expression[], groupBy: GroupBy): GroupedData<DataFrame> {
    return new GroupedData(this[frame], keys, groupBy, (result) => this.wrap(result));
  }

  /** Aggregates all the rows as one group. */
  agg(...aggregates: Aggregates): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  /** Makes a row of each of the `values` columns: the `ids`, its name, and its value. Null means all the other columns. */
  unpivot(ids: Columns, values: Columns | null, variableColumnName: string, valueColumnName: string): this {
    const sources = values === null ? undefined : listSyntax([values]);
    return this.wrap(unpivoted(this[frame], listSyntax([ids]), sources, [variableColumnName, valueColumnName]));
  }

  melt(ids: Columns, values: Columns | null, variableColumnName: string, valueColumnName: string): this {
    return this.unpivot(ids, values, variableColumnName, valueColumnName);
  }

  /** For missing values: `drop`, `fill` and `replace`. */
  get na(): DataFrameNaFunctions<DataFrame> {
    return new DataFrameNaFunctions(this[frame], (result) => this.wrap(result));
  }

  /** For statistics: `approxQuantile`, `corr`, `cov`, `crosstab`, `freqItems` and `sampleBy`. */
  get stat(): DataFrameStatFunctions<DataFrame> {
    return new DataFrameStatFunctions(this[frame], (result) => this.wrap(result));
  }

  /** The count, mean, standard deviation, least and greatest of these columns, or of all numeric and string ones. */
  describe(...names: List<string>): this {
    const chosen = names.flat().length > 0 ? this.select(...names) : this;
    return chosen.summary('count', 'mean', 'stddev', 'min', 'max');
  }

  /** These statistics of each numeric and string column, as text. With none, those of `describe` and the quartiles. */
  summary(...statistics: List<Statistic>): this {
    const usual = ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max'];
    return this.wrap(summarised(this[frame], statistics.flat().length > 0 ? statistics.flat() : usual));
  }

  /**
   * With a name, as `alias`. With a zod schema, the rows as values of its type: the columns are checked now, and each row as
   * it is read. Columns that the schema does not name are left out.
   */
  as(name: string): this;
  as<T>(schema: ZodType<T>): Dataset<T>;
  as<T>(given: string | ZodType<T>): this | Dataset<T> {
    if (typeof given === 'string') return this.alias(given);

    const { session, columns: all } = this[frame];
    const columns = columnsFor(given, all);
    const parsed = aligned([this.select(columns.map(columnFor)).rdd[node]], 'as', ['parse', { schema: given }]);
    const toFrame = async (records: RDD<unknown>, wanted: Parameters<typeof relationOver>[1] | undefined) =>
      new DataFrame(session, relationOver(records, wanted ?? (await inferredColumns(records))));
    return new TypedRows(new RDD<T>(parsed), toFrame, columns);
  }

  /** The function takes a task's rows as Arrow batches, and gives batches or tables with the columns of `schema`. It may be async. */
  mapInArrow(
    fn: (batches: IteratorObject<RecordBatch, undefined>) => Produced<RecordBatch | Table>,
    schema: string,
  ): DataFrame {
    const { session, relation, columns } = this[frame];
    const [label, output] = ['mapInArrow', parseFields(schema)];
    checkDistinctNames(columns);
    checkDistinctNames(output);

    const program = programOf(['applyToBatches', { fn: anyFunction(fn, label), input: columns, output }], label);
    const results = output.map((field) => newAttribute({ ...field, nullable: true }));
    return new DataFrame(
      session,
      relationOf({ kind: 'apply', child: visiblePlan(relation), output: results, label, functionId: newId(), program }),
    );
  }

  /** Each row as a JSON object, in one column named `value`. Fields that are NULL are left out. */
  toJSON(): this {
    return this.select(to_json(struct('*')).as('value'));
  }

  /** Gives this DataFrame to a function, so that the call reads as one more link of a chain. */
  transform<Args extends unknown[], Result>(change: (df: DataFrame, ...args: Args) => Result, ...args: Args): Result {
    return change(this, ...args);
  }
}

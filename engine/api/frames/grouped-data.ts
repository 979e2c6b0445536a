import { invalidArgument } from '../../errors/arguments.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { isNumeric } from '../../plan/types.ts';
import type { Expression, GroupBy } from '../../sql/syntax.ts';
import type { Column, ColumnOrName, ColumnOrValue } from '../columns/column.ts';
import { columnSyntax, isColumn, type List, nameSyntax, valueSyntax } from '../columns/syntax.ts';
import { count } from '../functions/aggregates.ts';
import { call_function } from '../functions/basics.ts';
import { columnFor, type Frame, type Wrap } from './frame.ts';
import { pivoted, pivotValues } from './pivot.ts';

/** Columns, or the name of an aggregate for each column's name: `{ age: 'max' }`. */
export type Aggregates = List<Column> | readonly [Readonly<Record<string, string>>];

const synonyms = new Map(Object.entries({ mean: 'avg', average: 'avg', std: 'stddev', size: 'count' }));

function aggregateSyntax(given: Aggregates): Expression[] {
  const columns = given.flat().flatMap((item): unknown[] => {
    if (isColumn(item) || typeof item !== 'object') return [item];
    return Object.entries(item).map(([column, name]) => call_function(synonyms.get(name) ?? name, column));
  });
  if (columns.length === 0) throw invalidArgument('agg needs at least one aggregate.');
  return columns.map(columnSyntax);
}

/** Groups of rows. Each method makes one row of each group: its keys, then the aggregates. */
export class Aggregator<Result> {
  readonly #frame: Frame;
  readonly #aggregate: (aggregates: readonly Expression[]) => Result;

  constructor(frame: Frame, aggregate: (aggregates: readonly Expression[]) => Result) {
    this.#frame = frame;
    this.#aggregate = aggregate;
  }

  agg(...aggregates: Aggregates): Result {
    return this.#aggregate(aggregateSyntax(aggregates));
  }

  count(): Result {
    return this.agg(count('*').as('count'));
  }

  /** With no names, of every numeric column. The same goes for `avg`, `mean`, `min` and `max`. */
  sum(...names: List<string>): Result {
    return this.#each('sum', names.flat());
  }

  avg(...names: List<string>): Result {
    return this.#each('avg', names.flat());
  }

  mean(...names: List<string>): Result {
    return this.avg(...names);
  }

  min(...names: List<string>): Result {
    return this.#each('min', names.flat());
  }

  max(...names: List<string>): Result {
    return this.#each('max', names.flat());
  }

  #each(aggregate: string, names: readonly string[]): Result {
    const other = names.find((name) => !isNumeric(this.#frame.resolve(nameSyntax(name)).type));
    if (other !== undefined) {
      const message = `${quotedName([other])} is not numeric. For other types use agg(functions.${aggregate}(...)).`;
      throw new RingsideError('_LEGACY_ERROR_TEMP_1323', message);
    }
    const columns = names.length > 0 ? names : this.#frame.columns.filter(({ type }) => isNumeric(type)).map(columnFor);
    return this.#aggregate(columns.map((column) => columnSyntax(call_function(aggregate, column))));
  }
}

/** What `groupBy`, `rollup`, `cube` and `groupingSets` give. */
export class GroupedData<Result> extends Aggregator<Result> {
  readonly #frame: Frame;
  readonly #keys: readonly Expression[];
  readonly #canPivot: boolean;
  readonly #wrap: Wrap<Result>;

  constructor(frame: Frame, keys: readonly Expression[], groupBy: GroupBy, wrap: Wrap<Result>) {
    super(frame, (aggregates) => wrap(frame.select([...keys, ...aggregates], groupBy)));
    this.#frame = frame;
    this.#keys = keys;
    this.#canPivot = groupBy.items.every(({ kind }) => kind === 'key');
    this.#wrap = wrap;
  }

  /** Gives each aggregate a column for each value. With no list of values, it runs a query to find them. */
  pivot(column: ColumnOrName): Promise<Aggregator<Result>>;
  pivot(column: ColumnOrName, values: readonly ColumnOrValue[]): Aggregator<Result>;
  pivot(column: ColumnOrName, values?: readonly ColumnOrValue[]): Aggregator<Result> | Promise<Aggregator<Result>> {
    if (!this.#canPivot) throw unsupported('pivot after rollup, cube or groupingSets');

    const [frame, keys, by] = [this.#frame, this.#keys, nameSyntax(column)];
    const over = (found: readonly Expression[]) =>
      new Aggregator(frame, (aggregates) =>
        this.#wrap(pivoted(frame, keys, { columns: [by], values: found, aggregates })),
      );
    return values ? over(values.map(valueSyntax)) : pivotValues(frame, by).then(over);
  }
}

import type { Expression } from '../sql/syntax.ts';
import { type Column, syntax } from './column.ts';
import { call_function, count } from './functions.ts';

/** What `groupBy` gives. Each method makes one row of each group: its keys, then the aggregates. */
export class GroupedData<Result> {
  readonly #aggregate: (aggregates: readonly Expression[]) => Result;
  readonly #numericColumns: readonly Column[];

  constructor(aggregate: (aggregates: readonly Expression[]) => Result, numericColumns: readonly Column[]) {
    this.#aggregate = aggregate;
    this.#numericColumns = numericColumns;
  }

  agg(...aggregates: Column[]): Result {
    return this.#aggregate(aggregates.map((aggregate) => aggregate[syntax]));
  }

  count(): Result {
    return this.agg(count('*').as('count'));
  }

  /** With no names, of every numeric column. The same goes for `avg`, `min` and `max`. */
  sum(...names: string[]): Result {
    return this.#each('sum', names);
  }

  avg(...names: string[]): Result {
    return this.#each('avg', names);
  }

  min(...names: string[]): Result {
    return this.#each('min', names);
  }

  max(...names: string[]): Result {
    return this.#each('max', names);
  }

  #each(aggregate: string, names: readonly string[]): Result {
    const columns = names.length > 0 ? names : this.#numericColumns;
    return this.agg(...columns.map((column) => call_function(aggregate, column)));
  }
}

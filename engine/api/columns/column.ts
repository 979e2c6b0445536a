import { RingsideError } from '../../errors/error.ts';
import { operator } from '../../sql/operators.ts';
import { parseDataType } from '../../sql/parse.ts';
import type { Expression } from '../../sql/syntax.ts';
import type { SqlValue } from '../../values/user-values.ts';
import type { SqlType } from '../schema.ts';
import { Operators } from './operators.ts';
import { type HasRows, hasRows, subquerySyntax } from './subqueries.ts';
import { columnSyntax, expansion, SortOrder, syntax, valueSyntax } from './syntax.ts';
import { specification, WindowSpec } from './window.ts';

/** A column, or a value that stands for a constant one. */
export type ColumnOrValue = Column | SqlValue;

/** A column, or the name of one. */
export type ColumnOrName = Column | string;

/** An expression over the columns of a DataFrame. It is checked when a DataFrame is given it. */
export class Column extends Operators {
  readonly [expansion]: readonly Expression[] | undefined;

  /** Get one from `functions.col`, or from a DataFrame's `col`. */
  constructor(expression: Expression, standsFor?: readonly Expression[]) {
    super(expression);
    this[expansion] = standsFor;
  }

  protected override wrap(expression: Expression): this {
    return new Column(expression) as this;
  }

  /** Whether it is among the values, given one by one or as an array, or among the rows of a DataFrame. */
  isin(...values: ColumnOrValue[] | [readonly ColumnOrValue[]] | [HasRows]): Column {
    const [first] = values;
    if (hasRows(first)) {
      const own = this[syntax];
      const compared = own.kind === 'function' && own.name === 'struct' ? own.args : [own];
      return new Column(subquerySyntax('in', first, compared));
    }
    const list: readonly unknown[] = values.length === 1 && Array.isArray(first) ? first : values;
    return list.length > 0 ? this.operate('in', list) : new Column(valueSyntax(false));
  }

  /** `start` counts from 1. */
  substr(start: Column | number, length: Column | number): this {
    return this.operate('substr', [start, length]);
  }

  /** An element of an array, from 0, or the value of a key in a map. */
  getItem(key: ColumnOrValue): this {
    return this.operate('$extract', [key]);
  }

  getField(name: string): this {
    return this.operate('$extract', [name]);
  }

  /** The struct with a field added or replaced. Dots in the name lead into nested structs. */
  withField(name: string, value: Column): this {
    return this.operate('$with_field', [name, value]);
  }

  /** The struct without these fields. A name that no field has is passed over. */
  dropFields(...names: string[]): this {
    return this.operate('$drop_fields', names);
  }

  /** Adds a branch to what `functions.when` began. */
  when(condition: Column, value: ColumnOrValue): Column {
    return new Column(operator('$case', [...this.#branches('when'), columnSyntax(condition), valueSyntax(value)]));
  }

  otherwise(value: ColumnOrValue): Column {
    return new Column(operator('$case', [...this.#branches('otherwise'), valueSyntax(value)]));
  }

  #branches(method: string): readonly Expression[] {
    const own = this[syntax];
    if (own.kind === 'operator' && own.name === '$case' && own.args.length % 2 === 0) return own.args;
    throw new RingsideError(
      'INVALID_WHEN_USAGE',
      `${method}() can follow only when(), and nothing can follow otherwise().`,
    );
  }

  /** Computes an aggregate or a window function for each row, over its window. With none, that is all the rows. */
  over(window = new WindowSpec()): Column {
    const own = this[syntax];
    if (own.kind === 'function' && !own.over) return new Column({ ...own, over: window[specification] });
    throw new RingsideError(
      'UNSUPPORTED_EXPR_FOR_WINDOW',
      'over() must come straight after an aggregate or a window function.',
    );
  }

  /** `type` is spelled as in SQL, such as `'decimal(10,2)'`, or comes from a schema. */
  cast(type: string | SqlType): Column {
    return new Column({ kind: 'cast', operand: this[syntax], type: parseDataType(String(type)), orNull: false });
  }

  /** As `cast`, but a value that does not convert gives NULL. */
  try_cast(type: string | SqlType): Column {
    return new Column({ kind: 'cast', operand: this[syntax], type: parseDataType(String(type)), orNull: true });
  }

  /** Several names are for a generator that gives several columns, such as `posexplode`. */
  alias(name: string | readonly string[], ...more: string[]): Column {
    const own = this[syntax];
    return new Column({ kind: 'alias', operand: own.kind === 'alias' ? own.operand : own, names: [name, more].flat() });
  }

  as(name: string | readonly string[], ...more: string[]): Column {
    return this.alias(name, ...more);
  }

  /** Gives this column to a function, so that the call reads as one more link of a chain. */
  transform(change: (column: Column) => Column): Column {
    return change(this);
  }

  /** NULL comes first. */
  asc(): SortOrder {
    return this.asc_nulls_first();
  }

  /** NULL comes last. */
  desc(): SortOrder {
    return this.desc_nulls_last();
  }

  asc_nulls_first(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: false, nullsFirst: true });
  }

  asc_nulls_last(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: false, nullsFirst: false });
  }

  desc_nulls_first(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: true, nullsFirst: true });
  }

  desc_nulls_last(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: true, nullsFirst: false });
  }
}

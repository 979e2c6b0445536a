import { RingsideError } from '../errors/error.ts';
import { not, operator } from '../sql/operators.ts';
import { parseDataType } from '../sql/parse.ts';
import type { Expression, SortItem } from '../sql/syntax.ts';
import { literalOf, type SqlValue } from './values.ts';

/** A column, or a value that stands for a constant one. */
export type ColumnOrValue = Column | SqlValue;

/** A column, or the name of one. */
export type ColumnOrName = Column | string;

/** Keys what only the rest of the API may see. */
export const syntax = Symbol('syntax');

/** An expression over the columns of a DataFrame. It is checked when a DataFrame is given it. */
export class Column {
  readonly [syntax]: Expression;

  constructor(expression: Expression) {
    this[syntax] = expression;
  }

  #apply(name: string, ...others: ColumnOrValue[]): Column {
    return new Column(operator(name, [this[syntax], ...others.map(valueSyntax)]));
  }

  plus(other: ColumnOrValue): Column {
    return this.#apply('+', other);
  }

  minus(other: ColumnOrValue): Column {
    return this.#apply('-', other);
  }

  multiply(other: ColumnOrValue): Column {
    return this.#apply('*', other);
  }

  divide(other: ColumnOrValue): Column {
    return this.#apply('/', other);
  }

  mod(other: ColumnOrValue): Column {
    return this.#apply('%', other);
  }

  equalTo(other: ColumnOrValue): Column {
    return this.#apply('=', other);
  }

  notEqual(other: ColumnOrValue): Column {
    return new Column(not(this.equalTo(other)[syntax]));
  }

  /** Equality under which NULL equals NULL. */
  eqNullSafe(other: ColumnOrValue): Column {
    return this.#apply('<=>', other);
  }

  gt(other: ColumnOrValue): Column {
    return this.#apply('>', other);
  }

  geq(other: ColumnOrValue): Column {
    return this.#apply('>=', other);
  }

  lt(other: ColumnOrValue): Column {
    return this.#apply('<', other);
  }

  leq(other: ColumnOrValue): Column {
    return this.#apply('<=', other);
  }

  /** Both bounds are included. */
  between(low: ColumnOrValue, high: ColumnOrValue): Column {
    return this.geq(low).and(this.leq(high));
  }

  and(other: ColumnOrValue): Column {
    return this.#apply('and', other);
  }

  or(other: ColumnOrValue): Column {
    return this.#apply('or', other);
  }

  isNull(): Column {
    return this.#apply('isnull');
  }

  isNotNull(): Column {
    return this.#apply('isnotnull');
  }

  isin(...values: ColumnOrValue[]): Column {
    return values.length > 0 ? this.#apply('in', ...values) : new Column(valueSyntax(false));
  }

  like(pattern: string): Column {
    return this.#apply('like', pattern);
  }

  startsWith(prefix: ColumnOrValue): Column {
    return this.#apply('startswith', prefix);
  }

  endsWith(suffix: ColumnOrValue): Column {
    return this.#apply('endswith', suffix);
  }

  contains(part: ColumnOrValue): Column {
    return this.#apply('contains', part);
  }

  /** An element of an array, from 0, or the value of a key in a map. */
  getItem(key: ColumnOrValue): Column {
    return this.#apply('$extract', key);
  }

  getField(name: string): Column {
    return this.#apply('$extract', name);
  }

  /** Adds a branch to what `functions.when` began. */
  when(condition: Column, value: ColumnOrValue): Column {
    return new Column(operator('$case', [...this.#branches('when'), condition[syntax], valueSyntax(value)]));
  }

  otherwise(value: ColumnOrValue): Column {
    return new Column(operator('$case', [...this.#branches('otherwise'), valueSyntax(value)]));
  }

  #branches(method: string): readonly Expression[] {
    const expression = this[syntax];
    if (expression.kind === 'operator' && expression.name === '$case' && expression.args.length % 2 === 0)
      return expression.args;
    throw new RingsideError(
      'INVALID_WHEN_USAGE',
      `${method}() can follow only when(), and nothing can follow otherwise().`,
    );
  }

  /** `type` is spelled as in SQL: `'int'`, `'decimal(10,2)'`. */
  cast(type: string): Column {
    return new Column({ kind: 'cast', operand: this[syntax], type: parseDataType(type), orNull: false });
  }

  /** As `cast`, but a value that does not convert gives NULL. */
  try_cast(type: string): Column {
    return new Column({ kind: 'cast', operand: this[syntax], type: parseDataType(type), orNull: true });
  }

  as(name: string): Column {
    return new Column({ kind: 'alias', operand: this[syntax], names: [name] });
  }

  alias(name: string): Column {
    return this.as(name);
  }

  /** NULL comes first. */
  asc(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: false });
  }

  /** NULL comes last. */
  desc(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: true });
  }

  asc_nulls_last(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: false, nullsFirst: false });
  }

  desc_nulls_first(): SortOrder {
    return new SortOrder({ expression: this[syntax], descending: true, nullsFirst: true });
  }
}

/** A column with a direction, for `orderBy`. */
export class SortOrder {
  readonly [syntax]: SortItem;

  constructor(item: SortItem) {
    this[syntax] = item;
  }
}

export function valueSyntax(given: ColumnOrValue): Expression {
  return given instanceof Column ? given[syntax] : { kind: 'resolved', expr: literalOf(given) };
}

/** Dots divide a name into its parts, except between backticks. Anything else, spaces included, is part of the name. */
export function nameSyntax(given: ColumnOrName): Expression {
  if (given instanceof Column) return given[syntax];
  if (typeof given !== 'string')
    throw new RingsideError('NOT_COLUMN_OR_STR', `Expected a Column or a name, not a ${typeof given}.`);

  const written = given.match(/`(?:[^`]|``)*`|[^.]+/g) ?? [''];
  const parts = written.map((part) => (/^`.*`$/s.test(part) ? part.slice(1, -1).replaceAll('``', '`') : part));
  return written.at(-1) === '*' ? { kind: 'star', qualifier: parts.slice(0, -1) } : { kind: 'name', parts };
}

import { not, operator } from '../../sql/operators.ts';
import type { Expression } from '../../sql/syntax.ts';
import type { SqlValue } from '../../values/user-values.ts';
import { type HasSyntax, syntax, valueSyntax } from './syntax.ts';

type Other = Operators | SqlValue;

/** The methods of a Column that stand for SQL's operators. A string among their arguments is text, not a name. */
export abstract class Operators implements HasSyntax {
  readonly [syntax]: Expression;

  constructor(expression: Expression) {
    this[syntax] = expression;
  }

  protected abstract wrap(expression: Expression): this;

  protected operate(name: string, others: readonly unknown[] = []): this {
    return this.wrap(operator(name, [this[syntax], ...others.map(valueSyntax)]));
  }

  plus(other: Other): this {
    return this.operate('+', [other]);
  }

  minus(other: Other): this {
    return this.operate('-', [other]);
  }

  multiply(other: Other): this {
    return this.operate('*', [other]);
  }

  /** Whole numbers give a DOUBLE. */
  divide(other: Other): this {
    return this.operate('/', [other]);
  }

  /** The result has the sign of this column. */
  mod(other: Other): this {
    return this.operate('%', [other]);
  }

  equalTo(other: Other): this {
    return this.operate('=', [other]);
  }

  /** Equality under which NULL equals NULL. */
  eqNullSafe(other: Other): this {
    return this.operate('<=>', [other]);
  }

  gt(other: Other): this {
    return this.operate('>', [other]);
  }

  geq(other: Other): this {
    return this.operate('>=', [other]);
  }

  lt(other: Other): this {
    return this.operate('<', [other]);
  }

  leq(other: Other): this {
    return this.operate('<=', [other]);
  }

  and(other: Other): this {
    return this.operate('and', [other]);
  }

  or(other: Other): this {
    return this.operate('or', [other]);
  }

  bitwiseAND(other: Other): this {
    return this.operate('&', [other]);
  }

  bitwiseOR(other: Other): this {
    return this.operate('|', [other]);
  }

  bitwiseXOR(other: Other): this {
    return this.operate('^', [other]);
  }

  startsWith(other: Other): this {
    return this.operate('startswith', [other]);
  }

  endsWith(other: Other): this {
    return this.operate('endswith', [other]);
  }

  contains(other: Other): this {
    return this.operate('contains', [other]);
  }

  notEqual(other: Other): this {
    return this.wrap(not(this.equalTo(other)[syntax]));
  }

  /** Both bounds are included. */
  between(low: Other, high: Other): this {
    return this.geq(low).and(this.leq(high));
  }

  isNull(): this {
    return this.operate('isnull');
  }

  isNotNull(): this {
    return this.operate('isnotnull');
  }

  isNaN(): this {
    return this.operate('isnan');
  }

  /** In the pattern, `%` is any text and `_` is any one character. */
  like(pattern: string): this {
    return this.operate('like', [pattern]);
  }

  /** As `like`, whatever the letter case. */
  ilike(pattern: string): this {
    return this.operate('ilike', [pattern]);
  }

  /** Whether a Java regular expression matches any part of the text. */
  rlike(pattern: string): this {
    return this.operate('rlike', [pattern]);
  }
}

import type { DataType } from '../../plan/types.ts';
import { type Sql, typed } from '../sql-text.ts';

/** One way from a type to another. */
export interface Conversion {
  /** Gives NULL for a value that does not convert. It may use `value` many times, unless `once` is set. */
  readonly sql: (value: Sql) => Sql;
  readonly once?: true;
  /** The condition for a value that does not convert, unless all do. */
  readonly failure?: 'CAST_INVALID_INPUT' | 'CAST_OVERFLOW' | 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION';
  /** For text that is well formed and still does not convert: it is then out of range, not invalid. */
  readonly wellFormed?: (value: Sql) => Sql;
  /** What happens with ANSI mode off, where that is not `sql`: another conversion, or the same failure. */
  readonly legacy?: ((value: Sql) => Sql) | 'fails' | undefined;
}

/** For a pair of types between which the kernel's own cast is right. */
export function plain(to: DataType): Conversion {
  return { sql: (value) => typed(value, to), once: true };
}

/** Converts in two steps, of which the first cannot fail. */
export function via(first: Conversion['sql'], { sql, failure }: Conversion): Conversion {
  return { sql: (value) => sql(first(value)), failure };
}

import type { Sql } from '../sql-text.ts';

/** One way from a type to another. */
export interface Conversion {
  /** Gives NULL for a value that does not convert. It may use `value` many times. */
  readonly sql: (value: Sql) => Sql;
  /** The condition for a value that does not convert, unless all do. */
  readonly failure?: 'CAST_INVALID_INPUT' | 'CAST_OVERFLOW' | 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION';
  /** For text that is well formed and still does not convert: it is then out of range, not invalid. */
  readonly wellFormed?: (value: Sql) => Sql;
}

import type { DataType } from '../../plan/types.ts';
import { type Sql, typed } from '../sql-text.ts';

export const castProblems = {
  CAST_INVALID_INPUT: 'it is malformed',
  CAST_OVERFLOW: 'it would overflow',
  'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION': 'it has too many digits',
  NUMERIC_OUT_OF_SUPPORTED_RANGE: 'no decimal has so many digits',
};

export type CastCondition = keyof typeof castProblems;

/** One way from a type to another. */
export interface Conversion {
  /** Gives NULL for a value that does not convert. It may use `value` many times, unless `once` is set. */
  readonly sql: (value: Sql) => Sql;
  readonly once?: true;
  /** The condition for a value that does not convert, unless all do. */
  readonly failure?: CastCondition;
  /** Tests for those among such values that have another condition, or with none become NULL. The first to hold counts. */
  readonly exceptions?: (value: Sql) => readonly (readonly [test: Sql, condition?: CastCondition])[];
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

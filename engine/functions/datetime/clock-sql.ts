/** Arithmetic on timestamps in the kernel's SQL. */
import type { Sql } from '../sql-text.ts';

export const microsPer = {
  MICROSECOND: 1,
  MILLISECOND: 1e3,
  SECOND: 1e6,
  MINUTE: 60e6,
  HOUR: 3600e6,
} as const;

export const NANOS_PER_MICRO = 1000;

/** The kernel's `%` takes the sign of the dividend. */
export function floorModSql(dividend: Sql, divisor: Sql | number | bigint): Sql {
  return `((${dividend} % ${divisor} + ${divisor}) % ${divisor})`;
}

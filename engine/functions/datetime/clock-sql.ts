/** Arithmetic on timestamps in the kernel's SQL. */
import type { Expr } from '../../plan/expressions.ts';
import type { Lowering } from '../definition.ts';
import type { Sql } from '../sql-text.ts';
import { instantSql, sessionZone, wallClockSql } from '../time-zone.ts';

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

/** What the session's clock shows at a TIMESTAMP. A TIMESTAMP_NTZ is that already. */
export function localSql(time: Sql, arg: Expr | undefined, lowering: Lowering): Sql {
  return arg?.type.kind === 'timestamp' ? wallClockSql(time, lowering) : time;
}

/** Computes a costly operand once, however short its text is. */
export function once(operand: Sql, lowering: Lowering, body: (value: Sql) => Sql): Sql {
  const value = lowering.variable();
  return `list_extract(list_transform([${operand}], lambda ${value}: ${body(value)}), 1)`;
}

/** Changes the wall-clock time of an instant. As in Java, a time that occurs twice keeps the offset that the instant had. */
export function onWallClock(instant: Sql, lowering: Lowering, change: (wallClock: Sql) => Sql): Sql {
  if (sessionZone(lowering).region === undefined) return instantSql(change(wallClockSql(instant, lowering)), lowering);

  return lowering.share([instant], (start) =>
    once(wallClockSql(start, lowering), lowering, (before) => {
      const after = change(before);
      const sameOffset = `make_timestamp(epoch_us(${after}) - (epoch_us(${before}) - epoch_us(${start})))`;
      return `CASE WHEN ${wallClockSql(sameOffset, lowering)} = ${after} THEN ${sameOffset}
                   ELSE ${instantSql(after, lowering)} END`;
    }),
  );
}

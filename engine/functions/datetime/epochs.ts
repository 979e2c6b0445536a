/** Dates and timestamps as counts since 1970. */
import { cast, type Expr } from '../../plan/expressions.ts';
import { BIGINT, type DataType, DATE, DOUBLE, INT, isFloating, isNumeric } from '../../plan/types.ts';
import { TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectExactly, simple, wrongType } from '../signatures.ts';
import { raise, type Sql } from '../sql-text.ts';
import { expectWhole, unary } from './arguments.ts';
import { floorModSql, microsPer } from './clock-sql.ts';

const EPOCH = "DATE '1970-01-01'";

/** A count of seconds, as a BIGINT, a DOUBLE or a decimal. */
export function expectSeconds(arg: Expr, site: CallSite): Expr {
  if (!isNumeric(arg.type) && arg.type.kind !== 'void') throw wrongType(arg, '"NUMERIC"', site);
  return arg.type.kind === 'decimal' ? arg : cast(arg, isFloating(arg.type) ? DOUBLE : BIGINT);
}

/** A decimal of seconds as a whole number of its last of `digits` places, without a product that could pass 38 digits. */
export function decimalUnitsSql(seconds: Sql, digits = 6): Sql {
  const fraction = `CAST(rpad(split_part(CAST(abs(${seconds}) AS VARCHAR), '.', 2), ${digits}, '0') AS BIGINT)`;
  return `(CAST(trunc(${seconds}) AS BIGINT) * ${10 ** digits} + sign(${seconds}) * ${fraction})`;
}

function fromSeconds(seconds: Sql, from: DataType): Sql {
  if (from.kind === 'bigint') return `make_timestamp(${seconds} * ${microsPer.SECOND})`;

  const overflow = raise('DATETIME_OVERFLOW', '{} seconds is out of the range of timestamps.', seconds);
  const inexact = raise('ARITHMETIC_OVERFLOW', '{} seconds is not a whole number of microseconds.', seconds);
  const [special, micros] =
    from.kind === 'double'
      ? [`NOT isfinite(${seconds}) THEN NULL`, `CAST(trunc(${seconds} * 1e6) AS BIGINT)`]
      : [`round(${seconds}, 6) <> ${seconds} THEN ${inexact}`, decimalUnitsSql(seconds)];
  return `CASE WHEN ${special} WHEN abs(${seconds}) > 9.2233e12 THEN ${overflow} ELSE make_timestamp(${micros}) END`;
}

function fromCount(micros: number): ScalarFunction {
  return unary(expectWhole, TIMESTAMP, (count) => `make_timestamp(${count} * ${micros})`);
}

function toCount(micros: number): ScalarFunction {
  return unary(
    (arg, site) => expectExactly(arg, TIMESTAMP, site),
    BIGINT,
    (time) => `(epoch_us(${time}) - ${floorModSql(`epoch_us(${time})`, micros)}) // ${micros}`,
  );
}

/** The same count of microseconds under the other type of timestamp. */
function relabelled(type: DataType): ScalarFunction {
  return { kind: 'scalar', arity: [1, 1], bind: (args) => ({ args, type }), lower: ([time]) => time };
}

export const epochs: FunctionTable = {
  timestamp_seconds: unary(expectSeconds, TIMESTAMP, fromSeconds),
  timestamp_millis: fromCount(microsPer.MILLISECOND),
  timestamp_micros: fromCount(microsPer.MICROSECOND),
  unix_seconds: toCount(microsPer.SECOND),
  unix_millis: toCount(microsPer.MILLISECOND),
  unix_micros: toCount(microsPer.MICROSECOND),
  unix_date: unary(
    (arg, site) => expectExactly(arg, DATE, site),
    INT,
    (date) => `${date} - ${EPOCH}`,
  ),
  date_from_unix_date: simple({ takes: [INT], returns: DATE, sql: ([days]) => `(${EPOCH} + ${days})` }),

  /** Unlike `unix_seconds`, this rounds towards 1970. */
  $whole_seconds: simple({ takes: [TIMESTAMP], returns: BIGINT, sql: ([time]) => `(epoch_us(${time}) // 1000000)` }),
  $as_timestamp: relabelled(TIMESTAMP),
  $as_timestamp_ntz: relabelled(TIMESTAMP_NTZ),
};

/** Casts between dates, timestamps, times and intervals, and between those and numbers. */
import { BIGINT, type DataType, decimal, DOUBLE, type IntervalType, isDatetime } from '../../plan/types.ts';
import { isFloating, isIntegral, isInterval, type TimeType } from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import { powerOfTen, rescale } from '../../values/decimal.ts';
import { intervalValue, unitSizes } from '../../values/interval.ts';
import { decimalUnitsSql } from '../datetime/epochs.ts';
import type { Lowering } from '../definition.ts';
import { type Sql, typed, typeSql } from '../sql-text.ts';
import { instantSql, localSql } from '../time-zone.ts';
import { type Conversion, plain, via } from './conversion.ts';
import { toNumber } from './to-number.ts';

const LATEST_SECOND = 2n ** 63n / 1_000_000n;

function betweenDatetimes(from: DataType, to: DataType, lowering: Lowering): Conversion['sql'] {
  return (value) => {
    const wallClock = typed(localSql(value, from, lowering), to);
    return to.kind === 'timestamp' ? instantSql(wallClock, lowering) : wallClock;
  };
}

function numberToTimestamp(from: DataType): Conversion {
  if (from.kind === 'boolean') return { sql: (value) => `make_timestamp(${typed(value, BIGINT)})`, once: true };

  const micros = (value: Sql) =>
    from.kind === 'decimal'
      ? `if(abs(${typed(value, DOUBLE)}) < ${LATEST_SECOND}, ${decimalUnitsSql(value)}, NULL)`
      : `TRY_CAST(trunc(${typed(value, isFloating(from) ? DOUBLE : decimal(38, 0))} * 1000000) AS BIGINT)`;
  const sql = (value: Sql) => `make_timestamp(${micros(value)})`;
  // Spark stops at the limit of a BIGINT where it does not fail, and the kernel has no such timestamp.
  if (!isFloating(from)) return { sql, failure: 'CAST_OVERFLOW', legacy: 'fails' };
  return { sql, failure: 'CAST_OVERFLOW', exceptions: (value) => [[`NOT isfinite(${value})`, 'CAST_INVALID_INPUT']] };
}

/** From a count of units, each ten to the power of `-scale` seconds, to a number of seconds. */
function toSeconds(count: Conversion['sql'], scale: number, to: DataType, lowering: Lowering): Conversion {
  const exact = decimal(19 + scale, scale);
  const seconds = (value: Sql) =>
    typed(`CAST(${count(value)} AS DECIMAL(19,0)) * 0.${'1'.padStart(scale, '0')}`, exact);
  return isIntegral(to)
    ? via((value) => typed(`floor(${seconds(value)})`, BIGINT), toNumber(BIGINT, to, lowering))
    : via(seconds, toNumber(exact, to, lowering));
}

function toTime(from: DataType, to: TimeType, lowering: Lowering): Conversion {
  const ofDay = (micros: Sql) => `((${micros} % ${MICROS_PER_DAY} + ${MICROS_PER_DAY}) % ${MICROS_PER_DAY} * 1000)`;
  const nanos = (value: Sql) => (from.kind === 'time' ? value : ofDay(`epoch_us(${localSql(value, from, lowering)})`));
  const step = powerOfTen(9 - to.precision);
  return { sql: (value) => `(${nanos(value)} // ${step} * ${step})`, once: true };
}

/** A number counts the interval's smallest unit. */
function toInterval(from: DataType, to: IntervalType, lowering: Lowering): Conversion {
  const unit = unitSizes[to.end];
  if (isInterval(from)) {
    const keepsAll = to.end === 'second' || unit <= unitSizes[from.end];
    return keepsAll ? plain(to) : { sql: (value) => typed(`${value} // ${unit} * ${unit}`, to), once: true };
  }

  const overflowing = { failure: 'CAST_OVERFLOW', legacy: 'fails' } as const;
  if (from.kind !== 'decimal') {
    return { ...overflowing, sql: (value) => `TRY_CAST(CAST(${value} AS HUGEINT) * ${unit} AS ${typeSql(to)})` };
  }
  const run = (unscaled: bigint) => intervalValue(rescale({ unscaled: unscaled * unit, scale: from.scale }, 0), to);
  const host = { name: 'decimal to interval', parameters: [from], returns: to, run };
  return { ...overflowing, sql: (value) => lowering.host(host, value) };
}

function intervalToNumber({ end }: IntervalType, to: DataType, lowering: Lowering): Conversion {
  const conversion =
    end === 'second' && to.kind === 'decimal'
      ? toSeconds((value) => value, 6, to, lowering)
      : via((value) => typed(`${value} // ${unitSizes[end]}`, BIGINT), toNumber(BIGINT, to, lowering));
  return { ...conversion, legacy: 'fails' };
}

/** Nothing if neither type has to do with time. Neither is text. */
export function temporalConversion(from: DataType, to: DataType, lowering: Lowering): Conversion | undefined {
  if (isInterval(to)) return toInterval(from, to, lowering);
  if (isInterval(from)) return intervalToNumber(from, to, lowering);
  if (to.kind === 'time') return toTime(from, to, lowering);
  if (from.kind === 'time') return toSeconds((value) => value, 9, to, lowering);
  if (isDatetime(from) && isDatetime(to)) return { sql: betweenDatetimes(from, to, lowering) };
  if (to.kind === 'timestamp') return numberToTimestamp(from);
  if (from.kind === 'date') return { sql: () => typed('NULL', to), once: true };
  if (from.kind !== 'timestamp') return undefined;

  const micros = (value: Sql) => `epoch_us(${value})`;
  return to.kind === 'boolean' ? { sql: (value) => `(${micros(value)} <> 0)` } : toSeconds(micros, 6, to, lowering);
}

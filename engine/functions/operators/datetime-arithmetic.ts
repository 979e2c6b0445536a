/** Moves dates, timestamps and times by intervals, and measures the intervals between them. */
import { tightestType } from '../../plan/coercion.ts';
import type { Call, Expr } from '../../plan/expressions.ts';
import { type DataType, DATE, DAY_TIME_INTERVAL, INT, interval, isDatetime, isInterval } from '../../plan/types.ts';
import { TIME, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import { NANOS_PER_DAY } from '../../values/time-of-day.ts';
import type { CallSite, Lowering, ScalarFunction } from '../definition.ts';
import { expectType, simple } from '../signatures.ts';
import { fieldSql, type Sql, typed } from '../sql-text.ts';
import { onWallClock, wallClockSql } from '../time-zone.ts';
import { attempted, failure, type Fallible, withTwins } from './fallible.ts';

type Sign = '+' | '-';

/** Months and days are as long as the zone makes them. What is left is elapsed time. */
function shiftedSql(start: Sql, step: Sql, sign: Sign, call: Call, lowering: Lowering): Sql {
  const isZoned = call.type.kind === 'timestamp' && lowering.timeZone !== 'UTC';
  const by = (unit: 'months' | 'days') => (time: Sql, count: Sql) => {
    const distance = `to_${unit}(${typed(`${sign}${count}`, INT)})`;
    const move = (wallClock: Sql) => `(${wallClock} + ${distance})`;
    return isZoned ? onWallClock(time, lowering, move) : move(time);
  };
  const elapsed = (time: Sql, micros: Sql) => `(${time} ${sign} to_microseconds(${micros}))`;

  const kind = call.args[1]?.type.kind;
  if (kind === 'year_month_interval') return by('months')(start, step);
  if (kind === 'day_time_interval' && !isZoned) return elapsed(start, step);
  return lowering.share([step], (parts) =>
    kind === 'day_time_interval'
      ? elapsed(by('days')(start, `(${parts} // ${MICROS_PER_DAY})`), `${parts} % ${MICROS_PER_DAY}`)
      : elapsed(by('days')(by('months')(start, fieldSql(parts, 0)), fieldSql(parts, 1)), fieldSql(parts, 2)),
  );
}

function shift(sign: Sign): Fallible {
  return (orNull) => ({
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: args[0].type }),
    lower([start, step], call, lowering) {
      const shifted = (a: Sql, b: Sql) => shiftedSql(a, b, sign, call, lowering);
      const sql = (a: Sql, b: Sql) => (orNull ? attempted([a, b], shifted, lowering) : shifted(a, b));
      if (call.type.kind !== 'date' || call.args[1]?.type.kind !== 'calendar_interval') return sql(start, step);

      const message = 'Only whole days can be added to a date. Cast it to TIMESTAMP first.';
      const refusal = failure(orNull, 'INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION', message);
      return lowering.share(
        [start, step],
        (a, b) => `CASE WHEN ${fieldSql(b, 2)} <> 0 AND ${a} IS NOT NULL THEN ${refusal} ELSE ${sql(a, b)} END`,
      );
    },
  });
}

function shiftTime(sign: Sign): Fallible {
  return (orNull) => ({
    kind: 'scalar',
    arity: [2, 2],
    bind([time, step]) {
      const own = time.type.kind === 'time' ? time.type.precision : 0;
      const precision = Math.max(own, isInterval(step.type) && step.type.end === 'second' ? TIME.precision : 0);
      return { args: [time, step], type: { kind: 'time', precision } };
    },
    lower: ([time, step], _call, lowering) =>
      lowering.share([`(${time} ${sign} CAST(${step} AS HUGEINT) * 1000)`], (nanos) => {
        const overflow = failure(orNull, 'DATETIME_OVERFLOW', 'The result is not a time of the same day.');
        return `CASE WHEN ${nanos} NOT BETWEEN 0 AND ${NANOS_PER_DAY - 1n} THEN ${overflow} ELSE ${nanos} END`;
      }),
  });
}

export function expectTimestamp(arg: Expr, site: CallSite): Expr {
  return expectType(arg, [TIMESTAMP, TIMESTAMP_NTZ], site);
}

/** The difference is that of the wall clocks, so a day in which they change still counts as one. */
const timestampDifference: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind(given, site) {
    const types = given.map((arg) => arg.type).filter(isDatetime);
    const type = types.reduce<DataType>((a, b) => tightestType(a, b) ?? a, TIMESTAMP_NTZ);
    return { args: given.map((arg) => expectType(arg, type, site)), type: DAY_TIME_INTERVAL };
  },
  lower(args, call, lowering) {
    const isZoned = call.args[0]?.type.kind === 'timestamp';
    return `(${args.map((arg) => `epoch_us(${isZoned ? wallClockSql(arg, lowering) : arg})`).join(' - ')})`;
  },
};

export const datetimeOperations = {
  ...withTwins({
    $add_to_datetime: shift('+'),
    $subtract_from_datetime: shift('-'),
    $add_to_time: shiftTime('+'),
    $subtract_from_time: shiftTime('-'),
  }),
  $whole_days: simple({
    takes: [DAY_TIME_INTERVAL],
    returns: INT,
    sql: ([micros]) => `(${micros} // ${MICROS_PER_DAY})`,
  }),
  $subtract_timestamps: timestampDifference,
  $subtract_dates: simple({
    takes: [DATE, DATE],
    returns: interval('day'),
    sql: ([end, start]) => `((${end} - ${start}) * ${MICROS_PER_DAY})`,
  }),
  $subtract_times: simple({
    takes: [TIME, TIME],
    returns: interval('hour', 'second'),
    sql: ([end, start]) => `((${end} - ${start}) // 1000)`,
  }),
};

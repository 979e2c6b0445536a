/** The fields of dates, times and intervals. */
import { type Expr, literal } from '../../plan/expressions.ts';
import { DATE, type DataType, decimal, DOUBLE, INT, isInterval, STRING, TINYINT } from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import type { FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectType, macro, quotedType, simple } from '../signatures.ts';
import { fieldSql, type Sql } from '../sql-text.ts';
import { localSql } from '../time-zone.ts';
import { ANY_TIMESTAMP, choiceFor, type Choices } from './arguments.ts';
import { microsPer, NANOS_PER_MICRO } from './clock-sql.ts';

const SECONDS = decimal(8, 6);

function datePart(sql: (date: Sql) => Sql, returns = INT): ScalarFunction {
  return simple({ takes: [DATE], returns, sql: ([date]) => sql(date) });
}

function clockPart(sql: (wallClock: Sql) => Sql, type = INT): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([time], site) => ({
      args: [time.type.kind === 'time' ? time : expectType(time, ANY_TIMESTAMP, site)],
      type,
    }),
    lower: ([time], { args: [arg] }, lowering) =>
      sql(
        arg?.type.kind === 'time'
          ? `make_timestamp(${time} // ${NANOS_PER_MICRO})`
          : localSql(time, arg?.type, lowering),
      ),
  };
}

function inSeconds(micros: Sql): Sql {
  return `(CAST(${micros} AS DECIMAL(8,0)) * 0.000001)`;
}

const timestampSeconds = clockPart((time) => inSeconds(`microsecond(${time})`), SECONDS);

/** The seconds of a TIME have as many decimals as it has. */
const seconds: ScalarFunction = {
  ...timestampSeconds,
  bind(args, site) {
    const [{ type }] = args;
    if (type.kind !== 'time') return timestampSeconds.bind(args, site);
    return { args, type: decimal(2 + type.precision, type.precision) };
  },
  lower: (args, call, lowering) =>
    call.args[0]?.type.kind === 'time'
      ? `(CAST(${args[0]} % ${microsPer.MINUTE * NANOS_PER_MICRO} AS DECIMAL(11,0)) * 0.000000001)`
      : timestampSeconds.lower(args, call, lowering),
};

interface Amounts {
  readonly months: Sql;
  readonly days: Sql;
  readonly micros: Sql;
}

function intervalPart(type: DataType, sql: (amounts: Amounts) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type }),
    lower: ([operand], { args: [arg] }, lowering) =>
      lowering.share([operand], (interval) =>
        arg?.type.kind === 'calendar_interval'
          ? sql({ months: fieldSql(interval, 0), days: fieldSql(interval, 1), micros: fieldSql(interval, 2) })
          : sql({ months: interval, days: '0', micros: interval }),
      ),
  };
}

/** A field's function for a datetime, and the narrower kinds of value that also have it. */
interface ExtractField {
  readonly name: string;
  readonly also?: readonly DataType['kind'][];
}

const OF_MONTHS = ['year_month_interval', 'calendar_interval'] as const;
const OF_DAYS = ['day_time_interval', 'calendar_interval'] as const;
const OF_CLOCKS = [...OF_DAYS, 'time'] as const;

const fields: Choices<ExtractField> = {
  'YEAR Y YEARS YR YRS': { name: 'year', also: OF_MONTHS },
  YEAROFWEEK: { name: '$year_of_week' },
  'QUARTER QTR': { name: 'quarter' },
  'MONTH MON MONS MONTHS': { name: 'month', also: OF_MONTHS },
  'WEEK W WEEKS': { name: 'weekofyear' },
  'DAY D DAYS': { name: 'day', also: OF_DAYS },
  'DAYOFWEEK DOW': { name: 'dayofweek' },
  'DAYOFWEEK_ISO DOW_ISO': { name: '$iso_day_of_week' },
  DOY: { name: 'dayofyear' },
  'HOUR H HOURS HR HRS': { name: 'hour', also: OF_CLOCKS },
  'MINUTE M MIN MINS MINUTES': { name: 'minute', also: OF_CLOCKS },
  'SECOND S SEC SECONDS SECS': { name: '$seconds', also: OF_CLOCKS },
};

function functionFor(word: string, { type }: Expr): string | undefined {
  const field = choiceFor(word, fields);
  const ofInterval = isInterval(type) || type.kind === 'calendar_interval';
  if (!field || ((ofInterval || type.kind === 'time') && !field.also?.includes(type.kind))) return undefined;
  return ofInterval ? `$interval_${field.name.replace('$', '')}` : field.name;
}

function extract(separator: string): Macro {
  return macro(
    2,
    ([field, source], site) => {
      const word = site.constant(field);
      if (word === undefined) throw site.error('NON_FOLDABLE_ARGUMENT', 'the field must be a constant string');
      if (word === null) return literal(null, DOUBLE);

      const name = typeof word === 'string' ? functionFor(word, source) : undefined;
      if (name === undefined) throw site.error('INVALID_EXTRACT_FIELD', `${quotedType(source.type)} has no such field`);
      return site.call(name, source);
    },
    ([field, source], name) => `${name}(${field}${separator}${source})`,
  );
}

const dayOfMonth = datePart((date) => `day(${date})`);

export const parts: FunctionTable = {
  year: datePart((date) => `year(${date})`),
  quarter: datePart((date) => `quarter(${date})`),
  month: datePart((date) => `month(${date})`),
  monthname: datePart((date) => `left(monthname(${date}), 3)`, STRING),
  weekofyear: datePart((date) => `week(${date})`),
  day: dayOfMonth,
  dayofmonth: dayOfMonth,
  dayofweek: datePart((date) => `(dayofweek(${date}) + 1)`),
  weekday: datePart((date) => `(isodow(${date}) - 1)`),
  dayname: datePart((date) => `left(dayname(${date}), 3)`, STRING),
  dayofyear: datePart((date) => `dayofyear(${date})`),
  hour: clockPart((time) => `hour(${time})`),
  minute: clockPart((time) => `minute(${time})`),
  second: clockPart((time) => `second(${time})`),
  extract: extract(' FROM '),
  datepart: extract(' FROM '),
  date_part: extract(', '),

  $year_of_week: datePart((date) => `isoyear(${date})`),
  $iso_day_of_week: datePart((date) => `isodow(${date})`),
  $seconds: seconds,
  $interval_year: intervalPart(INT, ({ months }) => `${months} // 12`),
  $interval_month: intervalPart(TINYINT, ({ months }) => `${months} % 12`),
  $interval_day: intervalPart(INT, ({ days, micros }) => `${days} + ${micros} // ${MICROS_PER_DAY}`),
  $interval_hour: intervalPart(TINYINT, ({ micros }) => `${micros} // ${microsPer.HOUR} % 24`),
  $interval_minute: intervalPart(TINYINT, ({ micros }) => `${micros} // ${microsPer.MINUTE} % 60`),
  $interval_seconds: intervalPart(SECONDS, ({ micros }) => inSeconds(`${micros} % ${microsPer.MINUTE}`)),
};

/** Times of day, which the kernel holds as nanoseconds since midnight. */
import { RingsideError } from '../../errors/error.ts';
import { BIGINT, type DataType, decimal, INT, STRING, TIME, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import { compileParser } from '../../values/patterns/pattern.ts';
import { parseTime } from '../../values/time-of-day.ts';
import type { FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectExactly, expectType, literalText, simple } from '../signatures.ts';
import { raise, type Sql, unlessNull } from '../sql-text.ts';
import { chooseSql, expectText, expectWhole, unary } from './arguments.ts';
import { floorModSql, microsPer, NANOS_PER_MICRO } from './clock-sql.ts';
import { clockMicrosSql, expectFractionalSeconds } from './construction.ts';
import { decimalUnitsSql, expectSeconds } from './epochs.ts';

const OUT_OF_BOUNDS = 'DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION';

const makeTime: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  bind: ([hour, minute, seconds], site) => ({
    args: [expectType(hour, INT, site), expectType(minute, INT, site), expectFractionalSeconds(seconds, site)],
    type: TIME,
  }),
  lower: (operands, _call, lowering) =>
    lowering.share(operands, (hour, minute, seconds) => {
      const failure = raise(OUT_OF_BOUNDS, 'There is no time {}:{}:{}.', hour, minute, seconds);
      return `CASE WHEN ${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${seconds} >= 0 AND ${seconds} < 60
                   THEN ${clockMicrosSql(hour, minute, seconds)} * ${NANOS_PER_MICRO}
                   ELSE ${unlessNull([hour, minute, seconds], failure)} END`;
    }),
};

function readTime(text: string, pattern?: string): bigint | undefined {
  if (pattern === undefined) return parseTime(text);
  const parsed = compileParser(pattern).parse(text);
  return parsed && parsed.time * BigInt(NANOS_PER_MICRO) + BigInt(parsed.nanos);
}

/** Unlike the other conversions, `to_time` fails with ANSI mode off too. */
function toTime(fails: boolean, label?: Macro['label']): ScalarFunction {
  const run = (text: string, pattern?: string) => {
    const time = readTime(text, pattern);
    if (time !== undefined) return time;
    if (!fails) return null;
    throw new RingsideError('CANNOT_PARSE_TIME', `'${text}' is not a time. Use try_to_time to get NULL instead.`);
  };
  return {
    kind: 'scalar',
    arity: [1, 2],
    label,
    bind(given, site) {
      const args = given.map((arg) => expectExactly(arg, STRING, site));
      compileParser(literalText(args[1]) ?? '');
      return { args, type: TIME, nullable: true };
    },
    lower: (args, { name }, lowering) =>
      lowering.host({ name, parameters: args.map(() => STRING), returns: TIME, run }, ...args),
  };
}

/** A function whose first argument is a unit, and whose others are times. */
function byUnit(
  count: number,
  type: DataType | undefined,
  sql: (nanos: number, ...times: Sql[]) => Sql,
): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1 + count, 1 + count],
    bind([unit, ...given], site) {
      const times = given.map((time) => expectType(time, TIME, site));
      return { args: [expectText(unit, site), ...times], type: type ?? times[0]?.type ?? TIME };
    },
    lower: (operands, { args }, lowering) =>
      lowering.share(operands, (unit, ...times) => {
        const results = Object.entries(microsPer).map(
          ([word, micros]) => [word, sql(micros * NANOS_PER_MICRO, ...times)] as const,
        );
        const message = `'{}' is not one of the units ${Object.keys(microsPer).join(', ')}.`;
        const failure = unlessNull(times, raise('INVALID_PARAMETER_VALUE.TIME_UNIT', message, unit));
        return chooseSql(args[0], unit, Object.fromEntries(results), failure);
      }),
  };
}

function fromCountSql(count: Sql, unit: number, nanos = `${count} * ${unit * NANOS_PER_MICRO}`): Sql {
  const failure = raise(OUT_OF_BOUNDS, '{} is not within a day.', count);
  return `CASE WHEN ${count} >= 0 AND ${count} < ${MICROS_PER_DAY / BigInt(unit)} THEN ${nanos}
               WHEN ${count} IS NOT NULL THEN ${failure} END`;
}

function fromSeconds(seconds: Sql, { kind }: DataType): Sql {
  const nanos = kind === 'decimal' ? decimalUnitsSql(seconds, 9) : `CAST(trunc(${seconds} * 1e9) AS BIGINT)`;
  return fromCountSql(seconds, microsPer.SECOND, nanos);
}

function toCount(type: DataType, sql: (nanos: Sql) => Sql): ScalarFunction {
  return unary((arg, site) => expectExactly(arg, TIME, site), type, sql);
}

export const times: FunctionTable = {
  make_time: makeTime,
  to_time: toTime(true),
  try_to_time: toTime(false, (args) => `try_to_time(to_time(${args.join(', ')}))`),
  time_trunc: byUnit(1, undefined, (nanos, time) => `(${time} - ${time} % ${nanos})`),
  time_diff: byUnit(2, BIGINT, (nanos, start, end) => `((${end} - ${start}) // ${nanos})`),
  time_from_seconds: unary(expectSeconds, TIME, fromSeconds),
  time_from_millis: unary(expectWhole, TIME, (count) => fromCountSql(count, microsPer.MILLISECOND)),
  time_from_micros: unary(expectWhole, TIME, (count) => fromCountSql(count, microsPer.MICROSECOND)),
  time_to_seconds: toCount(decimal(14, 6), (nanos) => `CAST(${nanos} AS DECIMAL(14,0)) * 0.000000001`),
  time_to_millis: toCount(BIGINT, (nanos) => `${nanos} // ${microsPer.MILLISECOND * NANOS_PER_MICRO}`),
  time_to_micros: toCount(BIGINT, (nanos) => `${nanos} // ${NANOS_PER_MICRO}`),
  $time_of_day: simple({
    takes: [TIMESTAMP_NTZ],
    returns: TIME,
    sql: ([wallClock]) => `(${floorModSql(`epoch_us(${wallClock})`, MICROS_PER_DAY)} * ${NANOS_PER_MICRO})`,
  }),
};

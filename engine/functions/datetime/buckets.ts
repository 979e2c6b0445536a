/** Puts timestamps in spans of equal length. */
import { unsupported } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, CALENDAR_INTERVAL, type DataType, INT, isIntegral, isInterval } from '../../plan/types.ts';
import { sameType, TIMESTAMP } from '../../plan/types.ts';
import { addMonths, MICROS_PER_DAY } from '../../values/calendar.ts';
import type { CalendarInterval } from '../../values/interval.ts';
import { toInstant, toWallClock, UTC, type Zone } from '../../values/zone.ts';
import type { CallSite, FunctionTable, Generator, ScalarFunction } from '../definition.ts';
import { expectConstant, expectExactly, expectType, wrongType } from '../signatures.ts';
import { fieldSql, type Sql, structSql } from '../sql-text.ts';
import { sessionZone } from '../time-zone.ts';
import { ANY_TIMESTAMP } from './arguments.ts';
import { floorModSql } from './clock-sql.ts';

const MICROS_PER_AVERAGE_MONTH = (MICROS_PER_DAY * 146_097n) / 4800n;
const MOST_OVERLAPPING = 10_000n;

function bucketStartSql(time: Sql, size: Sql, origin: Sql): Sql {
  return `(${time} - to_microseconds(${floorModSql(`(epoch_us(${time}) - ${origin})`, size)}))`;
}

/** Months and whole days are steps of the wall clock, so these buckets vary in length. */
function calendarBucket(size: number | bigint, time: bigint, origin: bigint, zone: Zone): bigint {
  const start = toWallClock(origin, zone);
  const boundary = (index: bigint) => {
    if (index === 0n) return origin;
    if (typeof size === 'number') return toInstant(addMonths(start, Number(index) * size), zone);
    const withinDay = (index * size) % MICROS_PER_DAY;
    return toInstant(start + index * size - withinDay, zone) + withinDay;
  };

  let index = (time - origin) / (typeof size === 'number' ? BigInt(size) * MICROS_PER_AVERAGE_MONTH : size) + 2n;
  while (boundary(index) > time) index--;
  return boundary(index);
}

const timeBucket: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  label([size, time, ...origin], name, [, { type }]) {
    const epoch = `${type.kind === 'timestamp_ntz' ? 'TIMESTAMP_NTZ' : 'TIMESTAMP'} '1970-01-01 00:00:00'`;
    return `${name}(${size}, ${time}, ${origin.at(0) ?? epoch})`;
  },
  bind([size, given, ...origins], site) {
    if (!isInterval(size.type) && size.type.kind !== 'void') throw wrongType(size, 'an interval', site);
    const time = given.type.kind === 'timestamp_ntz' ? given : expectExactly(given, TIMESTAMP, site);
    const { type } = time;

    const length = expectConstant(size, 'the size', site) as number | bigint | null;
    if (length !== null && length <= 0) throw site.mismatch('VALUE_OUT_OF_RANGE', 'the size must be positive');

    const epoch = literal(type.kind === 'timestamp' ? toInstant(0n, sessionZone(site)) : 0n, type);
    const origin = expectConstant(expectExactly(origins.at(0) ?? epoch, type, site), 'the origin', site);
    return { args: [literal(length, typeof length === 'number' ? INT : BIGINT), time, literal(origin, type)], type };
  },
  lower(operands, { name, args, type }, lowering) {
    const zone = type.kind === 'timestamp' ? sessionZone(lowering) : UTC;
    const length = args[0]?.kind === 'literal' ? args[0].value : null;
    if (typeof length === 'bigint' && (length < MICROS_PER_DAY || zone.region === undefined)) {
      return lowering.share(operands, (size, time, origin) => bucketStartSql(time, size, `epoch_us(${origin})`));
    }
    const run = (size: number | bigint, time: bigint, origin: bigint) => calendarBucket(size, time, origin, zone);
    return lowering.host({ name, parameters: args.map((arg) => arg.type), returns: type, run }, ...operands);
  },
};

/** Text such as '5 minutes', or a number of microseconds. */
function durationOf(arg: Expr, site: CallSite): bigint {
  if (arg.kind !== 'literal' || arg.value === null || (arg.type.kind !== 'string' && !isIntegral(arg.type))) {
    throw wrongType(arg, "a literal such as '5 minutes'", site);
  }
  if (arg.type.kind !== 'string') return BigInt(arg.value as number | bigint);

  const interval = site.constant(cast(arg, CALENDAR_INTERVAL, 'try')) as CalendarInterval | null;
  if (interval === null) throw site.error('CANNOT_PARSE_INTERVAL', "a duration must be like '5 minutes'");

  const [months, days, micros] = interval;
  if (months !== 0) throw site.error('_LEGACY_ERROR_TEMP_3231', 'a window cannot be measured in months or years');
  return BigInt(days) * MICROS_PER_DAY + micros;
}

function windowType(type: DataType): DataType {
  return { kind: 'struct', fields: ['start', 'end'].map((name) => ({ name, type, nullable: true })) };
}

/** The windows that hold a time: several if they slide, and none if it is NULL. */
const timeWindows: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 4],
  bind([given, ...durations], site) {
    const time = expectType(given, ANY_TIMESTAMP, site);
    const [length = 0n, slide = length, start = 0n] = durations.map((arg) => durationOf(arg, site));
    if (length <= 0n || slide <= 0n) throw site.mismatch('VALUE_OUT_OF_RANGE', 'a duration must be positive');
    if (slide > length || start >= slide || -start >= slide) {
      const problem = 'the start must be below the slide, and that no more than the duration';
      throw site.mismatch('PARAMETER_CONSTRAINT_VIOLATION', problem);
    }
    if (length > slide * MOST_OVERLAPPING) throw unsupported(`A time window of over ${MOST_OVERLAPPING} slides`);

    const micros = [length, slide, start].map((duration) => literal(duration, BIGINT));
    return { args: [time, ...micros], type: { kind: 'array', element: windowType(time.type) } };
  },
  lower: (operands, _call, lowering) =>
    lowering.share(operands, (time, length, slide, offset = '0') => {
      const [back, window] = [lowering.variable(), lowering.variable()];
      const start = `${bucketStartSql(time, slide, offset)} - to_microseconds(${back})`;
      const span = structSql([start, `${start} + to_microseconds(${length})`]);
      const spans = `list_transform(range(0, ${length}, ${slide}), lambda ${back}: ${span})`;
      return `list_filter(${spans}, lambda ${window}: ${time} < ${fieldSql(window, 1)})`;
    }),
};

const timeWindow: Generator = {
  kind: 'generator',
  arity: timeWindows.arity,
  generate: (args, site) => ({
    array: site.call('$time_windows', ...args),
    columns: (expr) => [{ name: 'window', expr }],
  }),
};

const windowTime: ScalarFunction = {
  kind: 'scalar',
  arity: [1, 1],
  bind([window], site) {
    const type = ANY_TIMESTAMP.find((time) => sameType(window.type, windowType(time)));
    if (!type) throw wrongType(window, 'a time window', site);
    return { args: [window], type };
  },
  lower: ([window]) => `(${fieldSql(window, 1)} - to_microseconds(1))`,
};

export const buckets: FunctionTable = {
  time_bucket: timeBucket,
  window: timeWindow,
  window_time: windowTime,
  $time_windows: timeWindows,
};

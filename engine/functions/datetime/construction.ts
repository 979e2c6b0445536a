/** Dates and timestamps from their fields. */
import { cast, type Expr } from '../../plan/expressions.ts';
import { DATE, type DataType, decimal, INT, STRING, TIME, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import type { Args, CallSite, FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectExactly, expectType, implicitCast, timestampTypeOf } from '../signatures.ts';
import { raise, type Sql, unlessNull } from '../sql-text.ts';
import { wrongCount } from './arguments.ts';
import { microsPer, NANOS_PER_MICRO } from './clock-sql.ts';

const SECONDS = decimal(16, 6);

export function expectFractionalSeconds(arg: Expr, site: CallSite): Expr {
  return implicitCast(expectType(arg, SECONDS, site), SECONDS, site);
}

export function clockMicrosSql(hour: Sql, minute: Sql, seconds: Sql): Sql {
  const micros = `CAST(CAST(${seconds} AS DECIMAL(25,6)) * ${microsPer.SECOND} AS BIGINT)`;
  return `(CAST(${hour} AS BIGINT) * ${microsPer.HOUR} + CAST(${minute} AS BIGINT) * ${microsPer.MINUTE} + ${micros})`;
}

/** NULL for a day that does not exist. */
function dateSql(year: Sql, month: Sql, day: Sql): Sql {
  const exists = `${day} BETWEEN 1 AND day(last_day(make_date(${year}, ${month}, 1)))`;
  return `CASE WHEN ${year} BETWEEN -5877640 AND 5881579 AND ${month} BETWEEN 1 AND 12
               THEN CASE WHEN ${exists} THEN make_date(${year}, ${month}, ${day}) END END`;
}

/** Spark has another condition for a day that only some months have. */
function outOfBounds(form: string, fields: Args<Sql>): Sql {
  const [year, month, day] = fields;
  const message = `There is no ${form}. With spark.sql.ansi.enabled set to false, it would be NULL.`;
  const failure = (subclass: string) => raise(`DATETIME_FIELD_OUT_OF_BOUNDS.${subclass}`, message, ...fields);
  return `CASE WHEN ${month} BETWEEN 1 AND 12 AND ${day} BETWEEN 29 AND 31 AND ${dateSql(year, month, day)} IS NULL
               THEN ${failure('WITHOUT_SUGGESTION')} ELSE ${failure('WITH_SUGGESTION')} END`;
}

const makeDate: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  bind: (args, site) => ({ args: args.map((arg) => expectType(arg, INT, site)), type: DATE, nullable: true }),
  lower: (operands, { ansi }, lowering) =>
    lowering.share(operands, (...fields) => {
      const date = dateSql(fields[0], fields[1], fields[2]);
      return ansi ? `coalesce(${date}, ${unlessNull(fields, outOfBounds('date {}-{}-{}', fields))})` : date;
    }),
};

/** Second 60 is the start of the next minute. */
const wallClockOfFields: ScalarFunction = {
  kind: 'scalar',
  arity: [6, 6],
  bind: (args, site) => ({
    args: args.map((arg, index) => (index < 5 ? expectType(arg, INT, site) : expectFractionalSeconds(arg, site))),
    type: TIMESTAMP_NTZ,
    nullable: true,
  }),
  lower: (operands, { ansi }, lowering) =>
    lowering.share(operands, (...fields) => {
      const [year, month, day, hour = '', minute = '', seconds = ''] = fields;
      const midnight = dateSql(year, month, day);
      const time = `CASE WHEN ${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${seconds} BETWEEN 0 AND 60
                         THEN ${midnight} + to_microseconds(${clockMicrosSql(hour, minute, seconds)}) END`;
      if (!ansi) return time;

      const fraction = raise('INVALID_FRACTION_OF_SECOND', 'Second 60 can have no fraction, but it is {}.', seconds);
      const failure = `CASE WHEN floor(${seconds}) = 60 AND ${seconds} > 60 THEN ${fraction}
                            ELSE ${outOfBounds('timestamp {}-{}-{} {}:{}:{}', fields)} END`;
      return `coalesce(${time}, ${unlessNull(fields, failure)})`;
    }),
};

const wallClockOfDate: ScalarFunction = {
  kind: 'scalar',
  arity: [1, 2],
  bind: ([date, ...times], site) => ({
    args: [expectExactly(date, DATE, site), ...times.map((time) => expectExactly(time, TIME, site))],
    type: TIMESTAMP_NTZ,
  }),
  lower: ([date, ...times]) => `(${date} + to_microseconds(${times.at(0) ?? '0'} // ${NANOS_PER_MICRO}))`,
};

interface Maker {
  readonly counts: readonly number[];
  /** The session's type if left out. That applies to six fields only: a date and a time then make a TIMESTAMP. */
  readonly type?: DataType;
  /** The name of the column when the arguments are a date and a time. */
  readonly labelOfDate?: (args: string) => string;
}

function build(args: Args<Expr>, { type: named }: Maker, site: CallSite): Expr {
  const ofFields = args.length >= 6;
  const type = named ?? (ofFields ? timestampTypeOf(site) : TIMESTAMP);
  const zone = args.at(ofFields ? 6 : 2);
  const wallClock = site.call(
    ofFields ? '$wall_clock_of_fields' : '$wall_clock_of_date',
    ...args.slice(0, ofFields ? 6 : 2),
  );
  if (!zone) return cast(wallClock, type);

  const text = ofFields ? zone : expectExactly(zone, STRING, site);
  const instant = site.call('to_utc_timestamp', site.call('$as_timestamp', wallClock), text);
  // Spark checks the zone of a TIMESTAMP_NTZ, and then does not use it.
  return type.kind === 'timestamp'
    ? instant
    : site.call('if', site.call('isnull', instant), cast(instant, type), wallClock);
}

function makeTimestamp(name: string, maker: Maker): Macro {
  const tries = name.startsWith('try_');
  return {
    kind: 'macro',
    arity: [Math.min(...maker.counts), Math.max(...maker.counts)],
    label(args) {
      if (args.length < 6 && maker.labelOfDate) return maker.labelOfDate(args.join(', '));
      return `${name}(${(name === 'try_make_timestamp' ? args.slice(0, 6) : args).join(', ')})`;
    },
    expand(args, site) {
      if (!maker.counts.includes(args.length)) throw wrongCount(name, maker.counts, args.length);
      return build(args, maker, tries ? site.withAnsi(false) : site);
    },
  };
}

const ofSession: Maker = { counts: [1, 2, 3, 6, 7] };
const zoned: Maker = { counts: [2, 3, 6, 7], type: TIMESTAMP, labelOfDate: (args) => `make_timestamp(${args})` };
const zoneless: Maker = { counts: [2, 6], type: TIMESTAMP_NTZ };

const makers: Readonly<Record<string, Maker>> = {
  make_timestamp: ofSession,
  make_timestamp_ltz: zoned,
  make_timestamp_ntz: zoneless,
  try_make_timestamp: ofSession,
  try_make_timestamp_ltz: zoned,
  try_make_timestamp_ntz: { ...zoneless, labelOfDate: (args) => `try_make_timestamp_ntz(make_timestamp_ntz(${args}))` },
};

export const construction: FunctionTable = {
  make_date: makeDate,
  ...Object.fromEntries(Object.entries(makers).map(([name, maker]) => [name, makeTimestamp(name, maker)])),
  $wall_clock_of_fields: wallClockOfFields,
  $wall_clock_of_date: wallClockOfDate,
};

/** Arithmetic on dates. */
import { cast, type Expr, TRUE } from '../../plan/expressions.ts';
import { BOOLEAN, DATE, DOUBLE, INT, isIntegral, TIMESTAMP } from '../../plan/types.ts';
import { weekdays } from '../../values/patterns/words.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectType, simple, wrongType } from '../signatures.ts';
import { raise, type Sql, typed, unlessNull } from '../sql-text.ts';
import { instantSql } from '../time-zone.ts';
import { chooseSql, expectText } from './arguments.ts';

/** With ANSI mode off, text counts as a number of days only if it is a constant. */
function expectDays(days: Expr, site: CallSite): Expr {
  const { kind } = days.type;
  if (kind === 'string' && !site.ansi && site.constant(days) !== undefined) {
    if (site.constant(days) !== null && site.constant(cast(days, INT, 'try')) === null) {
      throw site.error('SECOND_FUNCTION_ARGUMENT_NOT_INTEGER', 'the number of days must be an integer');
    }
    return cast(days, INT);
  }
  const whole = (isIntegral(days.type) && kind !== 'bigint') || (kind === 'string' && site.ansi) || kind === 'void';
  if (!whole) throw wrongType(days, '"INT", "SMALLINT" or "TINYINT"', site);
  return cast(days, INT);
}

function shiftDate(name: string, operator: '+' | '-'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: (args) => `${name}(${args.join(', ')})`,
    bind: ([date, days], site) => ({ args: [expectType(date, DATE, site), expectDays(days, site)], type: DATE }),
    lower: ([date, days]) => `(${date} ${operator} ${days})`,
  };
}

export function monthNumberSql(date: Sql): Sql {
  return `(year(${date}) * 12 + month(${date}))`;
}

/** The kernel's own addition goes through a timestamp, which has a narrower range than a date. */
function addMonths(date: Sql, months: Sql): Sql {
  const moved = `(${monthNumberSql(date)} + ${months} - 1)`;
  const year = `CAST(floor(${moved} / 12) AS BIGINT)`;
  const first = `make_date(${year}, ${moved} - ${year} * 12 + 1, 1)`;
  const overflow = raise('ARITHMETIC_OVERFLOW', 'Adding {} months overflows the range of dates.', months);
  return `CASE WHEN abs(${moved}) > 70000000 THEN ${overflow}
               ELSE least(${first} + CAST(day(${date}) - 1 AS INTEGER), last_day(${first})) END`;
}

const nextDay: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind: ([date, day], site) => ({
    args: [expectType(date, DATE, site), expectText(day, site)],
    type: DATE,
    nullable: true,
  }),
  lower: (operands, { args, ansi }, lowering) =>
    lowering.share(operands, (date, day) => {
      const numbers = weekdays.full.map((name, index): [string, Sql] => [
        `${name.slice(0, 2)} ${name.slice(0, 3)} ${name}`.toUpperCase(),
        String(weekdays.first + index),
      ]);
      const illegal = ansi ? raise('ILLEGAL_DAY_OF_WEEK', "'{}' is not a day of the week.", day) : 'NULL';
      const wanted = typed(chooseSql(args[1], day, Object.fromEntries(numbers), illegal), INT);
      return unlessNull([date], `${date} + CAST((${wanted} - isodow(${date}) + 6) % 7 + 1 AS INTEGER)`);
    }),
};

/** A fraction counts months of 31 days, and is left out when the days of the month agree or are both the last. */
const monthsBetween: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  label: ([end, start, ...round]) => `months_between(${end}, ${start}, ${round.at(0) ?? 'true'})`,
  bind([end, start, ...round], site) {
    const times = [end, start].map((time) => (time.type.kind === 'date' ? time : expectType(time, TIMESTAMP, site)));
    const dates = times.map((time) => cast(time, DATE));
    return { args: [...dates, expectType(round.at(0) ?? TRUE, BOOLEAN, site), ...times], type: DOUBLE };
  },
  lower: (operands, { args }, lowering) =>
    lowering.share(operands, (end, start, round, ...times) => {
      const [endSeconds, startSeconds] = [end, start].map((date, index) => {
        if (args[3 + index]?.type.kind === 'date') return '0';
        return `(epoch_us(${times[index]}) - epoch_us(${instantSql(typed(date, TIMESTAMP), lowering)})) // 1000000`;
      });
      const months = `(${monthNumberSql(end)} - ${monthNumberSql(start)})`;
      const seconds = `(day(${end}) - day(${start})) * 86400 + ${endSeconds} - ${startSeconds}`;
      const exact = `(${months} + CAST(${seconds} AS DOUBLE) / ${31 * 86_400})`;
      return `CASE WHEN ${round} IS NULL THEN NULL
                   WHEN day(${end}) = day(${start}) OR (${end} = last_day(${end}) AND ${start} = last_day(${start}))
                   THEN ${months}
                   WHEN ${round} THEN floor(${exact} * 1e8 + 0.5) / 1e8 ELSE ${exact} END`;
    }),
};

const dateAdd = shiftDate('date_add', '+');
const dateDiff = simple({ takes: [DATE, DATE], returns: INT, sql: ([end, start]) => `(${end} - ${start})` });

export const dates: FunctionTable = {
  date_add: dateAdd,
  dateadd: dateAdd,
  date_sub: shiftDate('date_sub', '-'),
  datediff: dateDiff,
  date_diff: dateDiff,
  add_months: simple({ takes: [DATE, INT], returns: DATE, sql: (args, lowering) => lowering.share(args, addMonths) }),
  months_between: monthsBetween,
  last_day: simple({ takes: [DATE], returns: DATE, sql: ([date]) => `last_day(${date})` }),
  next_day: nextDay,
};

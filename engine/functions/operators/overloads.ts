/** What `+`, `-`, `*` and `/` mean for each pair of types. The first row that fits is taken. */
import { cast, type Expr } from '../../plan/expressions.ts';
import { type DataType, DATE, DAY_TIME_INTERVAL, isDatetime, isInterval } from '../../plan/types.ts';
import type { CallSite } from '../definition.ts';
import { implicitCast, wrongType } from '../signatures.ts';
import { expectTimestamp } from './datetime-arithmetic.ts';
import { differentTypes } from './operands.ts';

type Test = (type: DataType) => boolean;

export interface Overload {
  readonly takes: readonly [Test, Test];
  /** Whether it also takes its operands the other way round. They are then swapped, in the column's name too. */
  readonly commutes?: boolean;
  /** `(left operator right)` if left out. */
  readonly label?: (left: string, right: string) => string;
  readonly expand: (left: Expr, right: Expr, site: CallSite) => Expr;
}

const of =
  (...kinds: DataType['kind'][]): Test =>
  ({ kind }) =>
    kinds.includes(kind);
const anything: Test = () => true;
const [date, time, text, nothing] = [of('date'), of('time'), of('string'), of('void')];
const [yearMonth, dayTime, calendar] = [of('year_month_interval'), of('day_time_interval'), of('calendar_interval')];
const timestamp = of('timestamp', 'timestamp_ntz');
const wholeDays: Test = (type) => isInterval(type) && type.end === 'day';

function calling(name: string): Overload['expand'] {
  return (left, right, site) => site.call(name, left, right);
}

/** The rows that `+` and `-` share: two intervals, or a point in time and an interval. */
function withIntervals(sign: '+' | '-'): Overload[] {
  const commutes = sign === '+';
  const [verb, shift] = commutes ? ['$add', '$add_to'] : ['$subtract', '$subtract_from'];
  const moving = { commutes, label: (left: string, right: string) => `${left} ${sign} ${right}` };
  const move = calling(`${shift}_datetime`);
  const moveAsTimestamp: Overload['expand'] = (start, step, site) => move(expectTimestamp(start, site), step, site);
  const moveAndCastBack: Overload['expand'] = (start, step, site) => {
    if (nothing(start.type)) throw site.mismatch('CAST_WITHOUT_SUGGESTION', 'a NULL needs a type here');
    return implicitCast(moveAsTimestamp(start, step, site), start.type, site);
  };

  return [
    {
      takes: [date, wholeDays],
      commutes,
      label: (start, step) =>
        `date_add(${start}, ${commutes ? `extractansiintervaldays(${step})` : `(- extractansiintervaldays(${step}))`})`,
      expand: (start, step, site) =>
        site.call(commutes ? 'date_add' : 'date_sub', start, site.call('$whole_days', step)),
    },
    { ...moving, takes: [date, dayTime], expand: moveAsTimestamp },
    { ...moving, takes: [isDatetime, yearMonth], expand: move },
    {
      ...moving,
      takes: [date, calendar],
      expand: (start, step, site) => (site.ansi ? move : moveAndCastBack)(start, step, site),
    },
    { ...moving, takes: [time, dayTime], expand: calling(`${shift}_time`) },
    { takes: [calendar, calendar], expand: calling(`${verb}_calendar`) },
    { takes: [of('day_time_interval', 'void'), dayTime], expand: calling(`${verb}_intervals`) },
    { takes: [of('year_month_interval', 'void'), yearMonth], expand: calling(`${verb}_intervals`) },
    { takes: [isInterval, nothing], expand: calling(`${verb}_intervals`) },
    { ...moving, takes: [anything, of('day_time_interval', 'calendar_interval')], expand: moveAndCastBack },
  ];
}

/** Text never counts days. */
function byDays(name: string): Overload {
  return {
    takes: [date, anything],
    label: (start, days) => `${name}(${start}, ${days})`,
    expand(start, days, site) {
      if (text(days.type)) throw wrongType(days, '"INT", "SMALLINT" or "TINYINT"', site);
      return site.call(name, start, days);
    },
  };
}

const addition: Overload[] = [
  ...withIntervals('+'),
  {
    takes: [of('date', 'time', 'timestamp', 'timestamp_ntz'), nothing],
    commutes: true,
    label: (left, right) => `${left} + ${right}`,
    expand: (start, step, site) => site.call('+', start, cast(step, DAY_TIME_INTERVAL)),
  },
  { ...byDays('date_add'), commutes: true },
  { takes: [anything, anything], expand: calling('$add') },
];

const subtractTimestamps: Overload['expand'] = (end, start, site) => {
  const written = [end, start].find(({ type }) => text(type));
  if (written && !site.ansi) throw wrongType(written, '"TIMESTAMP"', site);
  return site.call('$subtract_timestamps', end, start);
};

const subtractTimes = {
  label: (end: string, start: string) => `${end} - ${start}`,
  expand: calling('$subtract_times'),
};

const subtraction: Overload[] = [
  ...withIntervals('-'),
  { takes: [timestamp, anything], expand: subtractTimestamps },
  { takes: [anything, timestamp], expand: subtractTimestamps },
  { takes: [anything, date], expand: calling('$subtract_dates') },
  { takes: [date, nothing], expand: calling('$subtract_dates') },
  {
    takes: [date, text],
    expand: (end, start, site) =>
      site.ansi ? site.call('-', end, implicitCast(start, DATE, site)) : byDays('date_sub').expand(end, start, site),
  },
  byDays('date_sub'),
  { ...subtractTimes, takes: [time, of('time', 'string', 'void')] },
  { ...subtractTimes, takes: [of('string', 'void'), time] },
  { takes: [anything, anything], expand: calling('$subtract') },
];

function scaling(verb: 'multiply' | 'divide'): Overload[] {
  const commutes = verb === 'multiply';
  const label = (amount: string, factor: string) => `${verb}_interval(${amount}, ${factor})`;
  return [
    { takes: [calendar, anything], commutes, label, expand: calling(`$${verb}_calendar`) },
    { takes: [isInterval, anything], commutes, expand: calling(`$${verb}_interval`) },
    { takes: [anything, anything], expand: calling(`$${verb}`) },
  ];
}

const overloads = { '+': addition, '-': subtraction, '*': scaling('multiply'), '/': scaling('divide') };

export type OverloadedOperator = keyof typeof overloads;

export function findOverload(operator: OverloadedOperator, left: Expr, right: Expr, site: CallSite) {
  for (const overload of overloads[operator]) {
    const [first, second] = overload.takes;
    if (first(left.type) && second(right.type)) return { overload, swapped: false };
    if (overload.commutes && first(right.type) && second(left.type)) return { overload, swapped: true };
  }
  throw differentTypes([left, right], site);
}

/** `sequence`: the integers, dates or timestamps from one to another. */
import type { Expr } from '../../plan/expressions.ts';
import { commonType } from '../../plan/coercion.ts';
import {
  arrayOf,
  BIGINT,
  type DataType,
  interval,
  isDatetime,
  isIntegral,
  isInterval,
  sameType,
  TIMESTAMP,
} from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import type { Args, CallSite, Lowering, ScalarFunction, Signature } from '../definition.ts';
import { implicitCast } from '../signatures.ts';
import { fieldSql, raise, type Sql, typed } from '../sql-text.ts';
import { instantSql, onWallClock, wallClockSql } from '../time-zone.ts';
import { elementOf } from './arguments.ts';
import { filtered, transformed, whenTooLong } from './list-sql.ts';

const SHORTEST_MONTH_DAYS = 28;
const DAYS = interval('day');

/** Months and days move the wall clock; microseconds are added to the instant. */
interface Step {
  readonly months: Sql;
  readonly days: Sql;
  readonly micros: Sql;
}

function isIntervalStep({ type }: Expr): boolean {
  return isInterval(type) || type.kind === 'calendar_interval';
}

function bind(given: Args<Expr>, site: CallSite): Signature {
  const intervals = given.slice(2).filter(isIntervalStep);
  const values = given.slice(0, given.length - intervals.length);
  const type = commonType(
    values.map((value) => value.type),
    site.ansi,
  );
  if (!type || !(isIntegral(type) ? intervals.length === 0 : isDatetime(type) && values.length === 2)) {
    const problem = 'it takes integers, or two dates or timestamps and an interval for the step';
    throw site.mismatch('SEQUENCE_WRONG_INPUT_TYPES', problem);
  }
  return { args: [...values.map((value) => implicitCast(value, type, site)), ...intervals], type: arrayOf(type) };
}

/** Gives `elements` if steps of this size lead from `start` to `stop`, and not too many of them. All three are numbers. */
function guarded(start: Sql, stop: Sql, step: Sql, elements: (count: Sql) => Sql): Sql {
  const distance = `(CAST(${stop} AS HUGEINT) - ${start})`;
  const count = `coalesce(${distance} // nullif(${step}, 0) + 1, 1)`;
  const message = 'A sequence cannot reach its end: its step is zero, or goes the other way.';
  return `CASE WHEN ${start} IS NULL OR ${stop} IS NULL OR ${step} IS NULL THEN NULL
    WHEN ${start} <> ${stop} AND sign(${distance}) <> sign(${step}) THEN ${raise('_LEGACY_ERROR_TEMP_3243', message)}
    ${whenTooLong(count, 'PARAMETER')}
    ELSE ${elements(typed(count, BIGINT))} END`;
}

function unitStep(start: Sql, stop: Sql): Sql {
  return `(CASE WHEN ${start} <= ${stop} THEN 1 ELSE -1 END)`;
}

function integers(start: Sql, stop: Sql, step = unitStep(start, stop)): Sql {
  const series = `generate_series(${start}, ${stop}, CASE WHEN ${step} = 0 THEN 1 ELSE ${step} END)`;
  return guarded(start, stop, step, () => series);
}

function splitStep(step: Sql, { kind }: DataType): Step {
  if (kind === 'year_month_interval') return { months: step, days: '0', micros: '0' };
  if (kind === 'calendar_interval')
    return { months: fieldSql(step, 0), days: fieldSql(step, 1), micros: fieldSql(step, 2) };
  return { months: '0', days: `(${step} // ${MICROS_PER_DAY})`, micros: `(${step} % ${MICROS_PER_DAY})` };
}

/** Each element is counted from the start, so a sequence that starts on the 31st returns to it after a short month. */
function timestamps(start: Sql, stop: Sql, { months, days, micros }: Step, zoned: boolean, lowering: Lowering): Sql {
  const shortest = `((CAST(${months} AS HUGEINT) * ${SHORTEST_MONTH_DAYS} + ${days}) * ${MICROS_PER_DAY} + ${micros})`;

  const nth = (index: Sql) => {
    const calendar = `to_months(CAST(${index} * ${months} AS INTEGER)) + to_days(CAST(${index} * ${days} AS INTEGER))`;
    const move = (wallClock: Sql) => `(${wallClock} + ${calendar})`;
    const moved = zoned ? onWallClock(start, lowering, move) : move(start);
    return `CASE WHEN ${months} = 0 AND ${days} = 0 THEN ${start} ELSE ${moved} END + to_microseconds(${index} * ${micros})`;
  };
  const isWithin = (element: Sql, position: Sql) =>
    `${position} = 1 OR CASE WHEN ${shortest} > 0 THEN ${element} <= ${stop} WHEN ${shortest} < 0 THEN ${element} >= ${stop} END`;

  // A change of the clocks can make room for one element more than the count.
  return guarded(`epoch_us(${start})`, `epoch_us(${stop})`, shortest, (count) =>
    filtered(transformed(`range(${count} + 1)`, lowering, nth), lowering, isWithin),
  );
}

function datesByDays(start: Sql, stop: Sql, days: Sql, lowering: Lowering): Sql {
  const offsets = integers('0', `(${stop} - ${start})`, days);
  return transformed(offsets, lowering, (offset) => `${start} + CAST(${offset} AS INTEGER)`);
}

/** Only a step with a time of day can make the zone matter. */
function datesByMoments(start: Sql, stop: Sql, step: Step, zoned: boolean, lowering: Lowering): Sql {
  const midnight = (date: Sql) => (zoned ? instantSql(typed(date, TIMESTAMP), lowering) : typed(date, TIMESTAMP));
  const moments = timestamps(midnight(start), midnight(stop), step, zoned, lowering);
  return zoned ? transformed(moments, lowering, (instant) => wallClockSql(instant, lowering)) : moments;
}

function dates(start: Sql, stop: Sql, step: Step, stepType: DataType, lowering: Lowering): Sql {
  const elements = sameType(stepType, DAYS)
    ? datesByDays(start, stop, step.days, lowering)
    : datesByMoments(start, stop, step, stepType.kind !== 'year_month_interval', lowering);

  const refusal = raise('_LEGACY_ERROR_TEMP_3242', 'The step of a sequence of dates must be a day or more.');
  const tooShort = `${start} IS NOT NULL AND ${stop} IS NOT NULL AND ${step.months} = 0 AND ${step.days} = 0`;
  return `CASE WHEN ${tooShort} THEN ${refusal} ELSE ${elements} END`;
}

export const sequence: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  bind,
  lower: (args, call, lowering) =>
    lowering.share(args, (start, stop, ...rest) => {
      const [type, given, stepType = DAYS] = [elementOf(call), rest.at(0), call.args[2]?.type];
      if (isIntegral(type)) return integers(start, stop, given);

      const step = given ? splitStep(given, stepType) : { months: '0', days: unitStep(start, stop), micros: '0' };
      return type.kind === 'date'
        ? dates(start, stop, step, stepType, lowering)
        : timestamps(start, stop, step, type.kind === 'timestamp', lowering);
    }),
};

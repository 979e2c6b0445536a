/** `timestampadd(UNIT, ...)` and `timestampdiff(UNIT, ...)`. The grammar passes the unit's word as a string. */
import { present } from '../../errors/error.ts';
import { cast, type Expr } from '../../plan/expressions.ts';
import { BIGINT, DATE, INT, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectType, literalText } from '../signatures.ts';
import { raise, type Sql, typed } from '../sql-text.ts';
import { onWallClock } from '../time-zone.ts';
import { ANY_TIMESTAMP, choiceFor, type Choices } from './arguments.ts';
import { microsPer } from './clock-sql.ts';
import { monthNumberSql } from './dates.ts';

interface Unit {
  readonly of: 'microseconds' | 'days' | 'months';
  readonly size: number;
}

const units: Choices<Unit> = {
  ...Object.fromEntries(Object.entries(microsPer).map(([word, size]) => [word, { of: 'microseconds', size }])),
  DAY: { of: 'days', size: 1 },
  WEEK: { of: 'days', size: 7 },
  MONTH: { of: 'months', size: 1 },
  QUARTER: { of: 'months', size: 3 },
  YEAR: { of: 'months', size: 12 },
};

const addedUnits: Choices<Unit> = { ...units, DAYOFYEAR: { of: 'days', size: 1 } };

/** More than this of each takes any timestamp out of range, or overflows the kernel's count of them. */
const mostAdded = { microseconds: 9.2e18, days: 2.2e8, months: 7.1e6 };

function unitOf(word: Expr | undefined, known: Choices<Unit>): Unit | undefined {
  return choiceFor(literalText(word) ?? '', known);
}

function expectUnit(word: Expr, known: Choices<Unit>, site: CallSite): Expr {
  if (unitOf(word, known)) return word;
  throw site.error('INVALID_PARAMETER_VALUE.DATETIME_UNIT', `the unit must be one of ${Object.keys(known).join(', ')}`);
}

const timestampAdd: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  label: (args) => `timestampadd(${args.join(', ')})`,
  bind([word, count, given], site) {
    const time = expectType(given, ANY_TIMESTAMP, site);
    return { args: [expectUnit(word, addedUnits, site), expectType(count, BIGINT, site), time], type: time.type };
  },
  lower: ([, ...operands], { args, type }, lowering) =>
    lowering.share(operands, (count, time) => {
      const { of, size } = present(unitOf(args[0], addedUnits), 'unit');
      const amount = typed(`${count} * ${size}`, of === 'microseconds' ? BIGINT : INT);
      const add = (start: Sql) => `(${start} + to_${of}(${amount}))`;
      const sum = type.kind === 'timestamp' && of !== 'microseconds' ? onWallClock(time, lowering, add) : add(time);

      const overflow = raise('DATETIME_OVERFLOW', 'Adding {} of the unit overflows the range of timestamps.', count);
      return `CASE WHEN abs(CAST(${count} AS DOUBLE)) > ${mostAdded[of] / size} AND ${time} IS NOT NULL
                   THEN ${overflow} ELSE ${sum} END`;
    }),
};

/** As Java counts them: the last day counts once its time has come, and then a month is a step of 32 in one number. */
function wholeMonths(start: Sql, end: Sql): Sql {
  const [startDate, endDate] = [typed(start, DATE), typed(end, DATE)];
  const [startTime, endTime] = [`CAST(${start} AS TIME)`, `CAST(${end} AS TIME)`];
  const lastDate = `(${endDate} + CASE WHEN ${endDate} > ${startDate} AND ${endTime} < ${startTime} THEN -1
                                       WHEN ${endDate} < ${startDate} AND ${endTime} > ${startTime} THEN 1 ELSE 0 END)`;
  const packed = (date: Sql) => `(${monthNumberSql(date)} * 32 + day(${date}))`;
  return `(${packed(lastDate)} - ${packed(startDate)}) // 32`;
}

/** Whole units between two readings of the session's clock, so a day on which the clocks change still has 24 hours. */
const timestampDiff: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  label: (args) => `timestampdiff(${args.join(', ')})`,
  bind([word, ...times], site) {
    const wallClocks = times.map((time) => cast(expectType(time, TIMESTAMP, site), TIMESTAMP_NTZ));
    return { args: [expectUnit(word, units, site), ...wallClocks], type: BIGINT };
  },
  lower([, start, end], { args }, lowering) {
    const { of, size } = present(unitOf(args[0], units), 'unit');
    if (of === 'months') return `(${lowering.share([start, end], wholeMonths)} // ${size})`;
    return `((epoch_us(${end}) - epoch_us(${start})) // ${BigInt(size) * (of === 'days' ? MICROS_PER_DAY : 1n)})`;
  },
};

export const unitForms: FunctionTable = { $timestampadd: timestampAdd, $timestampdiff: timestampDiff };

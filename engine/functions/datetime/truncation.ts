/** Cuts dates and timestamps back to the start of a unit. A unit that is not known gives NULL. */
import { DATE, TIMESTAMP } from '../../plan/types.ts';
import type { FunctionTable, Lowering } from '../definition.ts';
import { expectType } from '../signatures.ts';
import { type Sql, typed } from '../sql-text.ts';
import { instantSql, onWallClock, wallClockSql } from '../time-zone.ts';
import { type Choices, chooseSql, expectText } from './arguments.ts';

/** The kernel's own truncation goes through a timestamp, which has a narrower range than a date. */
function truncatedDates(date: Sql): Choices<Sql> {
  return {
    'YEAR YYYY YY': `make_date(year(${date}), 1, 1)`,
    QUARTER: `make_date(year(${date}), quarter(${date}) * 3 - 2, 1)`,
    'MONTH MON MM': `(${date} - CAST(day(${date}) - 1 AS INTEGER))`,
    WEEK: `(${date} - CAST(isodow(${date}) - 1 AS INTEGER))`,
  };
}

function truncatedTimestamps(time: Sql, lowering: Lowering): Choices<Sql> {
  const cut = (unit: string, value: Sql) => typed(`date_trunc('${unit}', ${value})`, TIMESTAMP);
  const toFirstDay = (unit: string) => instantSql(cut(unit, wallClockSql(time, lowering)), lowering);
  const withinDay = (unit: string) => onWallClock(time, lowering, (wallClock) => cut(unit, wallClock));
  return {
    'YEAR YYYY YY': toFirstDay('year'),
    QUARTER: toFirstDay('quarter'),
    'MONTH MON MM': toFirstDay('month'),
    WEEK: toFirstDay('week'),
    'DAY DD': withinDay('day'),
    HOUR: withinDay('hour'),
    MINUTE: withinDay('minute'),
    SECOND: cut('second', time),
    MILLISECOND: cut('millisecond', time),
    MICROSECOND: time,
  };
}

export const truncation: FunctionTable = {
  trunc: {
    kind: 'scalar',
    arity: [2, 2],
    bind: ([date, unit], site) => ({
      args: [expectType(date, DATE, site), expectText(unit, site)],
      type: DATE,
      nullable: true,
    }),
    lower: (operands, { args }, lowering) =>
      lowering.share(operands, (date, unit) => chooseSql(args[1], unit, truncatedDates(date), 'NULL')),
  },
  date_trunc: {
    kind: 'scalar',
    arity: [2, 2],
    bind: ([unit, time], site) => ({
      args: [expectText(unit, site), expectType(time, TIMESTAMP, site)],
      type: TIMESTAMP,
      nullable: true,
    }),
    lower: (operands, { args }, lowering) =>
      lowering.share(operands, (unit, time) => chooseSql(args[0], unit, truncatedTimestamps(time, lowering), 'NULL')),
  },
};

import { cast } from '../../plan/expressions.ts';
import { DATE, INT, isIntegral, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectType, macro, simple, wrongType } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';
import { wallClockSql } from '../time-zone.ts';

function datePart(sql: (date: Sql) => Sql): ScalarFunction {
  return simple({ takes: [DATE], returns: INT, sql: ([date]) => sql(date) });
}

function clockPart(name: string): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([time], site) => ({ args: [expectType(time, [TIMESTAMP, TIMESTAMP_NTZ], site)], type: INT }),
    lower: ([time], { args: [arg] }, lowering) =>
      `${name}(${arg?.type.kind === 'timestamp' ? wallClockSql(time, lowering) : time})`,
  };
}

function shiftDate(operator: '+' | '-'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([date, days], site) {
      const { kind } = days.type;
      const whole = (isIntegral(days.type) && kind !== 'bigint') || kind === 'string' || kind === 'void';
      if (!whole) throw wrongType(days, '"INT", "SMALLINT" or "TINYINT"', site);
      return { args: [expectType(date, DATE, site), cast(days, INT)], type: DATE };
    },
    lower: ([date, days]) => `(${date} ${operator} ${days})`,
  };
}

const dayOfMonth = datePart((date) => `day(${date})`);

export const datetime: FunctionTable = {
  year: datePart((date) => `year(${date})`),
  quarter: datePart((date) => `quarter(${date})`),
  month: datePart((date) => `month(${date})`),
  day: dayOfMonth,
  dayofmonth: dayOfMonth,
  dayofweek: datePart((date) => `(dayofweek(${date}) + 1)`),
  dayofyear: datePart((date) => `dayofyear(${date})`),
  hour: clockPart('hour'),
  minute: clockPart('minute'),
  second: clockPart('second'),
  date_add: shiftDate('+'),
  date_sub: shiftDate('-'),
  datediff: simple({ takes: [DATE, DATE], returns: INT, sql: ([end, start]) => `(${end} - ${start})` }),
  to_date: macro(1, ([value], site) => expectType(value, DATE, site)),
};

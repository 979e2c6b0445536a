import { literal } from '../../plan/expressions.ts';
import {
  BIGINT,
  CALENDAR_INTERVAL,
  type DataType,
  DAY_TIME_INTERVAL,
  decimal,
  INT,
  YEAR_MONTH_INTERVAL,
} from '../../plan/types.ts';
import { unitSizes } from '../../values/interval.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { narrowed } from '../integers.ts';
import { expectType } from '../signatures.ts';
import { type Sql, structSql, typeSql } from '../sql-text.ts';
import { failure } from './fallible.ts';
import { TOO_LONG } from './interval-arithmetic.ts';

const SECONDS = decimal(18, 6);

/** The sum of each count times the size of its unit. */
function total(counts: readonly Sql[], sizes: readonly bigint[]): Sql {
  const terms = sizes.map((size, index) => `CAST(${counts[index]} AS DECIMAL(38,6)) * ${size}`);
  return `CAST(${terms.join(' + ')} AS HUGEINT)`;
}

const monthSizes = [unitSizes.year, unitSizes.month];
const clockSizes = [unitSizes.hour, unitSizes.minute, unitSizes.second];

/** Arguments that are left out are zero. */
function maker(names: readonly string[], type: DataType, lower: ScalarFunction['lower']): ScalarFunction {
  const zeros = names.map((name) => (name === 'secs' ? literal(0n, SECONDS) : literal(0, INT)));
  return {
    kind: 'scalar',
    arity: [0, names.length],
    label: (args, name) =>
      `${name}(${names.map((part, at) => args[at] ?? (part === 'secs' ? '0.000000' : '0')).join(', ')})`,
    bind: (args, site) => ({
      args: zeros.map((zero, index) => expectType(args[index] ?? zero, zero.type, site)),
      type,
      nullable: type === CALENDAR_INTERVAL || undefined,
    }),
    lower,
  };
}

function ofOneAmount(names: readonly string[], sizes: readonly bigint[], type: DataType): ScalarFunction {
  const overflow = failure(false, 'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', TOO_LONG);
  return maker(names, type, (args, _call, lowering) => narrowed(total(args, sizes), type, overflow, lowering));
}

function calendar(orNull: boolean): ScalarFunction {
  const names = ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'];
  return maker(names, CALENDAR_INTERVAL, (args, { ansi }, lowering) => {
    const exact = [total(args, monthSizes), total(args.slice(2), [7n, 1n]), total(args.slice(4), clockSizes)];
    return lowering.share(exact, (...parts) => {
      const fitted = [INT, INT, BIGINT].map((type, index) => `TRY_CAST(${parts[index]} AS ${typeSql(type)})`);
      const allPresent = (values: readonly Sql[]) => values.map((value) => `${value} IS NOT NULL`).join(' AND ');
      return `CASE WHEN ${allPresent(fitted)} THEN ${structSql(fitted)}
        WHEN ${allPresent(parts)} THEN ${failure(orNull || !ansi, 'ARITHMETIC_OVERFLOW', TOO_LONG)} END`;
    });
  });
}

export const intervalMakers: FunctionTable = {
  make_interval: calendar(false),
  try_make_interval: calendar(true),
  make_ym_interval: ofOneAmount(['years', 'months'], monthSizes, YEAR_MONTH_INTERVAL),
  make_dt_interval: ofOneAmount(['days', 'hours', 'mins', 'secs'], [unitSizes.day, ...clockSizes], DAY_TIME_INTERVAL),
};

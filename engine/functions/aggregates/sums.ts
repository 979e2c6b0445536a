import { present } from '../../errors/error.ts';
import { type AggregateCall, cast, type Expr, literal } from '../../plan/expressions.ts';
import {
  arrayOf,
  BIGINT,
  type DataType,
  DAY_TIME_INTERVAL,
  decimal,
  type DecimalType,
  DOUBLE,
} from '../../plan/types.ts';
import { isIntegral, isInterval, MAX_PRECISION, sqlTypeName, YEAR_MONTH_INTERVAL } from '../../plan/types.ts';
import { digitCount, powerOfTen } from '../../values/decimal.ts';
import type { AggregateFunction, AggregateLowering, CallSite, FunctionTable, Lowering, Split } from '../definition.ts';
import { decimalSql } from '../operators/decimal-arithmetic.ts';
import { expectNumeric } from '../signatures.ts';
import { literalSql, raise, type Sql, typed, typeSql } from '../sql-text.ts';
import { partHas, totalCount } from './building.ts';

/** What a sum does when it does not fit its type, and the function that does so in ANSI mode. */
const sumNames = { fail: 'sum', null: 'try_sum', wrap: '$wrapping_sum' };

type Overflow = keyof typeof sumNames;

const COUNT_DECIMAL = decimal(20, 0);
/** A sum of decimals has room for ten billion of them. */
const SUM_DIGITS = 10;

function grown({ precision, scale }: DecimalType, digits: number, ofFraction = 0): DecimalType {
  return decimal(Math.min(precision + digits, MAX_PRECISION), Math.min(scale + ofFraction, MAX_PRECISION));
}

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return grown(type, SUM_DIGITS);
  return isInterval(type) ? type : isIntegral(type) ? BIGINT : DOUBLE;
}

function averageType(type: DataType): DataType {
  if (type.kind === 'decimal') return grown(type, 4, 4);
  return type.kind === 'year_month_interval' ? YEAR_MONTH_INTERVAL : isInterval(type) ? DAY_TIME_INTERVAL : DOUBLE;
}

function expectSummable(given: Expr, site: CallSite): Expr {
  if (isInterval(given.type)) return given;
  if (given.type.kind === 'timestamp') return cast(given, DOUBLE);
  const arg = expectNumeric(given, site);
  return arg.type.kind === 'float' ? cast(arg, DOUBLE) : arg;
}

function overflowOf(declared: Overflow, { ansi, type }: AggregateCall): Overflow {
  if (declared !== 'fail' || ansi || isInterval(type)) return declared;
  return type.kind === 'decimal' ? 'null' : type.kind === 'bigint' ? 'wrap' : declared;
}

/** The kernel fails when a sum passes 128 bits, so the few values that could take it there are added in the host. */
function wideSumOrNull(value: Sql, type: DecimalType, lowering: AggregateLowering): Sql {
  const isLarge = `abs(${value}) > ${literalSql(powerOfTen(MAX_PRECISION - SUM_DIGITS), type)}`;
  const run = (small: bigint, large: bigint[]) => {
    const total = large.reduce((sum, next) => sum + next, small);
    return digitCount(total) > MAX_PRECISION ? null : total;
  };
  const addition = { name: 'wide sum', parameters: [type, arrayOf(type)], returns: type, run };
  return lowering.share(
    [lowering.aggregate('sum', `if(${isLarge}, 0, ${value})`), lowering.aggregateWhere(isLarge, 'list', value)],
    (small, large) => `CASE WHEN ${large} IS NULL THEN ${small} ELSE ${lowering.host(addition, small, large)} END`,
  );
}

/** The kernel sums in 128 bits, and does not mind a 39th digit. */
function sumSql(value: Sql, from: DataType, overflow: Overflow, lowering: AggregateLowering): Sql {
  const [total, type] = [lowering.aggregate('sum', value), sumType(from)];
  if (type.kind === 'double' || (from.kind === 'decimal' && from.precision + SUM_DIGITS <= MAX_PRECISION)) return total;
  if (overflow === 'wrap') return `(((${total} + ${2n ** 63n}) & ${2n ** 64n - 1n}) - ${2n ** 63n})`;

  const narrowed = (sum: Sql) => `TRY_CAST(${sum} AS ${typeSql(type)})`;
  if (overflow === 'null') return type.kind === 'decimal' ? wideSumOrNull(value, type, lowering) : narrowed(total);

  const condition = isInterval(type) ? 'INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION' : 'ARITHMETIC_OVERFLOW';
  const failure = raise(condition, `The sum overflows "${sqlTypeName(type)}". try_sum gives NULL instead.`);
  return lowering.share([total], (sum) => {
    const overflows =
      type.kind === 'decimal'
        ? `abs(${sum}) > ${literalSql(powerOfTen(MAX_PRECISION) - 1n, type)}`
        : `${sum} IS NOT NULL AND ${narrowed(sum)} IS NULL`;
    return `CASE WHEN ${overflows} THEN ${failure} ELSE ${sum} END`;
  });
}

function mergedSum(arg: Expr, overflow: Overflow, split: Split): Expr {
  const partial = split.partial(sumNames[overflow], arg);
  const total = cast(split.call(sumNames[overflow], partial), partial.type, overflow === 'null' ? 'try' : 'ansi');
  if (overflow !== 'null') return total;

  const overflowed = split.call('and', split.call('isnull', partial), partHas(split.call('isnotnull', arg), split));
  return split.call('if', split.call('bool_or', overflowed), literal(null, partial.type), total);
}

function sum(declared: Overflow): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [1, 1],
    bind([given], site) {
      const arg = expectSummable(given, site);
      return { args: [arg], type: sumType(arg.type) };
    },
    lower: ([value], call, lowering) =>
      sumSql(value, present(call.args[0], 'argument').type, overflowOf(declared, call), lowering),
    merge: ([arg], split, call) => mergedSum(arg, overflowOf(declared, call), split),
  };
}

/** `total` has the type `summed`. Intervals and decimals are rounded half away from zero. */
function quotientSql(total: Sql, count: Sql, summed: DataType, type: DataType, fails: boolean, lowering: Lowering) {
  if (type.kind === 'double') return `(${total} / ${count})`;

  return lowering.share([total, `nullif(${count}, 0)`], (dividend, rows) => {
    if (summed.kind !== 'decimal' || type.kind !== 'decimal') {
      return `(2 * CAST(${dividend} AS HUGEINT) + sign(${dividend}) * ${rows}) // (2 * ${rows})`;
    }
    const divisor = { sql: typed(rows, COUNT_DECIMAL), type: COUNT_DECIMAL };
    const quotient = decimalSql('/', { sql: typed(dividend, summed), type: summed }, divisor, type, lowering);
    if (fails) return quotient;
    return `CASE WHEN abs(CAST(${dividend} AS DOUBLE)) / ${rows} < 1e${type.precision - type.scale} THEN ${quotient} END`;
  });
}

function average(declared: Overflow): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [1, 1],
    bind([given], site) {
      const arg = expectSummable(given, site);
      return { args: [arg], type: averageType(arg.type) };
    },
    lower([value], call, lowering) {
      if (call.type.kind === 'double') return lowering.aggregate('avg', value);
      const [from, overflow] = [present(call.args[0], 'argument').type, overflowOf(declared, call)];
      const [total, count] = [sumSql(value, from, overflow, lowering), lowering.aggregate('count', value)];
      return quotientSql(total, count, sumType(from), call.type, overflow === 'fail', lowering);
    },
    merge([arg], split, call) {
      const overflow = call.type.kind === 'double' ? 'fail' : overflowOf(declared, call);
      const total = mergedSum(call.type.kind === 'double' ? cast(arg, DOUBLE) : arg, overflow, split);
      const count = totalCount(split.partial('count', arg), split);
      return split.call(overflow === 'fail' ? '$average' : '$try_average', total, count, literal(null, call.type));
    },
  };
}

/** A sum over a count, as the type of the third argument. */
function quotient(fails: boolean): FunctionTable[string] {
  return {
    kind: 'scalar',
    arity: [3, 3],
    bind: ([total, count, result]) => ({ args: [total, count], type: result.type, nullable: true }),
    lower: ([total, count], { args: [arg], type }, lowering) =>
      quotientSql(total, count, arg?.type ?? type, type, fails, lowering),
  };
}

export const sums: FunctionTable = {
  sum: sum('fail'),
  try_sum: sum('null'),
  $wrapping_sum: sum('wrap'),
  avg: average('fail'),
  mean: average('fail'),
  try_avg: average('null'),
  $average: quotient(true),
  $try_average: quotient(false),
};

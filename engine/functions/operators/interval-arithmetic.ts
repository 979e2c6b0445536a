/** Arithmetic on year-month and day-time intervals, which fails on overflow whether ANSI mode is on or off. */
import { RingsideError } from '../../errors/error.ts';
import type { Call } from '../../plan/expressions.ts';
import { DAY_TIME_INTERVAL, DOUBLE, isFloating, isInterval, YEAR_MONTH_INTERVAL } from '../../plan/types.ts';
import { divideHalfUp, powerOfTen } from '../../values/decimal.ts';
import { intervalValue } from '../../values/interval.ts';
import type { Lowering, ScalarFunction } from '../definition.ts';
import { narrowed, roomy } from '../integers.ts';
import { expectNumeric } from '../signatures.ts';
import { type Sql, typed } from '../sql-text.ts';
import { failure, type Fallible, withTwins } from './fallible.ts';
import { guardingZero, ZERO_DIVISOR } from './numeric-arithmetic.ts';
import { castBoth, operandType } from './operands.ts';

export const TOO_LONG = 'The result is too long for an interval.';

function overflow(orNull: boolean, subclass: 'WITH_SUGGESTION' | 'WITHOUT_SUGGESTION'): Sql {
  return failure(orNull, `INTERVAL_ARITHMETIC_OVERFLOW.${subclass}`, TOO_LONG);
}

function additive(operator: '+' | '-'): Fallible {
  const intervals = { description: 'intervals', accepts: isInterval, fallback: DAY_TIME_INTERVAL };
  return (orNull) => ({
    kind: 'scalar',
    arity: [2, 2],
    bind([left, right], site) {
      const type = operandType([left, right], intervals, site);
      return { args: castBoth([left, right], type, site), type };
    },
    lower: ([left, right], { type }, lowering) =>
      narrowed(`(${roomy(left, type)} ${operator} ${right})`, type, overflow(orNull, 'WITH_SUGGESTION'), lowering),
  });
}

function scaledByDecimal(
  operator: '*' | '/',
  operands: readonly Sql[],
  call: Call,
  orNull: boolean,
  lowering: Lowering,
): Sql {
  const [{ type }, factor] = [call, call.args[1]?.type];
  const unit = powerOfTen(factor?.kind === 'decimal' ? factor.scale : 0);
  const run = (given: number | bigint, unscaled: bigint) => {
    const amount = BigInt(given);
    const exact = operator === '*' ? divideHalfUp(amount * unscaled, unit) : divideHalfUp(amount * unit, unscaled);
    const result = isInterval(type) ? intervalValue(exact, type) : undefined;
    if (result !== undefined || orNull) return result;
    throw new RingsideError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', TOO_LONG);
  };
  const parameters = call.args.map((arg) => arg.type);
  return lowering.host({ name: `interval ${operator} ${orNull}`, parameters, returns: type, run }, ...operands);
}

function roundedQuotient(dividend: Sql, divisor: Sql): Sql {
  return `((2 * ${dividend} + sign(${dividend}) * abs(${divisor})) // (2 * ${divisor}))`;
}

/** The result is rounded half up to a month or a microsecond. */
function scaledSql(
  operator: '*' | '/',
  [amount, factor]: readonly [Sql, Sql],
  call: Call,
  orNull: boolean,
  lowering: Lowering,
): Sql {
  const factorType = call.args[1]?.type ?? DOUBLE;
  if (factorType.kind === 'decimal') return scaledByDecimal(operator, [amount, factor], call, orNull, lowering);

  const fitted = (exact: Sql, subclass: Parameters<typeof overflow>[1] = 'WITHOUT_SUGGESTION') =>
    narrowed(exact, call.type, overflow(orNull, subclass), lowering);
  if (isFloating(factorType)) return fitted(`round(${typed(amount, DOUBLE)} ${operator} ${typed(factor, DOUBLE)})`);

  const [a, b] = [`CAST(${amount} AS HUGEINT)`, `CAST(${factor} AS HUGEINT)`];
  return operator === '*'
    ? fitted(`(${a} * ${b})`)
    : fitted(lowering.share([a, b], roundedQuotient), 'WITH_SUGGESTION');
}

function scaling(operator: '*' | '/'): Fallible {
  return (orNull) => ({
    kind: 'scalar',
    arity: [2, 2],
    bind: ([amount, factor], site) => ({
      args: [amount, expectNumeric(factor, site)],
      type: amount.type.kind === 'year_month_interval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL,
    }),
    lower(args, call, lowering) {
      const sql = (a: Sql, b: Sql) => scaledSql(operator, [a, b], call, orNull, lowering);
      if (operator === '*') return sql(args[0], args[1]);
      return guardingZero(failure(orNull, 'INTERVAL_DIVIDED_BY_ZERO', ZERO_DIVISOR), args, call, lowering, sql);
    },
  });
}

function unary(name: '-' | 'abs'): Fallible {
  return (orNull): ScalarFunction => ({
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: args[0].type }),
    lower: ([operand], { type }, lowering) =>
      narrowed(`(${name}(${roomy(operand, type)}))`, type, overflow(orNull, 'WITHOUT_SUGGESTION'), lowering),
  });
}

export const intervalOperations = withTwins({
  $add_intervals: additive('+'),
  $subtract_intervals: additive('-'),
  $multiply_interval: scaling('*'),
  $divide_interval: scaling('/'),
  $negate_interval: unary('-'),
  $abs_interval: unary('abs'),
});

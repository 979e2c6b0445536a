/** Arithmetic on numbers. With ANSI mode off, integers wrap around, and whatever else would fail gives NULL. */
import { type Call, type Expr } from '../../plan/expressions.ts';
import { BIGINT, type DataType, DOUBLE, isIntegral, isInterval, isNumeric, sameType } from '../../plan/types.ts';
import { fitsBits } from '../../values/integers.ts';
import type { Value } from '../../values/value.ts';
import { chained } from '../chains.ts';
import {
  type Args,
  type CallSite,
  checked,
  type Lowering,
  type ScalarFunction,
  type Signature,
} from '../definition.ts';
import { bitsOf, narrowed, roomy, unwrapped, wrapped } from '../integers.ts';
import { expectNumeric, implicitCast } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';
import { type DecimalOperator, decimalResultType } from './decimal-types.ts';
import { decimalSql, wholeQuotientSql } from './decimal-arithmetic.ts';
import { failure, type Fallible, withTwins } from './fallible.ts';
import {
  castBoth,
  decimalOperands,
  type Domain,
  type Operands,
  operandType,
  promotedForArithmetic,
} from './operands.ts';

const numbers: Domain = { description: 'numbers', accepts: isNumeric, fallback: DOUBLE };

const zeroConditions: Partial<Record<DecimalOperator, string>> = {
  '/': 'DIVIDE_BY_ZERO',
  '%': 'REMAINDER_BY_ZERO',
  pmod: 'REMAINDER_BY_ZERO',
};

function decimalArgs([left, right]: Operands, [a, b]: readonly [DataType, DataType], site: CallSite): Expr[] {
  return [implicitCast(left, a, site), implicitCast(right, b, site)];
}

function bindOperator(operator: DecimalOperator, [left, right]: Args<Expr>, site: CallSite): Signature {
  const operands = promotedForArithmetic([left, right], site);
  const decimals = decimalOperands(operands);
  const nullable = operator in zeroConditions || (decimals && !site.ansi) || undefined;
  if (decimals) {
    const losesScale = site.settings.get('spark.sql.decimalOperations.allowPrecisionLoss');
    const args = decimalArgs(operands, decimals, site);
    return { args, type: decimalResultType(operator, ...decimals, losesScale), nullable };
  }

  const common = operandType(operands, numbers, site);
  const type = operator === '/' ? DOUBLE : common;
  return { args: castBoth(operands, type, site), type, nullable };
}

function remainderSql(operator: '%' | 'pmod', left: Sql, right: Sql, type: DataType, lowering: Lowering): Sql {
  const whole = isIntegral(type);
  return lowering.share([left, right], (a, b) => {
    // The least integer modulo -1 overflows in the kernel.
    const divisor = whole ? `if(${b} = -1, 1, ${b})` : b;
    const remainder = `(${a} % ${divisor})`;
    if (operator === '%') return remainder;
    const sum =
      whole && bitsOf(type) >= 32
        ? wrapped(`(${roomy(remainder, type)} + ${b})`, type)
        : `(${whole ? roomy(remainder, type) : remainder} + ${b})`;
    return `CASE WHEN ${remainder} < 0 THEN ${sum} % ${divisor} ELSE ${remainder} END`;
  });
}

/** An operation on integers whose result may not fit. `sql` is given a way to make room in an operand. */
function integerSql(sql: (widen: (operand: Sql) => Sql) => Sql, call: Call, orNull: boolean, lowering: Lowering): Sql {
  if (call.ansi && !orNull) return `(${sql((operand) => operand)})`;
  const exact = `(${sql((operand) => roomy(operand, call.type))})`;
  return orNull ? narrowed(exact, call.type, 'NULL', lowering) : wrapped(exact, call.type);
}

function operatorSql(
  operator: DecimalOperator,
  [left, right]: readonly [Sql, Sql],
  call: Call,
  orNull: boolean,
  lowering: Lowering,
): Sql {
  const [a, b] = call.args.map((arg) => arg.type);
  if (a?.kind === 'decimal' && b?.kind === 'decimal' && call.type.kind === 'decimal') {
    const operands = [
      { sql: left, type: a },
      { sql: right, type: b },
    ] as const;
    return decimalSql(operator, ...operands, call.type, lowering, call.ansi ? (orNull ? 'null' : 'error') : 'legacy');
  }
  if (operator === '%' || operator === 'pmod') return remainderSql(operator, left, right, call.type, lowering);
  if (!isIntegral(call.type)) return `(${left} ${operator} ${right})`;
  return integerSql((widen) => `${widen(left)} ${operator} ${right}`, call, orNull, lowering);
}

function isNonZeroLiteral(expr: Expr | undefined): boolean {
  if (expr?.kind === 'cast') return sameType(expr.child.type, expr.type) && isNonZeroLiteral(expr.child);
  return expr?.kind === 'literal' && expr.value !== null && Number(expr.value) !== 0;
}

/** The kernel gives infinity or NULL for a zero divisor, where Spark fails unless the dividend is NULL. */
export function guardingZero(
  onZero: Sql,
  [left, right]: Args<Sql>,
  call: Call,
  lowering: Lowering,
  divide: (left: Sql, right: Sql) => Sql,
): Sql {
  if (isNonZeroLiteral(call.args[1])) return divide(left, right);
  if (onZero === 'NULL' && call.type.kind !== 'decimal') return divide(left, `nullif(${right}, 0)`);
  return lowering.share(
    [left, right],
    (a, b) => `CASE WHEN ${b} = 0 AND ${a} IS NOT NULL THEN ${onZero} ELSE ${divide(a, b)} END`,
  );
}

export const ZERO_DIVISOR = 'Division by zero. Test the divisor first, or use try_divide or try_mod to get NULL.';

const folds: Partial<Record<DecimalOperator, (a: bigint, b: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
};

function foldIntegers(operator: DecimalOperator, [a, b]: readonly Value[], { type }: Call): Value | undefined {
  if (!isIntegral(type) || a === null || b === null) return undefined;
  const result = folds[operator]?.(BigInt(a as number | bigint), BigInt(b as number | bigint));
  if (result === undefined || !fitsBits(result, bitsOf(type))) return undefined;
  return type.kind === 'bigint' ? result : Number(result);
}

function isWrappingSum(expr: Expr | undefined): boolean {
  return expr?.kind === 'call' && ['$add', '$subtract'].includes(expr.name) && !expr.ansi && isIntegral(expr.type);
}

/** Wrapping around once, at the end of a sum, gives what wrapping after each term does. */
function sumSoFar(left: Sql, call: Call): Sql {
  return isWrappingSum(call) && isWrappingSum(call.args[0]) ? unwrapped(left, call.type) : left;
}

function binary(operator: DecimalOperator): Fallible {
  const condition = zeroConditions[operator];
  return (orNull) => ({
    kind: 'scalar',
    arity: [2, 2],
    bind: (args, site) => bindOperator(operator, args, site),
    lower([first, term], call, lowering) {
      const left = chained(orNull ? first : sumSoFar(first, call), term, call);
      const sql = (a: Sql, b: Sql) => operatorSql(operator, [a, b], call, orNull, lowering);
      if (condition === undefined) return sql(left, term);
      return guardingZero(
        failure(orNull || !call.ansi, condition, ZERO_DIVISOR),
        checked([left, term]),
        call,
        lowering,
        sql,
      );
    },
    fold: (args, call) => foldIntegers(operator, args, call),
  });
}

const wholeQuotient: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind([left, right], site) {
    const long = (operand: Expr) => (isIntegral(operand.type) ? implicitCast(operand, BIGINT, site) : operand);
    const operands = promotedForArithmetic([long(left), long(right)], site);
    const decimals = decimalOperands(operands);
    const accepts = (type: DataType) => type.kind === 'bigint' || isInterval(type);
    const args = decimals
      ? decimalArgs(operands, decimals, site)
      : castBoth(
          operands,
          operandType(operands, { description: 'exact numbers or intervals', accepts, fallback: BIGINT }, site),
          site,
        );
    return { args, type: BIGINT, nullable: true };
  },
  lower: (args, call, lowering) =>
    guardingZero(failure(!call.ansi, 'DIVIDE_BY_ZERO', ZERO_DIVISOR), args, call, lowering, (left, right) => {
      const [a, b] = call.args.map((arg) => arg.type);
      if (a?.kind === 'decimal' && b?.kind === 'decimal') {
        return wholeQuotientSql({ sql: left, type: a }, { sql: right, type: b }, lowering);
      }
      return integerSql((widen) => `${widen(left)} // ${right}`, call, false, lowering);
    }),
};

function unary(name: '-' | 'abs'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind([operand], site) {
      const number = expectNumeric(operand, site);
      return { args: [number], type: number.type };
    },
    lower: ([operand], call, lowering) =>
      isIntegral(call.type)
        ? integerSql((widen) => `${name}(${widen(operand)})`, call, false, lowering)
        : `(${name}(${operand}))`,
  };
}

export const numericOperations = {
  ...withTwins({
    $add: binary('+'),
    $subtract: binary('-'),
    $multiply: binary('*'),
    $divide: binary('/'),
    $remainder: binary('%'),
  }),
  $quotient: wholeQuotient,
  $negate: unary('-'),
  $abs: unary('abs'),
  pmod: binary('pmod')(false),
};

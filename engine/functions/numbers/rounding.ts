import { present, RingsideError } from '../../errors/error.ts';
import { asDecimal } from '../../plan/coercion.ts';
import { type Call, cast, type Expr, intLiteral, type Literal } from '../../plan/expressions.ts';
import { BIGINT, type DataType, decimal, type DecimalType, DOUBLE, INT, isIntegral } from '../../plan/types.ts';
import { MAX_PRECISION, sqlTypeName, type IntegralKind } from '../../plan/types.ts';
import { digitCount, parseDecimal, powerOfTen } from '../../values/decimal.ts';
import { integralBits } from '../../values/integers.ts';
import type { FunctionTable, Lowering, ScalarFunction, Signature } from '../definition.ts';
import { expectNumeric, expectType, implicitCast } from '../signatures.ts';
import { literalSql, raise, type Sql, typed } from '../sql-text.ts';
import { expectLiteral } from './arguments.ts';

type Mode = 'half up' | 'half even' | 'ceil' | 'floor';

/** Dropping more digits than any number has gives the same as dropping this many. */
const MOST_DROPPED = 700;
/** The greatest power of ten that a double holds exactly. */
const EXACT_POWER = 22;

/** How many times ten to the power of `dropped` is nearest to the value. */
function withoutDigits(value: bigint, dropped: number, mode: Mode): bigint {
  const unit = powerOfTen(Math.min(dropped, MOST_DROPPED));
  const remainder = ((value % unit) + unit) % unit;
  const below = (value - remainder) / unit;
  if (remainder === 0n || mode === 'floor') return below;

  const tieGoesUp = mode === 'half up' ? value > 0n : below % 2n !== 0n;
  return mode === 'ceil' || 2n * remainder > unit || (2n * remainder === unit && tieGoesUp) ? below + 1n : below;
}

/** Spark rounds the digits that a double prints as, so 1.005 goes up although its binary value is below the half. */
function roundPrinted(value: number, digits: number, mode: Mode): number {
  const printed = parseDecimal(String(value));
  if (!printed || digits >= printed.scale) return value + 0;
  return Number(`${withoutDigits(printed.unscaled, printed.scale - digits, mode)}e${-digits}`);
}

/**
 * Up to fifteen digits, a double prints as the decimal that it is nearest to. So its digits reach a half exactly when it
 * reaches the double nearest to that half, which one exact division gives.
 */
function doubleSql(value: Sql, digits: number, mode: Mode, lowering: Lowering): Sql {
  const run = (x: number, places: number) => roundPrinted(x, places, mode);
  const inHost = (x: Sql) =>
    lowering.host({ name: mode, parameters: [DOUBLE, INT], returns: DOUBLE, run }, x, `${digits}`);
  if (Math.abs(digits) > EXACT_POWER) return inHost(value);

  const power = literalSql(Number(`1e${Math.abs(digits)}`), DOUBLE);
  const [scale, unscale] = digits < 0 ? ['/', '*'] : ['*', '/'];
  return lowering.share([value], (x) => {
    const below = `floor(abs(${x}) ${scale} ${power})`;
    const half = `(${below} + 0.5) ${unscale} ${power}`;
    const goesUp =
      mode === 'half up' ? `abs(${x}) >= ${half}` : `abs(${x}) > ${half} OR abs(${x}) = ${half} AND ${below} % 2 = 1`;
    const rounded = `(${below} + CAST(${goesUp} AS DOUBLE)) ${unscale} ${power} * sign(${x}) + 0.0`;
    return `CASE WHEN ${below} >= 1e14 THEN ${inHost(x)} ELSE ${rounded} END`;
  });
}

function decimalSql(value: Sql, from: DecimalType, digits: number, mode: Mode, type: DataType, lowering: Lowering) {
  if (digits >= from.scale) return value;
  if (mode === 'half up' && digits >= 0) {
    return `round(${typed(value, decimal(Math.min(from.precision + 1, MAX_PRECISION), from.scale))}, ${digits})`;
  }
  const run = (unscaled: bigint, places: number) => {
    const zeros = Math.min(Math.max(0, -places), MOST_DROPPED);
    const rounded = withoutDigits(unscaled, from.scale - places, mode) * powerOfTen(zeros);
    if (digitCount(rounded) <= MAX_PRECISION) return rounded;
    throw new RingsideError('NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION', 'A rounded decimal has over 38 digits.');
  };
  return lowering.host({ name: mode, parameters: [from, INT], returns: type, run }, value, `${digits}`);
}

function integralSql(value: Sql, kind: IntegralKind, digits: number, mode: Mode, ansi: boolean, lowering: Lowering) {
  if (digits >= 0) return value;
  const run = (whole: bigint, places: number) => {
    const rounded = withoutDigits(whole, -places, mode) * powerOfTen(Math.min(-places, MOST_DROPPED));
    const wrapped = BigInt.asIntN(integralBits[kind], rounded);
    if (wrapped === rounded || !ansi) return wrapped;
    throw new RingsideError('ARITHMETIC_OVERFLOW', `${rounded} overflows "${sqlTypeName({ kind })}".`);
  };
  const rounding = { name: `${mode} ${kind} ${ansi}`, parameters: [BIGINT, INT], returns: BIGINT, run };
  return lowering.host(rounding, typed(value, BIGINT), `${digits}`);
}

function roundedSql(value: Sql, mode: Mode, { args, type, ansi }: Call, lowering: Lowering): Sql {
  const [from, digits] = [present(args[0], 'argument').type, (args[1] as Literal).value as number | null];
  if (digits === null) return 'NULL';
  if (from.kind === 'decimal') return decimalSql(value, from, digits, mode, type, lowering);
  if (isIntegral(from)) return integralSql(value, from.kind, digits, mode, ansi, lowering);
  return doubleSql(typed(value, DOUBLE), digits, mode, lowering);
}

function roundedTo(value: Expr, digits: Literal): Signature {
  const signature = { args: [value, digits], type: value.type, nullable: true };
  if (value.type.kind !== 'decimal') return signature;

  const places = Number(digits.value);
  const whole = value.type.precision - value.type.scale + 1;
  const scale = Math.max(0, Math.min(value.type.scale, places));
  return { ...signature, type: decimal(Math.min(MAX_PRECISION, Math.max(whole + scale, 1 - places)), scale) };
}

function toNearest(mode: Mode): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 2],
    label: (args, name) => `${name}(${args[0]}, ${args.at(1) ?? 0})`,
    bind(args, site) {
      const digits = expectType(args.at(1) ?? intLiteral(0), INT, site);
      return roundedTo(expectNumeric(args[0], site), expectLiteral(digits, 'the scale', site));
    },
    lower: ([value], call, lowering) => roundedSql(value, mode, call, lowering),
  };
}

/** The decimal type that a function of decimals reads an argument as. */
function decimalFor(type: DataType): DecimalType {
  if (type.kind === 'float') return decimal(14, 7);
  return asDecimal(type) ?? (type.kind === 'double' ? decimal(30, 15) : decimal(MAX_PRECISION, 18));
}

function toWhole(arg: Expr): Signature {
  if (arg.type.kind !== 'decimal') {
    return { args: [cast(arg, isIntegral(arg.type) ? BIGINT : DOUBLE)], type: BIGINT, nullable: true };
  }
  const { precision, scale } = arg.type;
  return { args: [arg], type: scale === 0 ? arg.type : decimal(precision - scale + 1, 0), nullable: true };
}

/** NaN is 0. With ANSI mode off, what does not fit is the nearest that does. */
function asBigintSql(whole: Sql, ansi: boolean): Sql {
  const nearest = `if(${whole} > 0, ${2n ** 63n - 1n}, ${literalSql(-(2n ** 63n), BIGINT)})`;
  const overflow = raise('ARITHMETIC_OVERFLOW', '{} overflows "BIGINT".', whole);
  return `CASE WHEN ${whole} IS NULL OR abs(${whole}) < ${2 ** 63}::DOUBLE THEN CAST(${whole} AS BIGINT)
    WHEN isnan(${whole}) THEN 0 WHEN ${ansi} AND ${whole} <> -${2 ** 63}::DOUBLE THEN ${overflow} ELSE ${nearest} END`;
}

function directed(mode: 'floor' | 'ceil'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 2],
    label: (args, name) => `${args.length === 1 && name === mode ? name.toUpperCase() : name}(${args.join(', ')})`,
    bind(args, site) {
      const [number, scale] = [expectNumeric(args[0], site), args.at(1)];
      if (!scale) return toWhole(number);

      const digits = scale.type.kind === 'int' ? site.constant(scale) : undefined;
      if (typeof digits !== 'number') throw site.error('NON_FOLDABLE_ARGUMENT', 'the scale must be a constant "INT"');
      return roundedTo(implicitCast(args[0], decimalFor(args[0].type), site), intLiteral(digits));
    },
    lower([value], call, lowering) {
      if (call.args.length === 2) return roundedSql(value, mode, call, lowering);
      if (call.args[0]?.type.kind === 'bigint') return value;
      if (call.type.kind === 'decimal') return `${mode}(${value})`;
      return lowering.share([`${mode}(${value})`], (whole) => asBigintSql(whole, call.ansi));
    },
  };
}

export const rounding: FunctionTable = {
  round: toNearest('half up'),
  bround: toNearest('half even'),
  floor: directed('floor'),
  ceil: directed('ceil'),
  ceiling: directed('ceil'),
};

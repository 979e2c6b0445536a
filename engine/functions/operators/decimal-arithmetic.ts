/** Spark's result types for arithmetic on decimals, and ways to compute them exactly. */
import { RingsideError } from '../../errors/error.ts';
import { decimal, type DecimalType, MAX_PRECISION, sqlTypeName } from '../../plan/types.ts';
import { digitCount, divideHalfUp, formatDecimal, powerOfTen, rescale } from '../../values/decimal.ts';
import type { Lowering } from '../definition.ts';
import { type Sql, typed } from '../sql-text.ts';

export type DecimalOperator = '+' | '-' | '*' | '/' | '%';

export interface DecimalOperand {
  readonly sql: Sql;
  readonly type: DecimalType;
}

const MIN_SCALE = 6;
/** The kernel holds decimals up to this precision in 64 bits, and fails rather than widen a result beyond it. */
const NARROW_PRECISION = 18;

/** The type that would hold every result, if precision had no limit. */
function unboundedType(operator: DecimalOperator, a: DecimalType, b: DecimalType): DecimalType {
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case '+':
    case '-':
      return decimal(Math.max(wholeA, wholeB) + scale + 1, scale);
    case '*':
      return decimal(a.precision + b.precision + 1, a.scale + b.scale);
    case '%':
      return decimal(Math.min(wholeA, wholeB) + scale, scale);
    case '/': {
      const quotientScale = Math.max(MIN_SCALE, a.scale + b.precision + 1);
      return decimal(wholeA + b.scale + quotientScale, quotientScale);
    }
  }
}

/** Past 38 digits the fraction gives way, down to six digits. */
export function decimalResultType(operator: DecimalOperator, a: DecimalType, b: DecimalType): DecimalType {
  const { precision, scale } = unboundedType(operator, a, b);
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, MIN_SCALE)));
}

function compute(operator: DecimalOperator, x: bigint, a: number, y: bigint, b: number, scale: number): bigint {
  if (operator === '*') return rescale({ unscaled: x * y, scale: a + b }, scale);
  if (operator === '/') return divideHalfUp(x * powerOfTen(scale + b), y * powerOfTen(a));

  const [left, right] = [x * powerOfTen(b), y * powerOfTen(a)];
  const unscaled = operator === '+' ? left + right : operator === '-' ? left - right : left % right;
  return rescale({ unscaled, scale: a + b }, scale);
}

/** For results whose working needs more than the kernel's 38 digits. */
function inHost(
  operator: DecimalOperator,
  a: DecimalOperand,
  b: DecimalOperand,
  type: DecimalType,
  lowering: Lowering,
) {
  const run = (x: bigint, y: bigint) => {
    const result = compute(operator, x, a.type.scale, y, b.type.scale, type.scale);
    if (digitCount(result) <= type.precision) return result;
    throw new RingsideError(
      'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
      `${formatDecimal(result, type.scale)} cannot be represented as "${sqlTypeName(type)}".`,
    );
  };
  return lowering.host({ name: `decimal ${operator}`, parameters: [a.type, b.type], returns: type, run }, a.sql, b.sql);
}

function widened({ sql, type }: DecimalOperand): Sql {
  return typed(sql, decimal(MAX_PRECISION, type.scale));
}

/** The operand times ten to the power of `exponent`, which makes it whole. */
function shifted(operand: DecimalOperand, exponent: number): Sql {
  const { scale } = operand.type;
  return `CAST(${widened(operand)} * ${powerOfTen(scale)} AS HUGEINT) * ${powerOfTen(exponent - scale)}::HUGEINT`;
}

/** The kernel divides decimals as doubles, so this divides whole numbers instead, where they fit in 128 bits. */
function divide(a: DecimalOperand, b: DecimalOperand, type: DecimalType, lowering: Lowering): Sql {
  const exponent = type.scale + b.type.scale;
  const roomA = MAX_PRECISION - 1 - Math.max(exponent, 2 * a.type.scale);
  const roomB = MAX_PRECISION - 1 - 2 * b.type.scale;
  if (exponent < a.type.scale || roomA < 0 || roomB < 0) return inHost('/', a, b, type, lowering);

  return lowering.share([a.sql, b.sql], (x, y) => {
    const [dividend, divisor] = [
      { ...a, sql: x },
      { ...b, sql: y },
    ];
    const size = (operand: DecimalOperand, shift: number) => `abs(${shifted(operand, shift)})`;
    const unit = size(divisor, b.type.scale);
    const quotient = `sign(${x}) * sign(${y}) * ((2 * ${size(dividend, exponent)} + ${unit}) // (2 * ${unit}))`;
    const step = `CAST('1e-${type.scale}' AS DECIMAL(${MAX_PRECISION},${type.scale}))`;
    return `CASE WHEN abs(CAST(${x} AS DOUBLE)) < 1e${roomA} AND abs(CAST(${y} AS DOUBLE)) < 1e${roomB}
      THEN ${typed(`CAST(${quotient} AS DECIMAL(${MAX_PRECISION},0)) * ${step}`, type)}
      ELSE ${inHost('/', dividend, divisor, type, lowering)} END`;
  });
}

/** The result as `type`, rounded half up. The caller sees to it that a divisor is not zero. */
export function decimalSql(
  operator: DecimalOperator,
  a: DecimalOperand,
  b: DecimalOperand,
  type: DecimalType,
  lowering: Lowering,
): Sql {
  if (operator === '/') return divide(a, b, type, lowering);

  const exact = unboundedType(operator === '%' ? '+' : operator, a.type, b.type);
  const rounds = exact.scale > type.scale;
  if (rounds || (operator === '%' && exact.precision > MAX_PRECISION + 1))
    return inHost(operator, a, b, type, lowering);

  if (operator === '*') return `(${exact.precision - 1 > NARROW_PRECISION ? widened(a) : a.sql} * ${b.sql})`;
  const common = decimal(Math.min(exact.precision, MAX_PRECISION), exact.scale);
  return `(${typed(a.sql, common)} ${operator} ${typed(b.sql, common)})`;
}

/** Exact arithmetic on decimals: in the kernel where the working fits in its 38 digits, and otherwise in JavaScript. */
import { RingsideError } from '../../errors/error.ts';
import { BIGINT, decimal, type DecimalType, DOUBLE, MAX_PRECISION, sqlTypeName } from '../../plan/types.ts';
import { digitCount, divideHalfUp, formatDecimal, powerOfTen, rescale } from '../../values/decimal.ts';
import type { Lowering } from '../definition.ts';
import { roundedQuotient } from '../integers.ts';
import { type Sql, typed } from '../sql-text.ts';
import { type DecimalOperator, unboundedType } from './decimal-types.ts';

export interface DecimalOperand {
  readonly sql: Sql;
  readonly type: DecimalType;
}

interface Operation {
  readonly operator: DecimalOperator;
  readonly a: DecimalOperand;
  readonly b: DecimalOperand;
  readonly type: DecimalType;
  /** Whether a result with too many digits is NULL, rather than an error. */
  readonly orNull: boolean;
}

/** The kernel holds decimals up to this precision in 64 bits, and fails rather than widen a result beyond it. */
const NARROW_PRECISION = 18;
/** One digit is kept spare, since sizes are tested as doubles. */
const SAFE_DIGITS = MAX_PRECISION - 1;

function compute({ operator, a, b, type }: Operation, x: bigint, y: bigint): bigint {
  const scale = a.type.scale + b.type.scale;
  if (operator === '*') return rescale({ unscaled: x * y, scale }, type.scale);

  const [left, right] = [x * powerOfTen(b.type.scale), y * powerOfTen(a.type.scale)];
  if (operator === '/') return divideHalfUp(left * powerOfTen(type.scale), right);

  const unscaled = operator === '+' ? left + right : operator === '-' ? left - right : left % right;
  return rescale(
    { unscaled: operator === 'pmod' && unscaled < 0n ? (unscaled + right) % right : unscaled, scale },
    type.scale,
  );
}

function inHost(operation: Operation, lowering: Lowering): Sql {
  const { operator, a, b, type, orNull } = operation;
  const run = (x: bigint, y: bigint) => {
    const result = compute(operation, x, y);
    if (digitCount(result) <= type.precision) return result;
    if (orNull) return null;
    throw new RingsideError(
      'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
      `${formatDecimal(result, type.scale)} cannot be represented as "${sqlTypeName(type)}".`,
    );
  };
  const name = `decimal ${operator} ${orNull}`;
  return lowering.host({ name, parameters: [a.type, b.type], returns: type, run }, a.sql, b.sql);
}

/** Computes in the kernel the rows that pass `test`, and the others in JavaScript. */
function inKernelIf(
  test: (a: Sql, b: Sql) => Sql,
  sql: (operation: Operation) => Sql,
  operation: Operation,
  lowering: Lowering,
): Sql {
  return lowering.share([operation.a.sql, operation.b.sql], (x, y) => {
    const shared = { ...operation, a: { ...operation.a, sql: x }, b: { ...operation.b, sql: y } };
    return `CASE WHEN ${test(x, y)} THEN ${typed(sql(shared), operation.type)}
      WHEN ${x} IS NOT NULL AND ${y} IS NOT NULL THEN ${inHost(shared, lowering)} END`;
  });
}

function size(value: Sql): Sql {
  return `abs(${typed(value, DOUBLE)})`;
}

/** The operand times ten to the power of `exponent`, which makes it whole. */
function shifted({ sql, type: { scale } }: DecimalOperand, exponent: number): Sql {
  const unscaled = `CAST(${typed(sql, decimal(MAX_PRECISION, scale))} * ${powerOfTen(scale)} AS HUGEINT)`;
  return `(${unscaled} * ${powerOfTen(exponent - scale)}::HUGEINT)`;
}

/** The kernel divides decimals as doubles, so this divides whole numbers instead, where they fit in 128 bits. */
function divide(operation: Operation, lowering: Lowering): Sql {
  const { scale } = operation.type;
  const [scaleA, scaleB] = [operation.a.type.scale, operation.b.type.scale];
  const shift = Math.max(scaleB, scaleA - scale);
  const roomA = SAFE_DIGITS - Math.max(scale + shift, 2 * scaleA);
  const roomB = SAFE_DIGITS - Math.max(shift, 2 * scaleB);
  if (roomA < 0 || roomB < 0) return inHost(operation, lowering);

  const step = `CAST('1e-${scale}' AS DECIMAL(${MAX_PRECISION},${scale}))`;
  return inKernelIf(
    (x, y) => `${size(x)} < 1e${roomA} AND ${size(y)} < 1e${roomB}`,
    ({ a, b }) =>
      `CAST(${roundedQuotient(shifted(a, scale + shift), shifted(b, shift))} AS DECIMAL(${MAX_PRECISION},0)) * ${step}`,
    operation,
    lowering,
  );
}

/** The result before any rounding. The kernel fails if it has over 38 digits. */
function exactSql({ operator, a, b }: Operation): Sql {
  if (operator === '*') {
    // No wider than it must be: the kernel checks for overflow only where the precisions add up to over 38.
    const isNarrow = a.type.precision + b.type.precision <= NARROW_PRECISION;
    const wide = decimal(Math.max(a.type.precision, NARROW_PRECISION + 1), a.type.scale);
    return `(${isNarrow ? a.sql : typed(a.sql, wide)} * ${b.sql})`;
  }
  const { precision, scale } = unboundedType('+', a.type, b.type);
  const common = decimal(Math.min(precision, MAX_PRECISION), scale);
  return `(${typed(a.sql, common)} ${operator === 'pmod' ? '%' : operator} ${typed(b.sql, common)})`;
}

/** The result as `type`, rounded half up. The caller sees to it that a divisor is not zero. */
export function decimalSql(
  operator: DecimalOperator,
  a: DecimalOperand,
  b: DecimalOperand,
  type: DecimalType,
  lowering: Lowering,
  orNull = false,
): Sql {
  const operation = { operator, a, b, type, orNull };
  if (operator === '/') return divide(operation, lowering);

  const exact = unboundedType(operator === '*' ? '*' : '+', a.type, b.type);
  const failsRightly = !orNull && exact.scale === type.scale && operator !== '%';
  if (operator !== 'pmod' && (exact.precision <= MAX_PRECISION || failsRightly)) return exactSql(operation);

  const room = SAFE_DIGITS - exact.scale;
  if (room < 0) return inHost(operation, lowering);
  const fits = (x: Sql, y: Sql) => `${size(x)} ${operator === '*' ? '*' : '+'} ${size(y)} < 1e${room}`;
  return inKernelIf(
    operator === 'pmod' ? (x, y) => `${x} >= 0 AND ${fits(x, y)}` : fits,
    exactSql,
    operation,
    lowering,
  );
}

/** `div`. As in Spark, a quotient that is too large for a BIGINT wraps around. */
export function wholeQuotientSql(a: DecimalOperand, b: DecimalOperand, lowering: Lowering): Sql {
  const { precision, scale } = unboundedType('+', a.type, b.type);
  if (precision <= NARROW_PRECISION) return `(${shifted(a, scale)} // ${shifted(b, scale)})`;

  const run = (x: bigint, y: bigint) =>
    BigInt.asIntN(64, (x * powerOfTen(b.type.scale)) / (y * powerOfTen(a.type.scale)));
  return lowering.host({ name: 'decimal div', parameters: [a.type, b.type], returns: BIGINT, run }, a.sql, b.sql);
}

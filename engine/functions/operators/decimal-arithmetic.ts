/** Exact arithmetic on decimals: in the kernel where the working fits in its 38 digits, and otherwise in JavaScript. */
import { RingsideError } from '../../errors/error.ts';
import { BIGINT, decimal, type DecimalType, DOUBLE, MAX_PRECISION, sqlTypeName } from '../../plan/types.ts';
import { digitCount, divideHalfUp, formatDecimal, powerOfTen, rescale } from '../../values/decimal.ts';
import type { Lowering } from '../definition.ts';
import { canRaise, type Sql, typed } from '../sql-text.ts';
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
export const NARROW_PRECISION = 18;
/** A number with no more digits survives the way through a double and back. */
const DOUBLE_DIGITS = 14;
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

/** The operand's size times ten to the power of `exponent`, which makes it whole. A double is the quicker way to its digits. */
function shifted({ sql, type: { precision, scale } }: DecimalOperand, exponent: number): Sql {
  const quick = `CAST(CAST(${size(sql)} * 1e${scale} AS BIGINT) AS HUGEINT)`;
  const exact = `CAST(abs(${typed(sql, decimal(MAX_PRECISION, scale))}) * ${powerOfTen(scale)} AS HUGEINT)`;
  const digits =
    precision <= DOUBLE_DIGITS ? quick : `if(${size(sql)} < 1e${DOUBLE_DIGITS - scale}, ${quick}, ${exact})`;
  return exponent === scale ? digits : `(${digits} * ${powerOfTen(exponent - scale)}::HUGEINT)`;
}

function signed(magnitude: Sql, a: DecimalOperand, b: DecimalOperand): Sql {
  return `(${magnitude} * if((${a.sql} < 0) = (${b.sql} < 0), 1, -1))`;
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
    ({ a, b }) => {
      const divisor = shifted(b, shift);
      const quotient = `((${shifted(a, scale + shift)} + (${divisor} >> 1)) // ${divisor})`;
      return `CAST(${signed(quotient, a, b)} AS DECIMAL(${MAX_PRECISION},0)) * ${step}`;
    },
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
  // The kernel adds the digit for a carry itself, except beyond 64 bits. A cast that changes nothing costs nothing.
  const carries = (operator === '+' || operator === '-') && precision !== NARROW_PRECISION + 1;
  const common = decimal(Math.min(carries ? precision - 1 : precision, MAX_PRECISION), scale);
  return `(${typed(a.sql, common)} ${operator === 'pmod' ? '%' : operator} ${typed(b.sql, common)})`;
}

/**
 * The result as `type`, rounded half up. The caller sees to it that a divisor is not zero. An `overflow` of `legacy` gives
 * NULL too, but more quickly, since the operands have no overflows of their own that must get through.
 */
export function decimalSql(
  operator: DecimalOperator,
  a: DecimalOperand,
  b: DecimalOperand,
  type: DecimalType,
  lowering: Lowering,
  overflow: 'error' | 'null' | 'legacy' = 'error',
): Sql {
  const operation = { operator, a, b, type, orNull: overflow !== 'error' };
  if (operator === '/') return divide(operation, lowering);

  const exact = unboundedType(operator === '*' ? '*' : '+', a.type, b.type);
  if (operator !== 'pmod' && exact.precision <= MAX_PRECISION) return exactSql(operation);
  if (operator !== 'pmod' && operator !== '%' && exact.scale === type.scale) {
    if (overflow === 'error') return exactSql(operation);
    if (overflow === 'legacy' && !canRaise(a.sql + b.sql)) return `TRY(${exactSql(operation)})`;
  }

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
  if (precision <= NARROW_PRECISION) {
    const whole = ({ sql }: DecimalOperand) =>
      `CAST(${typed(sql, decimal(MAX_PRECISION, scale))} * ${powerOfTen(scale)} AS BIGINT)`;
    return `(${whole(a)} // ${whole(b)})`;
  }

  const run = (x: bigint, y: bigint) =>
    BigInt.asIntN(64, (x * powerOfTen(b.type.scale)) / (y * powerOfTen(a.type.scale)));
  return lowering.host({ name: 'decimal div', parameters: [a.type, b.type], returns: BIGINT, run }, a.sql, b.sql);
}

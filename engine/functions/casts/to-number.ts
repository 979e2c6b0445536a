import { asDecimal } from '../../plan/coercion.ts';
import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
  STRING,
} from '../../plan/types.ts';
import { readDecimal } from '../../values/documents/numbers.ts';
import type { Lowering } from '../definition.ts';
import { bitsOf, wrapped } from '../integers.ts';
import { type Sql, typed, typeSql } from '../sql-text.ts';
import { type Conversion, plain } from './conversion.ts';

/** Up to these many digits, the kernel's one division gives the nearest float. Past them, only text does. */
const exactDigits = { float: 7, double: 15 };

function toFloating(from: DataType, to: DataType): Conversion {
  if (from.kind === 'decimal' && from.precision > exactDigits[to.kind === 'float' ? 'float' : 'double']) {
    return { sql: (value) => typed(`CAST(${value} AS VARCHAR)`, to) };
  }
  if (from.kind === 'double') {
    return { sql: (value) => `coalesce(TRY_CAST(${value} AS FLOAT), ${typed(`${value} * 'inf'::DOUBLE`, to)})` };
  }
  return plain(to);
}

function holdsAll(from: DataType, to: DecimalType): boolean {
  const exact = asDecimal(from);
  if (!exact) return false;
  const carry = to.scale < exact.scale ? 1 : 0;
  return to.precision - to.scale >= exact.precision - exact.scale + carry;
}

/** A number's text as a decimal, or NULL if it does not fit. The kernel misreads exponents: 7e-9 becomes 0.01. */
export function decimalFromText(number: Sql, to: DecimalType, lowering: Lowering): Sql {
  const run = (text: string) => readDecimal(text, to);
  const inHost = lowering.host({ name: 'parse decimal', parameters: [STRING], returns: to, run }, number);
  return `CASE WHEN contains(${number}, 'e') OR contains(${number}, 'E') THEN ${inHost} ELSE TRY_CAST(${number} AS ${typeSql(to)}) END`;
}

/** Spark rounds the digits that a double prints as, not its binary value. */
function floatingToDecimal(value: Sql, to: DecimalType, lowering: Lowering): Sql {
  const text = typed(typed(value, DOUBLE), STRING);
  return `CASE WHEN abs(${value}) >= 0.00011 AND abs(${value}) < 1e14 THEN TRY_CAST(${text} AS ${typeSql(to)})
    WHEN abs(${value}) < 4e-${to.scale + 1} THEN ${typed('0', to)}
    ELSE ${decimalFromText(text, to, lowering)} END`;
}

function toDecimal(from: DataType, to: DecimalType, lowering: Lowering): Conversion {
  if (holdsAll(from, to)) return plain(to);

  return {
    sql: (value) =>
      isFloating(from) ? floatingToDecimal(value, to, lowering) : `TRY_CAST(${value} AS ${typeSql(to)})`,
    failure: 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
    // NaN and the infinities become NULL even in ANSI mode.
    exceptions: (value) => (isFloating(from) ? [[`NOT isfinite(${value})`]] : []),
  };
}

/** As in Java: NaN is zero, and what is too large stops at the limit of an INT or a BIGINT before it is narrowed. */
function saturated(value: Sql, to: DataType): Sql {
  const wide = to.kind === 'bigint' ? BIGINT : INT;
  const limit = 1n << BigInt(bitsOf(wide) - 1);
  const nearest = `CASE WHEN isnan(${value}) THEN 0 WHEN ${value} > 0 THEN ${limit - 1n} WHEN ${value} < 0 THEN ${-limit} END`;
  const whole = typed(`coalesce(TRY_CAST(trunc(${value}) AS ${typeSql(wide)}), ${nearest})`, BIGINT);
  return bitsOf(to) < 32 ? wrapped(whole, to) : typed(whole, to);
}

function toIntegral(from: DataType, to: DataType): Conversion {
  const digits = (type: DataType) => asDecimal(type)?.precision ?? Infinity;
  if (isIntegral(from) && digits(from) <= digits(to)) return plain(to);

  const whole = (value: Sql) => (isIntegral(from) ? value : `trunc(${value})`);
  const roomyType = from.kind === 'decimal' ? 'HUGEINT' : 'BIGINT';
  const legacy = (value: Sql) =>
    isFloating(from) ? saturated(value, to) : wrapped(`CAST(${whole(value)} AS ${roomyType})`, to);
  const fitted = (value: Sql) => `TRY_CAST(${whole(value)} AS ${typeSql(to)})`;
  // The largest BIGINT becomes a larger double, and Spark lets that one convert back.
  const orLargest = (value: Sql) => `if(${value} = ${2 ** 63}e0, ${2n ** 63n - 1n}, ${fitted(value)})`;
  return { sql: isFloating(from) && to.kind === 'bigint' ? orLargest : fitted, failure: 'CAST_OVERFLOW', legacy };
}

/** From one numeric type to another. */
export function toNumber(from: DataType, to: DataType, lowering: Lowering): Conversion {
  if (to.kind === 'decimal') return toDecimal(from, to, lowering);
  return isIntegral(to) ? toIntegral(from, to) : toFloating(from, to);
}

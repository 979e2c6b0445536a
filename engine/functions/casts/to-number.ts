import { asDecimal } from '../../plan/coercion.ts';
import { BIGINT, type DataType, type DecimalType, DOUBLE, INT, isFloating, isIntegral } from '../../plan/types.ts';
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

function toDecimal(from: DataType, to: DecimalType): Conversion {
  if (holdsAll(from, to)) return plain(to);

  // Spark rounds the digits that a double prints as, not its binary value.
  const source = (value: Sql) => (isFloating(from) ? `CAST(${typed(value, DOUBLE)} AS VARCHAR)` : value);
  return {
    sql: (value) => `TRY_CAST(${source(value)} AS ${typeSql(to)})`,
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
export function toNumber(from: DataType, to: DataType): Conversion {
  if (to.kind === 'decimal') return toDecimal(from, to);
  return isIntegral(to) ? toIntegral(from, to) : toFloating(from, to);
}

/** Spark's result types for arithmetic on decimals. */
import { decimal, type DecimalType, MAX_PRECISION } from '../../plan/types.ts';

export type DecimalOperator = '+' | '-' | '*' | '/' | '%' | 'pmod';

const MIN_SCALE = 6;

/** The type that would hold every result, if precision had no limit. */
export function unboundedType(operator: DecimalOperator, a: DecimalType, b: DecimalType): DecimalType {
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case '+':
    case '-':
      return decimal(Math.max(wholeA, wholeB) + scale + 1, scale);
    case '*':
      return decimal(a.precision + b.precision + 1, a.scale + b.scale);
    case '%':
    case 'pmod':
      return decimal(Math.min(wholeA, wholeB) + scale, scale);
    case '/': {
      const quotientScale = Math.max(MIN_SCALE, a.scale + b.precision + 1);
      return decimal(wholeA + b.scale + quotientScale, quotientScale);
    }
  }
}

/**
 * Past 38 digits the fraction gives way, down to six digits. Unless `losesScale`, the whole part gives way instead, and
 * in a quotient both do.
 */
export function decimalResultType(
  operator: DecimalOperator,
  a: DecimalType,
  b: DecimalType,
  losesScale = true,
): DecimalType {
  const { precision, scale } = unboundedType(operator, a, b);
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  if (losesScale)
    return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, MIN_SCALE)));

  const fraction = Math.min(scale, MAX_PRECISION);
  const excess = Math.min(precision - scale, MAX_PRECISION) + fraction - MAX_PRECISION;
  return decimal(MAX_PRECISION, operator === '/' && excess > 0 ? fraction - Math.floor(excess / 2) - 1 : fraction);
}

/** Numbers in documents, which Spark reads and writes by Java's rules and not by those of its casts. */
import { decimal, type DecimalType, type IntegralKind, MAX_PRECISION } from '../../plan/types.ts';
import { digitCount, parseDecimal, rescale } from '../decimal.ts';
import { fitsBits, integralBits } from '../integers.ts';

const DOUBLE = /^[+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[dDfF]?)$/;

/** Java counts the control characters as spaces. */
export function isBlank(character: string | undefined): boolean {
  return character !== undefined && character <= ' ';
}

export function trimBlanks(text: string, { leading = true, trailing = true } = {}): string {
  let [start, end] = [0, text.length];
  while (leading && isBlank(text[start])) start++;
  while (trailing && end > start && isBlank(text[end - 1])) end--;
  return text.slice(start, end);
}

export function readIntegral(text: string, kind: IntegralKind): number | bigint | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  if (kind === 'bigint') {
    const value = BigInt(text);
    return fitsBits(value, integralBits.bigint) ? value : undefined;
  }
  const [value, limit] = [Number(text), 2 ** (integralBits[kind] - 1)];
  return value >= -limit && value < limit ? value | 0 : undefined;
}

export function readDouble(text: string): number | undefined {
  const trimmed = trimBlanks(text);
  return DOUBLE.test(trimmed) ? parseFloat(trimmed) : undefined;
}

/** Commas are taken to separate thousands, wherever they stand. */
export function readDecimal(text: string, { precision, scale }: DecimalType): bigint | undefined {
  const exact = parseDecimal(text.replaceAll(',', ''));
  const unscaled = exact && rescale(exact, scale);
  return unscaled !== undefined && digitCount(unscaled) <= precision ? unscaled : undefined;
}

/** The narrowest decimal that holds a number as it is written. There is none for `1e3`, whose scale is negative. */
export function decimalTypeOf(text: string): DecimalType | undefined {
  const exact = parseDecimal(text);
  const [, fraction = '', exponent = 0] = /(?:\.(\d*))?(?:e(.*))?$/i.exec(text) ?? [];
  if (!exact || Number(exponent) > fraction.length) return undefined;

  const precision = Math.max(digitCount(exact.unscaled), exact.scale);
  return precision <= MAX_PRECISION ? decimal(precision, exact.scale) : undefined;
}

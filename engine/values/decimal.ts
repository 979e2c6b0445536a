/** Exact arithmetic on unscaled decimals. */

export interface ScaledDecimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

const MAX_EXPONENT = 10_000;

export function powerOfTen(exponent: number): bigint {
  return 10n ** BigInt(exponent);
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function digitCount(value: bigint): number {
  return magnitude(value).toString().length;
}

/** The quotient, with halves rounded away from zero. */
export function divideHalfUp(dividend: bigint, divisor: bigint): bigint {
  const quotient = (2n * magnitude(dividend) + magnitude(divisor)) / (2n * magnitude(divisor));
  return dividend < 0n === divisor < 0n ? quotient : -quotient;
}

export function rescale({ unscaled, scale }: ScaledDecimal, to: number): bigint {
  return to >= scale ? unscaled * powerOfTen(to - scale) : divideHalfUp(unscaled, powerOfTen(scale - to));
}

/** Reads text such as `-1.50` or `2e3`. The scale is never negative. */
export function parseDecimal(text: string): ScaledDecimal | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (sign === undefined || whole + fraction === '' || Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined;

  const exact = { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
  return exact.scale >= 0 ? exact : { unscaled: rescale(exact, 0), scale: 0 };
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = String(magnitude(unscaled)).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

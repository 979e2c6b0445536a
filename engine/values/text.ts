import type { DataType } from '../plan/types.ts';
import { formatDate, formatDateTime } from './calendar.ts';
import { digitCount, divideHalfUp, formatDecimal, powerOfTen } from './decimal.ts';
import { type CalendarInterval, formatCalendarInterval, formatInterval } from './interval.ts';
import { formatTime } from './time-of-day.ts';
import type { Value } from './value.ts';
import { toWallClock, type Zone } from './zone.ts';

/** `value` to so many digits. A half goes to the even digit, where `toPrecision` would take it up. */
function roundedToEven(value: number, digits: number): number {
  const longer = value.toExponential(digits);
  const isEvenHalf = Number(longer) === value && /[02468]5e/.test(longer);
  return Number(isEvenHalf ? longer.replace('5e', 'e') : value.toPrecision(digits));
}

/** The number with the fewest digits that still names the same 32-bit float. */
function shortestFloat(value: number): number {
  for (let digits = 2; digits < 9; digits++) {
    const candidate = roundedToEven(value, digits);
    if (Math.fround(candidate) === value) return candidate;
  }
  return roundedToEven(value, 9);
}

/**
 * Java 17 prints a whole number that fits in a BIGINT from its exact digits, and rounds away only as many as a quarter of the
 * gap to the next value has. So the FLOAT 123456789 is 1.23456792E8, although 1.2345679E8 would identify it.
 */
function wholeDigits(size: number, significantBits: number): string | undefined {
  if (size < 2 ** significantBits || size >= 2 ** 63) return undefined;
  const exact = BigInt(size);
  const spareBits = Math.max(exact.toString(2).length - significantBits - 2, 0);
  const unit = powerOfTen(digitCount(1n << BigInt(spareBits)) - 1);
  return String(divideHalfUp(exact, unit) * unit);
}

function formatFloating(value: number, significantBits: number, shortest: (value: number) => number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';

  const whole = wholeDigits(Math.abs(value), significantBits);
  if (whole)
    return `${value < 0 ? '-' : ''}${whole.charAt(0)}.${whole.slice(1).replace(/(?<=.)0+$/, '')}E${whole.length - 1}`;

  const short = shortest(value);
  const size = Math.abs(short);
  const [digits = '', exponent] = (size >= 1e-3 && size < 1e7 ? String(short) : short.toExponential()).split('e');
  return `${digits.includes('.') ? digits : `${digits}.0`}${exponent === undefined ? '' : `E${Number(exponent)}`}`;
}

/** As Java prints a double: `1.0`, `1.0E7`, `1.0E-4`. */
export function formatDouble(value: number): string {
  return formatFloating(value, 53, Number);
}

export function formatFloat(value: number): string {
  return formatFloating(value, 24, shortestFloat);
}

/** Up to this scale, Java never prints a decimal with an exponent. */
export const PLAIN_SCALE = 6;

export function formatAsJava(unscaled: bigint, scale: number): string {
  const fraction = digitCount(unscaled) - 1;
  if (scale - fraction <= PLAIN_SCALE) return formatDecimal(unscaled, scale);
  return `${formatDecimal(unscaled, fraction)}E-${scale - fraction}`;
}

export interface TextStyle {
  readonly zone: Zone;
  /** `cast` is what CAST(x AS STRING) gives; `show` is how a table of results prints it. */
  readonly purpose: 'cast' | 'show';
  /** Whether a decimal below 0.000001 has an exponent, as in a cast with ANSI mode off. */
  readonly exponents?: boolean;
}

/** A value as Spark turns it into text. */
export function formatValue(value: Value, type: DataType, style: TextStyle): string {
  if (value === null) return style.purpose === 'show' ? 'NULL' : 'null';

  switch (type.kind) {
    case 'float':
      return formatFloat(value as number);
    case 'double':
      return formatDouble(value as number);
    case 'decimal':
      return (style.exponents ? formatAsJava : formatDecimal)(value as bigint, type.scale);
    case 'binary':
      return formatBinary(Buffer.from(value as Uint8Array), style);
    case 'date':
      return formatDate(value as number);
    case 'timestamp':
      return formatDateTime(toWallClock(value as bigint, style.zone), ' ');
    case 'timestamp_ntz':
      return formatDateTime(value as bigint, ' ');
    case 'time':
      return formatTime(value as bigint);
    case 'year_month_interval':
    case 'day_time_interval':
      return formatInterval(BigInt(value as number | bigint), type);
    case 'calendar_interval':
      return formatCalendarInterval(value as CalendarInterval);
    case 'array':
      return `[${(value as Value[]).map((element) => formatValue(element, type.element, style)).join(', ')}]`;
    case 'struct': {
      const fields = type.fields.map((field, index) =>
        formatValue((value as Value[])[index] ?? null, field.type, style),
      );
      return `{${fields.join(', ')}}`;
    }
    case 'map': {
      const entries = (value as [Value, Value][]).map(
        ([key, entry]) => `${formatValue(key, type.key, style)} -> ${formatValue(entry, type.value, style)}`,
      );
      return `{${entries.join(', ')}}`;
    }
    default:
      return (value as boolean | number | bigint | string).toString();
  }
}

function formatBinary(bytes: Buffer, { purpose }: TextStyle): string {
  if (purpose === 'cast') return bytes.toString();
  return `[${[...bytes].map((byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ')}]`;
}

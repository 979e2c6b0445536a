/** Java's Formatter in the US locale, for `format_string`. */
import { present, RingsideError, unsupported } from '../../../errors/error.ts';
import { type DataType, isFloating, sqlTypeName } from '../../../plan/types.ts';
import { formatDecimal, parseDecimal, rescale } from '../../../values/decimal.ts';
import { formatDouble, formatFloat } from '../../../values/text.ts';
import type { Value } from '../../../values/value.ts';
import { grouped } from './decimal-format.ts';

const WIDEST = 1_000_000;

interface Specifier {
  readonly written: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** In lower case. */
  readonly conversion: string;
}

/** Spark hands Java its own form of each value, in which dates and timestamps are whole numbers. */
const integerBits: Partial<Record<DataType['kind'], number>> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
  date: 32,
  timestamp: 64,
  timestamp_ntz: 64,
};

/** The flags that each conversion takes, and `.` if it takes a precision. */
const allowed: Record<string, string> = {
  b: '-<.',
  s: '-<.',
  c: '-<',
  d: '-<+ 0,(',
  o: '-<#0',
  x: '-<#0',
  e: '-<#+ 0(.',
  f: '-<#+ 0,(.',
  g: '-<+ 0,(.',
  '%': '-',
  n: '',
};

function invalid({ written }: Specifier, problem: string): RingsideError {
  return new RingsideError('INVALID_FORMAT_STRING', `In the format of format_string, ${written} ${problem}.`);
}

function check(specifier: Specifier): void {
  const { written, flags, width, precision, conversion } = specifier;
  if (/[aht]/.test(conversion) || Math.max(width, precision ?? 0) > WIDEST) throw unsupported(`The format ${written}`);

  const accepted = allowed[conversion];
  if (accepted === undefined || written.endsWith('D') || /[FNO]$/.test(written))
    throw invalid(specifier, 'is no conversion');
  const given = flags + (precision === undefined ? '' : '.');
  const contradictory = /(.).*\1|-.*0|0.*-|\+.* | .*\+/.test(flags) || (/[-0]/.test(flags) && width === 0);
  if (contradictory || given.split('').some((flag) => !accepted.includes(flag))) {
    throw invalid(specifier, 'has flags that do not go together');
  }
}

/** As BigDecimal prints: with an exponent below 0.000001. */
function decimalText(unscaled: bigint, scale: number): string {
  const digits = String(unscaled).replace('-', '');
  const exponent = digits.length - 1 - scale;
  return exponent < -6 ? `${formatDecimal(unscaled, digits.length - 1)}E${exponent}` : formatDecimal(unscaled, scale);
}

function plainText(value: Value, type: DataType): string {
  if (type.kind === 'decimal') return decimalText(value as bigint, type.scale);
  if (isFloating(type)) return (type.kind === 'float' ? formatFloat : formatDouble)(value as number);
  if (typeof value !== 'object' && (integerBits[type.kind] || /string|boolean/.test(type.kind))) return String(value);
  throw unsupported(`Formatting a value of the type "${sqlTypeName(type)}" with %s`);
}

function signed(negative: boolean, magnitude: string, { flags, width }: Specifier): string {
  const [before, after] = negative ? (flags.includes('(') ? ['(', ')'] : ['-', '']) : [flags.replace(/[^+ ]/g, ''), ''];
  const digits = flags.includes(',') ? magnitude.replace(/^\d+/, (whole) => grouped(whole, 3)) : magnitude;
  const padded = flags.includes('0') && /^\d/.test(digits);
  return before + digits.padStart(padded ? width - before.length - after.length : 0, '0') + after;
}

function integerText(value: bigint, bits: number, specifier: Specifier): string {
  const { conversion, flags, width } = specifier;
  if (conversion === 'd') return signed(value < 0n, String(value).replace('-', ''), specifier);

  const [radix, mark] = conversion === 'o' ? [8, '0'] : [16, '0x'];
  const prefix = flags.includes('#') ? mark : '';
  const digits = BigInt.asUintN(bits, value).toString(radix);
  return prefix + digits.padStart(flags.includes('0') ? width - prefix.length : 0, '0');
}

/** Java rounds the shortest digits of a double, half up, and not its exact value. */
function floatingMagnitude(magnitude: number, { conversion, flags, precision = 6 }: Specifier): string {
  const [mantissa = '', power] = magnitude.toExponential().split('e');
  const digits = present(parseDecimal(mantissa), 'digits');
  const rounded = (exponent: number, scale: number) =>
    formatDecimal(rescale({ ...digits, scale: digits.scale + exponent - Number(power) }, scale), scale) +
    (scale === 0 && flags.includes('#') ? '.' : '');
  if (conversion === 'f') return rounded(0, precision);

  const scale = conversion === 'g' ? Math.max(precision - 1, 0) : precision;
  const exponent = Number(power) + (rounded(Number(power), scale).startsWith('10') ? 1 : 0);
  if (conversion === 'g' && exponent >= -4 && exponent <= scale) return rounded(0, scale - exponent);
  return `${rounded(exponent, scale)}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function floatingText(value: number, specifier: Specifier): string {
  if (Number.isNaN(value)) return 'NaN';
  const magnitude = Number.isFinite(value) ? floatingMagnitude(Math.abs(value), specifier) : 'Infinity';
  return signed(value < 0 || Object.is(value, -0), magnitude, specifier);
}

function convert(value: Value, type: DataType, specifier: Specifier): string {
  const { conversion, precision } = specifier;
  if (conversion === 'b') return String(value !== null && value !== false).slice(0, precision);
  if (value === null) return 'null'.slice(0, precision);
  if (conversion === 's') return plainText(value, type).slice(0, precision);

  const bits = integerBits[type.kind];
  const isCode = typeof value === 'number' && value >= 0 && value <= 0x10ffff;
  if (bits && conversion === 'c' && isCode) return String.fromCodePoint(value);
  if (bits && 'dox'.includes(conversion)) return integerText(BigInt(value as number | bigint), bits, specifier);
  if (isFloating(type) && 'efg'.includes(conversion)) return floatingText(value as number, specifier);
  throw invalid(specifier, `cannot format this value of the type "${sqlTypeName(type)}". Cast it, or use %s`);
}

export function printf(format: string, values: readonly Value[], types: readonly DataType[]): string {
  let [next, last] = [0, -1];
  const fill = (written: string, position?: string, flags = '', width = '0', digits?: string, letter = '') => {
    const precision = digits === undefined ? undefined : Number(digits);
    const specifier = { written, flags, width: Number(width), precision, conversion: letter.toLowerCase() };
    check(specifier);

    let text = letter === 'n' ? '\n' : letter;
    if (letter !== 'n' && letter !== '%') {
      if (!flags.includes('<')) last = position === undefined ? next++ : Number(position) - 1;
      const type = types[last];
      if (!type) throw invalid(specifier, 'has no argument');
      text = convert(values[last] ?? null, type, specifier);
    }
    const cased = letter === specifier.conversion ? text : text.toUpperCase();
    return flags.includes('-') ? cased.padEnd(specifier.width) : cased.padStart(specifier.width);
  };
  return format.replace(/%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?(.?)/gs, fill);
}

/** The values that the tokens for numbers and strings stand for. */
import { type Position, RingsideError } from '../errors/error.ts';
import { type Literal, literal } from '../plan/expressions.ts';
import { BIGINT, type DataType, decimal, DOUBLE, FLOAT, INT, MAX_PRECISION } from '../plan/types.ts';
import { SMALLINT, TINYINT } from '../plan/types.ts';
import { digitCount, parseDecimal } from '../values/decimal.ts';
import { fitsBits } from '../values/integers.ts';

const escapes = new Map(
  Object.entries({ '0': '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_' }),
);

function unescape(sequence: string): string {
  if (/^[uU]./.test(sequence)) return String.fromCodePoint(Math.min(parseInt(sequence.slice(1), 16), 0x10ffff));
  if (/^\d{3}$/.test(sequence)) return String.fromCharCode(parseInt(sequence, 8));
  return escapes.get(sequence) ?? sequence;
}

export function stringValue(image: string): string {
  if (/^r/i.test(image)) return image.slice(2, -1);

  const quote = image.charAt(0);
  const special = new RegExp(String.raw`\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|[01][0-7]{2}|[^])|${quote}${quote}`, 'g');
  return image.slice(1, -1).replace(special, (_all, sequence?: string) => (sequence ? unescape(sequence) : quote));
}

export function nameValue(image: string): string {
  return image.startsWith('`') ? image.slice(1, -1).replaceAll('``', '`') : image;
}

const integerSuffixes = new Map<string, { type: DataType; bits: number }>([
  ['y', { type: TINYINT, bits: 8 }],
  ['s', { type: SMALLINT, bits: 16 }],
  ['l', { type: BIGINT, bits: 64 }],
]);

function outOfRange(text: string, position: Position): RingsideError {
  return new RingsideError('INVALID_NUMERIC_LITERAL_RANGE', `The number ${text} is out of its type's range.`, {
    position,
  });
}

function decimalLiteral(digits: string, position?: Position): Literal {
  const exact = parseDecimal(digits);
  const precision = exact ? Math.max(digitCount(exact.unscaled), exact.scale) : Infinity;
  if (!exact || precision > MAX_PRECISION) {
    const message = `The number ${digits} has more than ${MAX_PRECISION} digits.`;
    throw new RingsideError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', message, { position });
  }
  return literal(exact.unscaled, decimal(precision, exact.scale));
}

/** `text` has its minus sign, since the least integer of a type has no positive twin. */
export function numberLiteral(text: string, position: Position): Literal {
  const [, digits = '', suffix = ''] = /^(.*?)(bd|[lsydf])?$/.exec(text.toLowerCase()) ?? [];
  const whole = /^-?\d+$/.test(digits) ? BigInt(digits) : undefined;
  const fits = (bits: number) => whole !== undefined && fitsBits(whole, bits);

  const integer = integerSuffixes.get(suffix);
  if (integer) {
    if (!fits(integer.bits)) throw outOfRange(text, position);
    return literal(integer.bits === 64 ? BigInt(digits) : Number(whole), integer.type);
  }
  if (suffix === 'f' || suffix === 'd' || (suffix === '' && digits.includes('e'))) {
    const value = suffix === 'f' ? Math.fround(Number(digits)) : Number(digits);
    if (!Number.isFinite(value)) throw outOfRange(text, position);
    return literal(value, suffix === 'f' ? FLOAT : DOUBLE);
  }
  if (suffix === '' && fits(32)) return literal(Number(whole), INT);
  if (suffix === '' && fits(64)) return literal(BigInt(digits), BIGINT);
  return decimalLiteral(digits, position);
}

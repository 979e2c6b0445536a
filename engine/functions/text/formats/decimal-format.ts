/** Java's DecimalFormat in the US locale, for `format_number`. */
import { present, RingsideError, unsupported } from '../../../errors/error.ts';
import { formatDecimal, parseDecimal, powerOfTen, rescale, type ScaledDecimal } from '../../../values/decimal.ts';

type Affixes = readonly [prefix: string, suffix: string];

export interface DecimalFormat {
  readonly positive: Affixes;
  readonly negative: Affixes;
  readonly multiplier: number;
  /** 0 for no grouping. */
  readonly groupSize: number;
  readonly fewestWhole: number;
  readonly fewestFraction: number;
  readonly mostFraction: number;
  readonly alwaysPoint: boolean;
}

const AFFIX = String.raw`((?:'[^']*'|[^'#0,.;])*)`;
const SUBPATTERN = String.raw`${AFFIX}([#0,.]*)${AFFIX}`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`);

function affixText(affix: string): string {
  return affix.replace(/''|'((?:[^']|'')*)'|¤¤?/g, (token, quoted?: string) => {
    if (token.startsWith('¤')) return token === '¤' ? '$' : 'USD';
    return (quoted ?? token).replaceAll("''", "'");
  });
}

export function parseDecimalFormat(pattern: string): DecimalFormat {
  if (/[#0.]E/.test(pattern)) throw unsupported(`The exponent in the number format '${pattern}'`);
  const [matched, prefix = '', number = '', suffix = '', ...other] = PATTERN.exec(pattern) ?? [];
  const [negativePrefix = '', negativeNumber = '', negativeSuffix = ''] = other;
  const [whole = '', fraction] = number.split('.');
  const scaling = (prefix + suffix).replace(/'[^']*'|[^%‰]/g, '');
  if (matched === undefined || !/^[#,]*[0,]*(?<!,)(\.0*#*)?$/.test(number) || scaling.length > 1) {
    throw new RingsideError(
      'INVALID_FORMAT.UNEXPECTED_TOKEN',
      `The number format '${pattern}' is not like '#,##0.0#'.`,
    );
  }

  // With a point and no 0, the place beside the point counts as a 0.
  const implied = fraction !== undefined && !number.includes('0') && number.includes('#');
  const zeros = (places: string) => places.replace(/[^0]/g, '').length;
  const positive = [affixText(prefix), affixText(suffix)] as const;
  const negative = [affixText(negativePrefix), affixText(negativeSuffix)] as const;
  const ownNegative = negativePrefix + negativeNumber + negativeSuffix !== '' && negative.join() !== positive.join();
  return {
    positive,
    negative: ownNegative ? negative : [`-${positive[0]}`, positive[1]],
    multiplier: scaling === '' ? 1 : scaling === '%' ? 100 : 1000,
    groupSize: whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0,
    fewestWhole: implied && whole !== '' ? 1 : zeros(whole),
    fewestFraction: implied && whole === '' ? 1 : zeros(fraction ?? ''),
    mostFraction: fraction?.length ?? 0,
    alwaysPoint: fraction !== undefined && (fraction === '' || whole === ''),
  };
}

export function grouped(digits: string, size: number): string {
  if (size === 0) return digits;
  const first = digits.length % size || size;
  let text = digits.slice(0, first);
  for (let at = first; at < digits.length; at += size) text += `,${digits.slice(at, at + size)}`;
  return text;
}

function roundHalfEven(value: ScaledDecimal, scale: number): bigint {
  const rounded = rescale(value, scale);
  const tie = value.scale > scale && (2n * rounded - 1n) * powerOfTen(value.scale - scale) === 2n * value.unscaled;
  return tie ? rounded - (rounded % 2n) : rounded;
}

/** A double shows only its shortest digits, but rounds by its exact value. Java rounds a lone 5E-4, or less, down. */
function digitsOf(magnitude: number, scale: number): ScaledDecimal {
  const shortest = present(parseDecimal(String(magnitude)), 'digits');
  const asShown = shortest.scale <= scale || (shortest.unscaled === 5n && magnitude < 1e-3);
  return asShown ? shortest : present(parseDecimal(magnitude.toPrecision(100)), 'digits');
}

function spellMagnitude(magnitude: ScaledDecimal, format: DecimalFormat): string {
  const scale = Math.min(format.mostFraction, magnitude.scale);
  const [given = '', givenFraction = ''] = formatDecimal(roundHalfEven(magnitude, scale), scale).split('.');
  const whole = given.replace(/^0/, '').padStart(format.fewestWhole, '0');
  const fraction = givenFraction.replace(/0+$/, '').padEnd(format.fewestFraction, '0');
  const point = fraction !== '' || format.alwaysPoint ? '.' : '';
  return `${whole + fraction === '' ? '0' : grouped(whole, format.groupSize)}${point}${fraction}`;
}

export function formatWith(value: number | ScaledDecimal, format: DecimalFormat): string {
  const signed = (negative: boolean, text: string) => (negative ? format.negative : format.positive).join(text);
  if (typeof value !== 'number') {
    const negative = value.unscaled < 0n;
    const unscaled = value.unscaled * BigInt(negative ? -format.multiplier : format.multiplier);
    return signed(negative, spellMagnitude({ ...value, unscaled }, format));
  }
  if (Number.isNaN(value)) return 'NaN';

  const magnitude = Math.abs(value) * format.multiplier;
  const text = magnitude === Infinity ? '∞' : spellMagnitude(digitsOf(magnitude, format.mostFraction), format);
  return signed(value < 0 || Object.is(value, -0), text);
}

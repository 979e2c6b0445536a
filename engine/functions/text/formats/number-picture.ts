/** The formats of `to_number` and `to_char`, such as `S$9,999.00`. */
import { RingsideError } from '../../../errors/error.ts';
import { decimal, type DecimalType, MAX_PRECISION } from '../../../plan/types.ts';
import { formatDecimal } from '../../../values/decimal.ts';

export interface Picture {
  readonly type: DecimalType;
  /** In order: `<`, `>`, `S`, `MI`, `$`, `.`, and runs of digits and commas. */
  readonly tokens: readonly string[];
}

const DIGITS = /^[09,]/;

/** What may not be in a format, in the order in which Spark looks for it. */
const faults: readonly (readonly [RegExp, subclass: string, problem: string])[] = [
  [/^$/, 'EMPTY', 'is empty'],
  [/^[^09]*$/, 'WRONG_NUM_DIGIT', 'has no digit'],
  [/^[^$]*[09,][^$]*\$/, 'CUR_MUST_BEFORE_DIGIT', 'has $ after a digit'],
  [/^[^$]*\.[^$]*\$/, 'CUR_MUST_BEFORE_DEC', 'has $ after the decimal point'],
  [/^[^.]*((?<![09]),|,(?![09]))/, 'CONT_THOUSANDS_SEPS', 'has a separator that is not between digits'],
  [/\..*,/s, 'THOUSANDS_SEPS_MUST_BEFORE_DEC', 'has a separator after the decimal point'],
  [/(\.|S|MI|\$|PR).*\1/s, 'WRONG_NUM_TOKEN', 'has a sign, a $ or a decimal point twice'],
  [
    /^(?!(MI|S)?\$?[09,]*\.?[09]*(PR|MI|S)?$)/,
    'UNEXPECTED_TOKEN',
    'is not of the form [MI|S] [$] 9,990 [.00] [PR|MI|S]',
  ],
];

export function parsePicture(written: string): Picture {
  const format = written.toUpperCase().replaceAll('G', ',').replaceAll('D', '.');
  const [, subclass, problem] = faults.find(([fault]) => fault.test(format)) ?? [];
  if (subclass)
    throw new RingsideError(`INVALID_FORMAT.${subclass}`, `The number format '${written}' ${problem ?? ''}.`);

  const [whole = '', fraction = ''] = format.replace(/[^09.]/g, '').split('.');
  const precision = whole.length + fraction.length;
  if (precision > MAX_PRECISION) {
    const detail = `The number format '${written}' has more than ${MAX_PRECISION} digits.`;
    throw new RingsideError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', detail);
  }
  const tokens = (format.endsWith('PR') ? `<${format.slice(0, -2)}>` : format).match(/[09,]+|MI|./g) ?? [];
  return { type: decimal(precision, fraction.length), tokens };
}

/** From the right, each group has as many digits as its places. It may have fewer unless it is whole and starts with 0. */
function fits(groups: readonly string[], token: string, whole: boolean): boolean {
  const places = token.split(',');
  return (
    groups.length <= places.length &&
    places.every((place, index) => {
      const { length } = groups[index + groups.length - places.length] ?? '';
      return whole && place.startsWith('0') ? length === place.length : length <= place.length;
    })
  );
}

/** What each token other than digits takes from the text. Only `$` must be there. */
const marks: Record<string, string> = { '<': '<', '>': '>', S: '+-', MI: '-', '.': '.', $: '$' };

/** The unscaled value, or nothing if the text does not have the form. */
export function readNumber(text: string, { type, tokens }: Picture): bigint | undefined {
  let [rest, whole, fraction, seen] = [text, '', '', ''];
  for (const [index, token] of tokens.entries()) {
    if (DIGITS.test(token)) {
      const run = /^[\d, \t-\r]*/.exec(rest)?.[0] ?? '';
      const groups = run.replace(/\s/g, '').split(',');
      if (!fits(groups, token, tokens[index - 1] !== '.')) return undefined;
      if (seen.includes('.')) fraction += groups.join('');
      else whole += groups.join('');
      rest = rest.slice(run.length);
    } else if (rest !== '' && marks[token]?.includes(rest.charAt(0))) {
      [seen, rest] = [seen + rest.charAt(0), rest.slice(1)];
    } else if (token === '$') return undefined;
  }

  const unscaled = BigInt(whole + fraction.padEnd(type.scale, '0'));
  const complete = rest === '' && whole + fraction !== '' && seen.includes('<') === seen.includes('>');
  if (!complete || unscaled >= 10n ** BigInt(type.precision)) return undefined;
  return seen.replace(/[^->]/g, '').length % 2 === 1 ? -unscaled : unscaled;
}

/** One character for each place of the format: a space for a leading zero, and all `#` if the number does not fit. */
function placeDigits(magnitude: string, { precision, scale }: DecimalType): string[] {
  const [given = '', givenFraction = ''] = magnitude.split('.');
  const [whole, fraction] = [given.replace(/^0+/, ''), givenFraction.replace(/0+$/, '')];
  const overflows = whole.length > precision - scale || fraction.length > scale;
  return (overflows ? '#'.repeat(precision) : whole.padStart(precision - scale) + fraction.padEnd(scale, '0')).split(
    '',
  );
}

/** A sign stays next to the digits that follow it. */
function withSpace(text: string): string {
  return /[-+<]$/.test(text) ? `${text.slice(0, -1)} ${text.slice(-1)}` : `${text} `;
}

function withDigits(before: string, token: string, digits: string[]): string {
  let text = before;
  for (const group of token.split(/(,)/)) {
    if (group === ',') text = /\d$/.test(text) ? `${text},` : withSpace(text);
    else {
      const padded = group.startsWith('0');
      for (const digit of digits.splice(0, group.length)) {
        text = digit === ' ' && !padded ? withSpace(text) : text + digit.replace(' ', '0');
      }
    }
  }
  return text;
}

function withoutLonePoint(text: string): string {
  return text.replace(/\.(?= |$)/, ' ');
}

/** A sign stays next to the digits before it. */
function withSign(text: string, sign: string): string {
  return withoutLonePoint(text).replace(/ *$/, (spaces) => sign + spaces);
}

export function writeNumber(unscaled: bigint, scale: number, { type, tokens }: Picture): string {
  const negative = unscaled < 0n;
  const digits = placeDigits(formatDecimal(negative ? -unscaled : unscaled, scale), type);

  const written = tokens.reduce((text, token) => {
    switch (token) {
      case '$':
        return `${text}$`;
      case '.':
        return `${text.replace(/ $/, '0')}.`;
      case 'S':
        return withSign(text, negative ? '-' : '+');
      case 'MI':
        return negative ? withSign(text, '-') : `${text} `;
      case '<':
        return negative ? '<' : '';
      case '>':
        return negative ? withSign(text, '>') : `${text}  `;
      default:
        return withDigits(text, token, digits);
    }
  }, '');
  return withoutLonePoint(written);
}

/** The spellings of intervals that Spark's casts and literals accept. */
import { RingsideError } from '../errors/error.ts';
import { type IntervalType, type IntervalUnit, sqlTypeName } from '../plan/types.ts';
import { fitsBits } from './integers.ts';
import { type CalendarInterval, intervalValue, unitSeparators, unitSizes, unitsOf } from './interval.ts';

function invalid(subclass: string, text: string, problem: string): RingsideError {
  return new RingsideError(`INVALID_INTERVAL_FORMAT.${subclass}`, `'${text}' is not an interval: ${problem}.`);
}

function fieldTooLarge(text: string, unit: IntervalUnit, { kind }: IntervalType): RingsideError {
  const error = invalid('INTERVAL_PARSING', text, `its ${unit} is too large`);
  return kind === 'year_month_interval' ? error : new RingsideError('_LEGACY_ERROR_TEMP_0063', error.detail);
}

function fractionMicros(digits: string): bigint {
  return BigInt(digits.slice(0, 6).padEnd(6, '0'));
}

/** The most digits that a unit can have when it comes first. */
const leadingDigits = { year: '', month: '', day: 9, hour: 10, minute: 12, second: 13 };

function fieldsPattern(type: IntervalType): RegExp {
  const [first = type.start, ...rest] = unitsOf(type);
  const width = type.kind === 'year_month_interval' ? '+' : '{1,2}';
  const later = rest.map((unit) => `${unitSeparators[unit]}(\\d${width})`).join('');
  const fraction = type.end === 'second' ? String.raw`(?:\.(\d{1,9}))?` : '';
  return new RegExp(`^([+-]?)(\\d{1,${leadingDigits[first]}})${later}${fraction}$`);
}

/** Text with exactly the units of the type, such as `1 02:03` or `INTERVAL '1 02:03' DAY TO MINUTE`. */
export function parseInterval(text: string, type: IntervalType): number | bigint {
  const [, outerSign, quoted, units = ''] = /^INTERVAL\s+([+-]?)'(.*)'\s+(.*)$/is.exec(text.trim()) ?? [];
  const named = `INTERVAL ${units.toUpperCase().replace(/\s+/g, ' ')}` === sqlTypeName(type);
  const [, sign, ...fields] = fieldsPattern(type).exec(named ? (quoted ?? '') : text.trim()) ?? [];
  if (sign === undefined) {
    const subclass = type.kind === 'year_month_interval' ? 'STRING' : 'STRING_WITH_NOTICE';
    throw invalid(`UNMATCHED_FORMAT_${subclass}`, text, `it does not have the form of an ${sqlTypeName(type)}`);
  }

  const all = unitsOf(type);
  const size = all.reduce(
    (total, unit, index) => {
      const part = BigInt(fields[index] ?? 0) * unitSizes[unit];
      const larger = all[index - 1];
      if (larger ? part >= unitSizes[larger] : !fitsBits(part, 64)) throw fieldTooLarge(text, unit, type);
      return total + part;
    },
    fractionMicros(fields[all.length] ?? ''),
  );

  const value = intervalValue((sign === '-') === (outerSign === '-') ? size : -size, type);
  if (value === undefined) throw invalid('INTERVAL_PARSING', text, 'it is out of range');
  return value;
}

type Part = 'months' | 'days' | 'micros';

/** Each word, with the unit that it counts as in a type, the part that it adds to, and how much. */
const words = new Map<string, readonly [IntervalUnit, Part, bigint]>([
  ['year', ['year', 'months', unitSizes.year]],
  ['month', ['month', 'months', 1n]],
  ['week', ['day', 'days', 7n]],
  ['day', ['day', 'days', 1n]],
  ['hour', ['hour', 'micros', unitSizes.hour]],
  ['minute', ['minute', 'micros', unitSizes.minute]],
  ['second', ['second', 'micros', unitSizes.second]],
  ['millisecond', ['second', 'micros', 1000n]],
  ['microsecond', ['second', 'micros', 1n]],
]);

function parseTerm(text: string, amount: string, word: string | undefined) {
  const [, sign, whole = '', fraction] = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(amount) ?? [];
  if (sign === undefined || whole + (fraction ?? '') === '') {
    throw invalid(/^[+\-\d.]/.test(amount) ? 'INVALID_VALUE' : 'UNRECOGNIZED_NUMBER', text, `${amount} is no number`);
  }
  if (word === undefined) throw invalid('MISSING_UNIT', text, `${amount} has no unit`);
  if (fraction && fraction.length > 9) throw invalid('INVALID_PRECISION', text, 'a fraction has at most nine digits');

  const meaning = words.get(word.replace(/s$/, ''));
  const micros = fractionMicros(fraction ?? '');
  if (micros > 0n && !word.startsWith('s')) throw invalid('INVALID_FRACTION', text, 'only seconds have a fraction');
  if (!meaning) throw invalid('INVALID_UNIT', text, `${word} is no unit`);

  const [unit, part, size] = meaning;
  return { unit, part, amount: (BigInt(whole) * size + micros) * (sign === '-' ? -1n : 1n) };
}

/** Text such as `1 year -2 days 0.5 seconds`, and the units that it names. */
export function parseUnits(text: string): { value: CalendarInterval; units: IntervalUnit[] } {
  const spaced = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, '');
  const tokens = spaced.replace(/([+-])\s+/g, '$1').split(/\s+/);
  if (spaced === '') throw invalid('INPUT_IS_EMPTY', text, 'it is empty');

  const totals = { months: 0n, days: 0n, micros: 0n };
  const units: IntervalUnit[] = [];
  for (let index = 0; index < tokens.length; index += 2) {
    const { unit, part, amount } = parseTerm(text, tokens[index] ?? '', tokens[index + 1]);
    totals[part] += amount;
    units.push(unit);
    if (!fitsBits(totals[part], part === 'micros' ? 64 : 32)) {
      throw invalid('ARITHMETIC_EXCEPTION', text, 'it is out of range');
    }
  }
  return { value: [Number(totals.months), Number(totals.days), totals.micros], units };
}

/** What `parse` gives, or nothing where it refuses its text. */
export function unlessInvalid<Parsed>(parse: () => Parsed): Parsed | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof RingsideError) return undefined;
    throw error;
  }
}

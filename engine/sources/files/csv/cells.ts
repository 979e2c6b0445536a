/** One field of a CSV file to a value, and to the type that it seems to have. */
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  DOUBLE,
  INT,
  isDatetime,
  isIntegral,
  isNumeric,
  STRING,
  TIMESTAMP,
} from '../../../plan/types.ts';
import { fieldReader } from '../../../values/csv/read.ts';
import { decimalTypeOf, trimBlanks } from '../../../values/documents/numbers.ts';
import type { ReadScalar } from '../../../values/documents/scalars.ts';
import { shown } from '../content-errors.ts';
import type { ReadOptions } from './options.ts';
import { type Habits, respellDate, respellNumber, type Respelling } from './spellings.ts';

const WHOLE = /^[+-]?\d+$/;
const PLAIN_NUMBER = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|NaN|Inf|Infinity)$/;
/** As Python, R and C print them. */
const nonNumbers = new Map(Object.entries({ nan: 'NaN', inf: 'Infinity', '-inf': '-Infinity' }));
const ISO_START = /^\d{4}-\d\d-\d\d(?:$|[ T]\d)/;

function patternOption({ kind }: DataType) {
  return kind === 'date' ? 'dateFormat' : kind === 'timestamp' ? 'timestampFormat' : 'timestampNTZFormat';
}

/** Gives a field in the spelling that Spark reads, or nothing if Spark would misread it. */
function respeller(type: DataType, options: ReadOptions, habits: Habits): (text: string) => Respelling | undefined {
  if (isNumeric(type)) {
    // Spark drops the commas of a decimal wherever they are, so that 12,5 is 125.
    const misleads = habits.decimalMark === ',' ? /[.,]/ : options.locale ? /^$/ : /,/;
    return (text) =>
      WHOLE.test(text)
        ? [text]
        : (respellNumber(text, habits) ?? (misleads.test(text) ? undefined : [nonNumbers.get(text) ?? text]));
  }
  if (!isDatetime(type) || options[patternOption(type)] !== undefined) return (text) => [text];
  // Spark takes a spreadsheet's count of days, such as 45740, for a year.
  return (text) =>
    text[4] === '-' ? [text] : /^\d{5,}$/.test(text) ? undefined : (respellDate(text, habits) ?? [text]);
}

/** Whether the standard spelling of the type means in this column what it usually does. */
export function isStandard(type: DataType, options: ReadOptions, habits: Habits): boolean {
  if (isNumeric(type))
    return habits.decimalMark !== ',' && (options.nanValue ?? options.positiveInf ?? options.negativeInf) === undefined;
  return !isDatetime(type) || options[patternOption(type)] === undefined;
}

/** Gives nothing for a field that is no value of the type, or that could be either of two. */
export function cellReader(type: DataType, options: ReadOptions, habits: Habits): ReadScalar {
  const read = fieldReader(type, options);
  if (type.kind === 'string' || type.kind === 'binary') return read;

  const respell = respeller(type, options, habits);
  // 12.0 is whole, but with nothing to go by, 12.000 may be thousands.
  const noFraction = habits.decimalMark ? /\.0+$/ : /\.00?$/;
  return (field) => {
    const text = trimBlanks(field);
    if (text === '') return null;
    const respelled = respell(text);
    if (respelled?.length !== 1) return undefined;
    return read(respelled[0]) ?? (isIntegral(type) ? read(respelled[0].replace(noFraction, '')) : undefined);
  };
}

/** Says so if a field could be either of two values of the type. */
export function ambiguityOf(field: string, type: DataType, options: ReadOptions, habits: Habits): string | undefined {
  const [one, other] = respeller(type, options, habits)(trimBlanks(field)) ?? [];
  if (other === undefined) return undefined;
  const remedy = isNumeric(type)
    ? 'locale, to en-US or de-DE for example'
    : `${patternOption(type)}, with dd/MM/yyyy or MM/dd/yyyy for example`;
  return `${shown(field)} could be ${String(one)} or ${other}: set the option ${remedy}`;
}

/** Gives the narrowest type of a field that is not blank. */
export function cellTyper(options: ReadOptions, habits: Habits): (field: string) => DataType {
  const fitter = (type: DataType, given: Habits) => {
    const read = cellReader(type, options, given);
    return (text: string) => read(text) !== undefined;
  };
  const [isInt, isBigint, isBoolean] = [fitter(INT, {}), fitter(BIGINT, {}), fitter(BOOLEAN, {})];
  const [isDate, isTimestamp] = [fitter(DATE, habits), fitter(TIMESTAMP, habits)];
  const respell = respeller(DOUBLE, options, habits);
  const named = [options.nanValue, options.positiveInf, options.negativeInf];

  function numberType(text: string): DataType | undefined {
    if (named.includes(text)) return DOUBLE;
    const [number = '', other] = respell(text) ?? [];
    if (other !== undefined || !PLAIN_NUMBER.test(number)) return undefined;
    if (!WHOLE.test(number)) return DOUBLE;

    // Digits in groups are as often a list, an address or a telephone number.
    if (number.length < text.length && (!habits.decimalMark || text.includes(' '))) return undefined;
    return isInt(number) ? INT : isBigint(number) ? BIGINT : (decimalTypeOf(number) ?? DOUBLE);
  }

  function datetimeType(text: string): DataType | undefined {
    const iso = ISO_START.test(text) ? text : respellDate(text, habits)?.[0];
    const isDay = options.dateFormat !== undefined || iso?.length === 10;
    if (options.preferDate !== false && isDay && isDate(text)) return DATE;
    return (options.timestampFormat ?? iso) !== undefined && isTimestamp(text) ? TIMESTAMP : undefined;
  }

  return (field) => {
    const text = trimBlanks(field);
    return numberType(text) ?? datetimeType(text) ?? (isBoolean(text) ? BOOLEAN : STRING);
  };
}

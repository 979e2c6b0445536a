/** Numbers and dates as people write them, turned into the spellings that Spark reads. */
import type { DecimalMark } from './options.ts';

/** What the other values of a column, or an option, say about how to read one that could mean two things. */
export interface Habits {
  readonly decimalMark?: DecimalMark | undefined;
  readonly order?: 'day first' | 'month first' | undefined;
}

/** A value in the standard spelling. If it has two meanings, that is the second. */
export type Respelling = readonly [text: string, other?: string];

const numberPatterns = {
  '.': /^([+\u2212-]?)(\d*|[1-9]\d{0,2}([,'\u2019 \u00a0\u202f])\d{3}(?:\3\d{3})*)(?:\.(\d+))?([eE][+-]?\d+)?$/,
  ',': /^([+\u2212-]?)(\d+|[1-9]\d{0,2}([.'\u2019 \u00a0\u202f])\d{3}(?:\3\d{3})*)(?:,(\d+))?([eE][+-]?\d+)?$/,
};

const CLOCK = String.raw`(?:,? +(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?)(?:\s?([ap])m)?)?`;
const YEAR_LAST = new RegExp(String.raw`^(\d\d?)([/.-])(\d\d?)\2(\d{4})${CLOCK}$`, 'i');
const YEAR_FIRST = new RegExp(String.raw`^(\d{4})([/.])(\d\d?)\2(\d\d?)${CLOCK}$`, 'i');
const DAY_THEN_NAME = new RegExp(String.raw`^(\d\d?)([ -])([a-z]{3,9})\2(\d{4})${CLOCK}$`, 'i');
const NAME_THEN_DAY = new RegExp(String.raw`^([a-z]{3,9})(\.? )(\d\d?),? (\d{4})${CLOCK}$`, 'i');

const months = 'january february march april may june july august september october november december'.split(' ');

function numberUnder(text: string, mark: DecimalMark): string | undefined {
  const [, sign = '', whole = '', , fraction, exponent = ''] = numberPatterns[mark].exec(text) ?? [];
  if (whole === '' && fraction === undefined) return undefined;
  return `${sign.replace('\u2212', '-')}${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
}

/** The mark that a number must have for its decimals, if only one will do. */
function decimalMarkOf(text: string): DecimalMark | undefined {
  const [point, comma] = [numberUnder(text, '.'), numberUnder(text, ',')];
  if ((point === undefined) === (comma === undefined) || !(point ?? comma)?.includes('.')) return undefined;
  return point === undefined ? ',' : '.';
}

/** With no habit to go by, a point is a decimal point, as in Spark. */
export function respellNumber(text: string, { decimalMark }: Habits): Respelling | undefined {
  const [point, comma] = [numberUnder(text, '.'), numberUnder(text, ',')];
  if (!decimalMark && point !== undefined && comma !== undefined && text.includes(',')) return [point, comma];

  const only = decimalMark === ',' ? comma : decimalMark === '.' ? point : (point ?? comma);
  return only === undefined ? undefined : [only];
}

function isoText(year: string, month: string | number, day: string, [hour, rest = '', half]: (string | undefined)[]) {
  const two = (part: string | number) => String(part).padStart(2, '0');
  if (Number(month) < 1 || Number(month) > 12 || (half && Number(hour) > 12)) return undefined;

  const date = `${year}-${two(month)}-${two(day)}`;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return hours === undefined ? date : `${date} ${two(hours)}${rest}`;
}

function bothOrders(text: string): [dayFirst?: string | undefined, monthFirst?: string | undefined] {
  const [, first, , second = '', year = '', ...clock] = YEAR_LAST.exec(text) ?? [];
  return first === undefined ? [] : [isoText(year, second, first, clock), isoText(year, first, second, clock)];
}

function orderOf(text: string): Habits['order'] {
  const [dayFirst, monthFirst] = bothOrders(text);
  if ((dayFirst === undefined) === (monthFirst === undefined)) return undefined;
  return dayFirst ? 'day first' : 'month first';
}

function unambiguousDate(text: string): string | undefined {
  const monthNamed = (name: string) => months.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
  for (const pattern of [YEAR_FIRST, DAY_THEN_NAME, NAME_THEN_DAY]) {
    const [, first, , second = '', third = '', ...clock] = pattern.exec(text) ?? [];
    if (first === undefined) continue;
    if (pattern === YEAR_FIRST) return isoText(first, second, third, clock);
    const [day, name] = pattern === DAY_THEN_NAME ? [first, second] : [second, first];
    return isoText(third, monthNamed(name), day, clock);
  }
  return undefined;
}

export function respellDate(text: string, { order }: Habits): Respelling | undefined {
  const [dayFirst, monthFirst] = bothOrders(text);
  if (!order && dayFirst && monthFirst && dayFirst !== monthFirst) return [dayFirst, monthFirst];

  const numeric = order === 'day first' ? dayFirst : order === 'month first' ? monthFirst : (dayFirst ?? monthFirst);
  const only = numeric ?? unambiguousDate(text);
  return only === undefined ? undefined : [only];
}

function unanimous<Verdict>(verdicts: readonly (Verdict | undefined)[]): Verdict | undefined {
  const given = new Set(verdicts.filter((verdict) => verdict !== undefined));
  return given.size === 1 ? [...given][0] : undefined;
}

/**
 * The habits of each column, by its values. One that shows none follows the rest of the file in the order of its dates, and in
 * decimal commas unless commas also part the fields.
 */
export function habitsOf(columns: readonly (readonly string[])[], separator: string, given?: DecimalMark): Habits[] {
  const marks = columns.map((values) => [...new Set(values.map(decimalMarkOf))]);
  const orders = columns.map((values) => [...new Set(values.map(orderOf))]);
  const fileMark = separator !== ',' && unanimous(marks.flat()) === ',' ? ',' : undefined;
  const fileOrder = unanimous(orders.flat());

  return columns.map((_values, index) => ({
    decimalMark: given ?? unanimous(marks[index] ?? []) ?? fileMark,
    order: unanimous(orders[index] ?? []) ?? fileOrder,
  }));
}

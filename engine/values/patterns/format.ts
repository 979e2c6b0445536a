/** Writes a datetime by a pattern. */
import { type CalendarDate, fromDays, splitDay, toDays } from '../calendar.ts';
import { offsetId, offsetParts, type Zone } from '../zone.ts';
import { type Run, type Token, uses } from './syntax.ts';
import { wordsOf } from './words.ts';
import { zoneName } from './zone-names.ts';

interface Moment extends CalendarDate {
  readonly days: number;
  /** Microseconds since midnight. */
  readonly time: number;
  /** Those after the last whole microsecond. */
  readonly nanos: number;
  readonly hour: number;
  readonly offset: bigint;
  readonly instant: bigint;
  readonly zone: Zone;
}

type Writer = (moment: Moment) => string;

const quarter = ({ month }: Moment) => Math.ceil(month / 3);

const fields: Readonly<Record<string, (moment: Moment) => number>> = {
  G: ({ year }) => (year > 0 ? 1 : 0),
  Q: quarter,
  q: quarter,
  M: ({ month }) => month,
  L: ({ month }) => month,
  D: ({ year, days }) => days - (toDays({ year, month: 1, day: 1 }) ?? days) + 1,
  d: ({ day }) => day,
  E: ({ days }) => (((days % 7) + 10) % 7) + 1,
  F: ({ day }) => ((day - 1) % 7) + 1,
  a: ({ hour }) => Math.floor(hour / 12),
  H: ({ hour }) => hour,
  k: ({ hour }) => hour || 24,
  K: ({ hour }) => hour % 12,
  h: ({ hour }) => hour % 12 || 12,
  m: ({ time }) => Math.floor(time / 60e6) % 60,
  s: ({ time }) => Math.floor(time / 1e6) % 60,
};

function padded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

function yearText(year: number, count: number): string {
  if (count === 2) return padded(Math.abs(year) % 100, 2);
  const digits = padded(Math.abs(year), count);
  return (year < 0 ? '-' : count >= 4 && digits.length > count ? '+' : '') + digits;
}

/** The five forms of the letter `x`: `+01`, `+0100`, `+01:00`, and the last two with seconds if there are any. */
function isoOffset(offset: bigint, form: number): string {
  const { sign, parts } = offsetParts(offset);
  const shown = parts.slice(0, form >= 4 ? 3 : 2);
  if ((form === 1 || form >= 4) && shown.at(-1) === '00') shown.pop();
  return sign + shown.join(form === 3 || form === 5 ? ':' : '');
}

/** An offset from UTC, by a run of `X`, `x`, `Z` or `O`. */
export function offsetText(offset: bigint, { letter, count }: Run): string {
  if (letter === 'O' && count === 1) return `GMT${offsetId(offset).replace(/(?<=[+-])0|:00$/g, '')}`;
  if (letter === 'O' || (letter === 'Z' && count === 4)) return `GMT${offsetId(offset)}`;
  if (letter === 'Z' && count < 4) return isoOffset(offset, 2);
  return offset === 0n && letter !== 'x' ? 'Z' : isoOffset(offset, count);
}

function runWriter(run: Run, hasEra: boolean): Writer {
  const { letter, count } = run;
  const [field, spelling] = [fields[letter], wordsOf(run)];
  if (field && spelling) return (moment) => spelling.words[field(moment) - spelling.first] ?? '';
  if (field) return (moment) => padded(field(moment), count);

  switch (letter) {
    case 'y':
      return ({ year }) => yearText(hasEra && year < 1 ? 1 - year : year, count);
    case 'S':
      return ({ time, nanos }) => padded((time % 1e6) * 1000 + nanos, 9).slice(0, count);
    case 'V':
      return ({ zone }) => zone.id;
    case 'z':
      return ({ zone, instant }) => zoneName(zone, instant, count === 4);
    default:
      return ({ offset }) => offsetText(offset, run);
  }
}

function writerOf(tokens: readonly Token[], hasEra: boolean): Writer {
  const writers = tokens.map((token): Writer => {
    if (token.kind === 'text') return () => token.text;
    return token.kind === 'run' ? runWriter(token, hasEra) : writerOf(token.tokens, hasEra);
  });
  return (moment) => writers.reduce((text, write) => text + write(moment), '');
}

export function formatterOf(tokens: readonly Token[]): (instant: bigint, zone: Zone, nanos?: number) => string {
  const write = writerOf(tokens, uses(tokens, 'G'));
  return (instant, zone, nanos = 0) => {
    const offset = zone(instant);
    const { days, time } = splitDay(instant + offset);
    const { year, month, day } = fromDays(days);
    const hour = Math.floor(Number(time) / 3600e6);
    return write({ year, month, day, days, time: Number(time), nanos, hour, offset, instant, zone });
  };
}

/** The proleptic Gregorian calendar, over a wider range of years than `Date` has. */
import { fitsBits } from './integers.ts';

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400n * MICROS_PER_SECOND;

const MILLIS_PER_DAY = 86_400_000;
const DAYS_PER_CYCLE = 146_097;
const YEARS_PER_CYCLE = 400;

export interface CalendarDate {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;
}

/** The calendar repeats every 400 years, so `Date` does the work for one cycle. Gives nothing for a day that does not exist. */
export function toDays({ year, month, day }: CalendarDate): number | undefined {
  const cycles = Math.floor((year - 2000) / YEARS_PER_CYCLE);
  const date = new Date(Date.UTC(year - cycles * YEARS_PER_CYCLE, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return date.getTime() / MILLIS_PER_DAY + cycles * DAYS_PER_CYCLE;
}

export function fromDays(days: number): CalendarDate {
  const cycles = Math.floor(days / DAYS_PER_CYCLE);
  const date = new Date((days - cycles * DAYS_PER_CYCLE) * MILLIS_PER_DAY);
  return {
    year: date.getUTCFullYear() + cycles * YEARS_PER_CYCLE,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
  };
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** Whether a count of microseconds fits in a timestamp. */
export function isTimestamp(micros: bigint): boolean {
  return fitsBits(micros, 64);
}

/** Whether a count of days fits in a date. The kernel keeps the ends of the range for its infinities. */
export function isDate(days: number): boolean {
  return Math.abs(days) < 2 ** 31 - 1;
}

/** A wall-clock time as days since 1970 and microseconds since midnight. */
export function splitDay(wallClock: bigint): { days: number; time: bigint } {
  const days = floorDivide(wallClock, MICROS_PER_DAY);
  return { days: Number(days), time: wallClock - days * MICROS_PER_DAY };
}

export function joinDay(days: number, time = 0n): bigint {
  return BigInt(days) * MICROS_PER_DAY + time;
}

/** A day that the new month lacks becomes its last. */
export function addMonths(wallClock: bigint, months: number): bigint {
  const { days, time } = splitDay(wallClock);
  const { year, month, day } = fromDays(days);
  const firstOf = (count: number) => {
    const years = Math.floor(count / 12);
    return toDays({ year: year + years, month: count - years * 12 + 1, day: 1 }) ?? days;
  };
  return joinDay(Math.min(firstOf(month + months - 1) + day, firstOf(month + months)) - 1, time);
}

/** Microseconds since midnight. Gives nothing for a time that no clock shows. */
export function timeOfDay(hour: number, minute: number, second: number, micros = 0): bigint | undefined {
  if (Math.min(hour, minute, second, micros) < 0 || hour > 23 || minute > 59 || second > 59) return undefined;
  return BigInt(hour * 3600 + minute * 60 + second) * MICROS_PER_SECOND + BigInt(micros);
}

function padded(value: number | bigint, width: number): string {
  return String(value).padStart(width, '0');
}

/** ISO 8601: a year outside 0000 to 9999 carries a sign. */
export function formatDate(days: number): string {
  const { year, month, day } = fromDays(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** A wall-clock time, with as many digits of the second as it needs. */
export function formatDateTime(micros: bigint, separator: ' ' | 'T'): string {
  const { days, time: ofDay } = splitDay(micros);
  const seconds = ofDay / MICROS_PER_SECOND;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => padded(part, 2)).join(':');
  const fraction = `.${padded(ofDay % MICROS_PER_SECOND, 6)}`.replace(/\.?0*$/, '');
  return `${formatDate(days)}${separator}${clock}${fraction}`;
}

/** The spellings of dates and timestamps that Spark's casts and literals accept. */
import { isDate, isTimestamp, joinDay, splitDay, timeOfDay, toDays } from './calendar.ts';
import { findZone, toInstant, toWallClock, type Zone } from './zone.ts';

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*(.+)?)?)?$/;

/** Spark ignores white space and control characters around the text of a cast. */
function trimForCast(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/^[\x00-\x20\x7f]+|(?<![\x00-\x20\x7f])[\x00-\x20\x7f]+$/g, '');
}

function splitDate(text: string): { days: number; rest: string | undefined } | undefined {
  const [, year, month = 1, day = 1, rest] = DATE.exec(trimForCast(text)) ?? [];
  if (year === undefined) return undefined;

  const days = toDays({ year: Number(year), month: Number(month), day: Number(day) });
  return days === undefined || !isDate(days) ? undefined : { days, rest };
}

/** Days since 1970. Whatever follows the day is ignored. */
export function parseDate(text: string): number | undefined {
  return splitDate(text)?.days;
}

function parseClock(text: string): { time: bigint; zone: Zone | undefined } | undefined {
  const [, hours, minutes = 0, seconds = 0, fraction = '', zoneName] = TIME.exec(text) ?? [];
  if (hours === undefined) return undefined;

  const time = timeOfDay(Number(hours), Number(minutes), Number(seconds), Number(fraction.slice(0, 6).padEnd(6, '0')));
  const zone = zoneName === undefined ? undefined : findZone(zoneName);
  return time === undefined || (zoneName !== undefined && !zone) ? undefined : { time, zone };
}

/** A wall-clock time in microseconds since 1970, and the zone that the text names, if any. */
export function parseDateTime(text: string): { wallClock: bigint; zone: Zone | undefined } | undefined {
  const date = /^\s*[+-]?\d{7}/.test(text) ? undefined : splitDate(text);
  const clock = date && parseClock(date.rest ?? '0');
  if (!date || !clock) return undefined;

  const wallClock = joinDay(date.days, clock.time);
  return isTimestamp(wallClock) ? { wallClock, zone: clock.zone } : undefined;
}

/** A time with no date is today's. */
function parseTimeToday(text: string, sessionZone: Zone): bigint | undefined {
  const clock = /^(?:T|\d\d?:)/.test(text) ? parseClock(text.replace(/^T/, '')) : undefined;
  if (!clock) return undefined;

  const zone = clock.zone ?? sessionZone;
  const today = splitDay(toWallClock(BigInt(Date.now()) * 1000n, zone)).days;
  return toInstant(joinDay(today, clock.time), zone);
}

/** An instant in microseconds since 1970. Text that names no zone is in `sessionZone`. */
export function parseTimestamp(text: string, sessionZone: Zone): bigint | undefined {
  const parsed = parseDateTime(text);
  if (!parsed) return parseTimeToday(trimForCast(text), sessionZone);

  const instant = toInstant(parsed.wallClock, parsed.zone ?? sessionZone);
  return isTimestamp(instant) ? instant : undefined;
}

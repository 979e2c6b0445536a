/** The spellings of dates and timestamps that Spark's casts and literals accept. */
import { MICROS_PER_DAY, MICROS_PER_SECOND, toDays } from './calendar.ts';
import { findZone, toInstant, type Zone } from './zone.ts';

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*(.+)?)?)?$/;

/** Spark ignores white space and control characters around the text of a cast. */
export function trimForCast(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/^[\x00-\x20\x7f]+|(?<![\x00-\x20\x7f])[\x00-\x20\x7f]+$/g, '');
}

function splitDate(text: string): { days: number; rest: string | undefined } | undefined {
  const [, year, month = 1, day = 1, rest] = DATE.exec(trimForCast(text)) ?? [];
  if (year === undefined) return undefined;

  const days = toDays({ year: Number(year), month: Number(month), day: Number(day) });
  return days === undefined || Math.abs(days) >= 2 ** 31 - 1 ? undefined : { days, rest };
}

/** Days since 1970. Whatever follows the day is ignored. */
export function parseDate(text: string): number | undefined {
  return splitDate(text)?.days;
}

/** A wall-clock time in microseconds since 1970, and the zone that the text names, if any. */
export function parseDateTime(text: string): { wallClock: bigint; zone: Zone | undefined } | undefined {
  const date = splitDate(text);
  const [, hours, minutes = 0, seconds = 0, fraction = '', zoneName] = TIME.exec(date?.rest ?? '0') ?? [];
  if (!date || hours === undefined || Number(hours) > 23 || Number(minutes) > 59 || Number(seconds) > 59) {
    return undefined;
  }

  const zone = zoneName === undefined ? undefined : findZone(zoneName);
  if (zoneName !== undefined && !zone) return undefined;

  const secondOfDay = BigInt(hours) * 3600n + BigInt(minutes) * 60n + BigInt(seconds);
  const micros = BigInt(fraction.slice(0, 6).padEnd(6, '0'));
  const wallClock = BigInt(date.days) * MICROS_PER_DAY + secondOfDay * MICROS_PER_SECOND + micros;
  return BigInt.asIntN(64, wallClock) === wallClock ? { wallClock, zone } : undefined;
}

/** An instant in microseconds since 1970. Text that names no zone is in `sessionZone`. */
export function parseTimestamp(text: string, sessionZone: Zone): bigint | undefined {
  const parsed = parseDateTime(text);
  return parsed && toInstant(parsed.wallClock, parsed.zone ?? sessionZone);
}

import { MICROS_PER_DAY, MICROS_PER_SECOND } from './calendar.ts';

/** Gives a zone's distance ahead of UTC, in microseconds, at an instant. */
export type Zone = (instant: bigint) => bigint;

const LAST_DATE_MILLIS = 8.64e15;
const MAX_OFFSET_SECONDS = 18 * 3600;

const regions = new Map<string, Zone>();

function parseOffset(text: string): bigint | undefined {
  const [matched, sign, hours = 0, minutes = 0, seconds = 0] =
    /^(?:Z|UTC?|GMT)$|^(?:UTC?|GMT)?([+-])(\d\d?)(?::?([0-5]?\d)(?::?([0-5]\d))?)?$/.exec(text) ?? [];
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  if (matched === undefined || total > MAX_OFFSET_SECONDS) return undefined;
  return BigInt(sign === '-' ? -total : total) * MICROS_PER_SECOND;
}

function region(name: string): Zone | undefined {
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
    return (instant) => {
      const millis = Math.max(-LAST_DATE_MILLIS, Math.min(LAST_DATE_MILLIS, Math.floor(Number(instant) / 1000)));
      const text = format.format(millis);
      return parseOffset(text.slice(text.indexOf('GMT'))) ?? 0n;
    };
  } catch {
    return undefined;
  }
}

/** The zone with this name, a region or an offset, if there is one. */
export function findZone(name: string): Zone | undefined {
  const offset = parseOffset(name);
  if (offset !== undefined) return () => offset;

  const zone = regions.get(name) ?? region(name);
  if (zone) regions.set(name, zone);
  return zone;
}

export function toWallClock(instant: bigint, zone: Zone): bigint {
  return instant + zone(instant);
}

/** As in Java: a time that occurs twice is the earlier one, and a time that is skipped moves forward by the gap. */
export function toInstant(wallClock: bigint, zone: Zone): bigint {
  const before = wallClock - zone(wallClock - MICROS_PER_DAY);
  if (toWallClock(before, zone) === wallClock) return before;

  const after = wallClock - zone(wallClock + MICROS_PER_DAY);
  return toWallClock(after, zone) === wallClock ? after : before;
}

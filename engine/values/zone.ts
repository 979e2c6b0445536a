/** Time zones under the names that Java gives them. */
import { floorDivide, MICROS_PER_DAY, MICROS_PER_SECOND } from './calendar.ts';

/** Gives a zone's distance ahead of UTC, in microseconds, at an instant. */
export interface Zone {
  (instant: bigint): bigint;
  /** As Java spells it. */
  readonly id: string;
  /** The name that ICU, and so the kernel, knows it by. A zone that is a fixed offset has none. */
  readonly region?: string;
}

const LAST_DATE_MILLIS = 8.64e15;
const MAX_OFFSET_SECONDS = 18 * 3600;
const REMEMBERED_DAYS = 100_000;
const REMEMBERED_ZONES = 2000;

const shortIds = new Map(
  Object.entries({
    ACT: 'Australia/Darwin',
    AET: 'Australia/Sydney',
    AGT: 'America/Argentina/Buenos_Aires',
    ART: 'Africa/Cairo',
    AST: 'America/Anchorage',
    BET: 'America/Sao_Paulo',
    BST: 'Asia/Dhaka',
    CAT: 'Africa/Harare',
    CNT: 'America/St_Johns',
    CST: 'America/Chicago',
    CTT: 'Asia/Shanghai',
    EAT: 'Africa/Addis_Ababa',
    ECT: 'Europe/Paris',
    EST: '-05:00',
    HST: '-10:00',
    IET: 'America/Indiana/Indianapolis',
    IST: 'Asia/Kolkata',
    JST: 'Asia/Tokyo',
    MIT: 'Pacific/Apia',
    MST: '-07:00',
    NET: 'Asia/Yerevan',
    NST: 'Pacific/Auckland',
    PLT: 'Asia/Karachi',
    PNT: 'America/Phoenix',
    PRT: 'America/Puerto_Rico',
    PST: 'America/Los_Angeles',
    SST: 'Pacific/Guadalcanal',
    VST: 'Asia/Ho_Chi_Minh',
  }),
);

/** The sign of an offset, and its hours, minutes and seconds as two digits each. */
export function offsetParts(offset: bigint): { sign: string; parts: string[] } {
  const seconds = Math.abs(Number(offset / MICROS_PER_SECOND));
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return { sign: offset < 0n ? '-' : '+', parts: parts.map((part) => String(Math.floor(part)).padStart(2, '0')) };
}

/** Such as `+05:30`; nothing at all for UTC. */
export function offsetId(offset: bigint): string {
  const { sign, parts } = offsetParts(offset);
  return offset === 0n ? '' : sign + parts.join(':').replace(/:00$/, '');
}

function fixed(offset: bigint, id: string): Zone {
  return Object.assign(() => offset, { id });
}

export const UTC = fixed(0n, 'UTC');

/** The hours, and minutes that come last, may have one digit when a colon follows the hours. */
function offsetZone(name: string): Zone | undefined {
  if (/^(?:Z|UTC?|GMT)$/.test(name)) return fixed(0n, name);

  const [, prefix = '', sign, digits = ''] =
    /^(UTC?|GMT)?([+-])(\d\d?(?::\d\d?|:\d\d:\d\d)?|\d{4}|\d{6})$/.exec(name) ?? [];
  const [hours = 0, minutes = 0, seconds = 0] = digits.match(/\d\d?/g)?.map(Number) ?? [];
  const total = hours * 3600 + minutes * 60 + seconds;
  if (sign === undefined || minutes > 59 || seconds > 59 || total > MAX_OFFSET_SECONDS) return undefined;

  const offset = BigInt(sign === '-' ? -total : total) * MICROS_PER_SECOND;
  return fixed(offset, prefix + offsetId(offset) || 'Z');
}

/** The nearest time that `Date` and `Intl` can hold. */
export function clampedMillis(instant: bigint): number {
  return Math.max(-LAST_DATE_MILLIS, Math.min(LAST_DATE_MILLIS, Number(floorDivide(instant, 1000n))));
}

/** Asking ICU is slow, and a day that starts and ends with one offset has it throughout. */
function byDay(offsetAt: (instant: bigint) => bigint): (instant: bigint) => bigint {
  const offsets = new Map<bigint, bigint>();
  const atStartOf = (day: bigint) => {
    const offset = offsets.get(day) ?? offsetAt(day * MICROS_PER_DAY);
    if (offsets.size < REMEMBERED_DAYS) offsets.set(day, offset);
    return offset;
  };
  return (instant) => {
    const day = floorDivide(instant, MICROS_PER_DAY);
    const offset = atStartOf(day);
    return offset === atStartOf(day + 1n) ? offset : offsetAt(instant);
  };
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
}

/** ICU ignores case in a region's name, and Java does not. */
function regionZone(id: string): Zone | undefined {
  const format = /^[A-Z][\w+-]*(?:\/[A-Z][\w+-]*)*$/.test(id) ? offsetFormat(id) : undefined;
  if (!format) return undefined;

  const region = format.resolvedOptions().timeZone;
  if (region !== id && region.toLowerCase() === id.toLowerCase()) return undefined;
  if (region === 'UTC') return fixed(0n, id);

  const offsetAt = byDay((instant) => {
    const text = format.format(clampedMillis(instant));
    return offsetZone(text.slice(text.indexOf('GMT')))?.(instant) ?? 0n;
  });
  return Object.assign(offsetAt, { id, region });
}

const known = new Map<string, Zone>();

/** The zone with this name, if there is one: a region, an offset, or one of Java's short ids. */
export function findZone(name: string): Zone | undefined {
  const id = shortIds.get(name) ?? name;
  const zone = known.get(id) ?? offsetZone(id) ?? regionZone(id);
  if (zone && known.size < REMEMBERED_ZONES) known.set(id, zone);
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

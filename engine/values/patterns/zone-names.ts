/** The names of zones for the letter `z`. ICU has the full ones, but abbreviates only North America's as Java does. */
import { unsupported } from '../../errors/error.ts';
import { MICROS_PER_DAY } from '../calendar.ts';
import { clampedMillis, type Zone } from '../zone.ts';

/** Each name, its abbreviation, and the region that it means in text. Java reads summer and winter names alike. */
const names: readonly (readonly [full: string, short: string, region?: string])[] = [
  ['Coordinated Universal Time', 'UTC', 'UTC'],
  ['Greenwich Mean Time', 'GMT', 'GMT'],
  ['Hawaii-Aleutian Standard Time', 'HST', 'Pacific/Honolulu'],
  ['Alaska Standard Time', 'AKST', 'America/Anchorage'],
  ['Alaska Daylight Time', 'AKDT', 'America/Anchorage'],
  ['Pacific Standard Time', 'PST', 'America/Los_Angeles'],
  ['Pacific Daylight Time', 'PDT', 'America/Los_Angeles'],
  ['Mountain Standard Time', 'MST', 'America/Denver'],
  ['Mountain Daylight Time', 'MDT', 'America/Denver'],
  ['Central Standard Time', 'CST', 'America/Chicago'],
  ['Central Daylight Time', 'CDT', 'America/Chicago'],
  ['Eastern Standard Time', 'EST', 'America/New_York'],
  ['Eastern Daylight Time', 'EDT', 'America/New_York'],
  ['Brasilia Standard Time', 'BRT', 'America/Sao_Paulo'],
  ['British Summer Time', 'BST'],
  ['Western European Standard Time', 'WET', 'Atlantic/Canary'],
  ['Western European Summer Time', 'WEST', 'Atlantic/Canary'],
  ['Central European Standard Time', 'CET', 'Europe/Paris'],
  ['Central European Summer Time', 'CEST', 'Europe/Paris'],
  ['Eastern European Standard Time', 'EET', 'Europe/Bucharest'],
  ['Eastern European Summer Time', 'EEST', 'Europe/Bucharest'],
  ['Moscow Standard Time', 'MSK', 'Europe/Moscow'],
  ['South Africa Standard Time', 'SAST', 'Africa/Johannesburg'],
  ['India Standard Time', 'IST'],
  ['China Standard Time', 'CST'],
  ['Singapore Standard Time', 'SGT', 'Asia/Singapore'],
  ['Hong Kong Standard Time', 'HKT', 'Asia/Hong_Kong'],
  ['Japan Standard Time', 'JST', 'Asia/Tokyo'],
  ['Korean Standard Time', 'KST', 'Asia/Seoul'],
  ['Australian Eastern Standard Time', 'AEST', 'Australia/Sydney'],
  ['Australian Eastern Daylight Time', 'AEDT', 'Australia/Sydney'],
  ['New Zealand Standard Time', 'NZST', 'Pacific/Auckland'],
  ['New Zealand Daylight Time', 'NZDT', 'Pacific/Auckland'],
];

const HALF_YEAR = 182n * MICROS_PER_DAY;
const RECENT_JANUARY = BigInt(Date.UTC(2024, 0, 15)) * 1000n;

const formats = new Map<string, Intl.DateTimeFormat>();

function icuName(timeZone: string, instant: bigint): string {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'long' });
  formats.set(timeZone, format);
  return format.formatToParts(clampedMillis(instant)).find(({ type }) => type === 'timeZoneName')?.value ?? '';
}

/** Where ICU has no name for a time long past, Java gives today's name for the season. */
function fullName(zone: Zone, instant: bigint): string {
  const { region } = zone;
  if (region === undefined) return zone.id === 'GMT' ? 'Greenwich Mean Time' : 'Coordinated Universal Time';

  const isSummer = (time: bigint) => zone(time) > zone(time - HALF_YEAR) && zone(time) > zone(time + HALF_YEAR);
  const name = icuName(region, instant);
  if (!name.startsWith('GMT')) return name;

  const recent = [RECENT_JANUARY, RECENT_JANUARY + HALF_YEAR].find((time) => isSummer(time) === isSummer(instant));
  return icuName(region, recent ?? instant);
}

export function zoneName(zone: Zone, instant: bigint, full: boolean): string {
  if (zone.region === undefined && /^(?:Z|UT)$|[+-]/.test(zone.id)) return zone.id;

  const name = fullName(zone, instant);
  const found = full ? name : names.find(([known]) => known === name)?.[1];
  if (found === undefined || name.startsWith('GMT')) throw unsupported(`The letter 'z' in the time zone ${zone.id}`);
  return found;
}

/** The name that `text` starts with. An abbreviation that Java may know, or reads in a way of its own, is refused. */
export function leadingZoneName(text: string, full: boolean): { name: string; region: string } | undefined {
  for (const [fullForm, shortForm, region] of names) {
    const name = full ? fullForm : shortForm;
    if (region !== undefined && text.toUpperCase().startsWith(name.toUpperCase())) return { name, region };
  }
  const [unknown] = (full ? /^[A-Z][\w -]{1,40} Time/ : /^[A-Z]{2,4}T\b/).exec(text) ?? [];
  if (unknown !== undefined) throw unsupported(`Reading the time zone name ${unknown}`);
  return undefined;
}

/** From the fields that a text gave to a day and a time. What it did not give is as on 1 January 1970 at midnight. */
import { fromDays, timeOfDay, toDays } from '../calendar.ts';
import type { Fields } from './parse.ts';

type Numbers = Fields['numbers'];

/** In a pattern with an era, a year counts only together with the era. */
function yearOf({ y: year, G: era }: Numbers, hasEra: boolean): number | undefined {
  if (year === undefined || (hasEra && era === undefined)) return 1970;
  if (era === undefined) return year;
  if (year < 1) return undefined;
  return era === 1 ? year : 1 - year;
}

export function resolveDays(numbers: Numbers, hasEra: boolean): number | undefined {
  const { M: month, d: day, D: dayOfYear } = numbers;
  const year = yearOf(numbers, hasEra);
  if (year === undefined) return undefined;
  if (dayOfYear === undefined) return toDays({ year, month: month ?? 1, day: day ?? 1 });

  const days = (toDays({ year, month: 1, day: 1 }) ?? NaN) + dayOfYear - 1;
  const date = fromDays(days);
  const agrees = date.year === year && date.month === (month ?? date.month) && date.day === (day ?? date.day);
  return agrees ? days : undefined;
}

/** An hour on a clock that shows `top` in the place of 0. NaN if it is not on that clock. */
function fromClock(hour: number | undefined, top: number): number | undefined {
  return hour === undefined ? hour : hour >= 1 && hour <= top ? hour % top : NaN;
}

/** Nothing if the ways in which the hour was given disagree. */
function hourOf({ H, k, K, h, a: half }: Numbers): number | undefined {
  const ofDay = [H, fromClock(k, 24)].filter((hour) => hour !== undefined);
  const ofHalf = [K, fromClock(h, 12)].filter((hour) => hour !== undefined);
  const hour = ofDay[0] ?? (ofHalf[0] ?? 0) + 12 * (half ?? 0);

  const agrees =
    ofDay.every((given) => given === hour) &&
    ofHalf.every((given) => given === hour % 12) &&
    (half === undefined || half === Math.floor(hour / 12));
  return agrees ? hour : undefined;
}

export function resolveTime(numbers: Numbers): bigint | undefined {
  const hour = hourOf(numbers);
  return hour === undefined
    ? undefined
    : timeOfDay(hour, numbers.m ?? 0, numbers.s ?? 0, Math.floor((numbers.S ?? 0) / 1000));
}

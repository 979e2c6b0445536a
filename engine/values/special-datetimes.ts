import type { DataType } from '../plan/types.ts';
import { floorDivide, MICROS_PER_DAY } from './calendar.ts';
import type { Value } from './value.ts';
import { findZone, toInstant, toWallClock, type Zone } from './zone.ts';

const daysFromToday = new Map(Object.entries({ yesterday: -1n, today: 0n, now: 0n, tomorrow: 1n }));

/** The date or timestamp that a word such as `today` or `epoch` stands for. Only constants may be spelled so. */
export function specialDatetime(text: string, { kind }: DataType, zone: Zone): Value | undefined {
  const [, written = '', zoneName] = /^([a-z]+)\s*(\S.*)?$/i.exec(text.trim()) ?? [];
  const word = written.toLowerCase();
  // As in Spark, a zone after the word must exist, but the day is still the session's.
  if (zoneName !== undefined && (word === 'now' || !findZone(zoneName))) return undefined;
  if (word === 'epoch') return kind === 'date' ? 0 : 0n;

  const distance = daysFromToday.get(word);
  if (distance === undefined) return undefined;

  const now = BigInt(Date.now()) * 1000n;
  const day = floorDivide(toWallClock(now, zone), MICROS_PER_DAY) + distance;
  if (kind === 'date') return Number(day);
  if (word === 'now') return kind === 'timestamp' ? now : toWallClock(now, zone);
  return kind === 'timestamp' ? toInstant(day * MICROS_PER_DAY, zone) : day * MICROS_PER_DAY;
}

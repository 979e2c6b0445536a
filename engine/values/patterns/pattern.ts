/** Java's datetime patterns as Spark has them. Compiling a bad one throws Spark's error for it. */
import { isDate, isTimestamp, joinDay } from '../calendar.ts';
import { remembering } from '../remembering.ts';
import { toInstant, UTC, type Zone } from '../zone.ts';
import { formatterOf } from './format.ts';
import { fieldReaderOf } from './parse.ts';
import { resolveDays, resolveTime } from './resolve.ts';
import { readPattern, type Token, uses } from './syntax.ts';

export interface DatetimeFormatter {
  readonly tokens: readonly Token[];
  timestamp(instant: bigint, zone: Zone): string;
  /** A TIMESTAMP_NTZ. */
  wallClock(micros: bigint): string;
  date(days: number): string;
  time(nanos: bigint): string;
}

export interface ParsedDatetime {
  readonly days: number;
  /** Microseconds since midnight. */
  readonly time: bigint;
  /** What is left of the fraction, which only a TIME keeps. */
  readonly nanos: number;
  /** The zone or offset that the text names. */
  readonly zone: Zone | undefined;
}

/** Each gives nothing for text that does not fit the pattern, or whose value does not fit the type. */
export interface DatetimeParser {
  readonly tokens: readonly Token[];
  parse(text: string): ParsedDatetime | undefined;
  /** Text that names no zone is in `sessionZone`. */
  timestamp(text: string, sessionZone: Zone): bigint | undefined;
  /** A TIMESTAMP_NTZ. A zone in the text is ignored. */
  wallClock(text: string): bigint | undefined;
  date(text: string): number | undefined;
}

export const compileFormatter = remembering((pattern): DatetimeFormatter => {
  const tokens = readPattern(pattern, 'format');
  const timestamp = formatterOf(tokens);
  return {
    tokens,
    timestamp,
    wallClock: (micros) => timestamp(micros, UTC),
    date: (days) => timestamp(joinDay(days), UTC),
    time: (nanos) => timestamp(nanos / 1000n, UTC, Number(nanos % 1000n)),
  };
});

export const compileParser = remembering((pattern): DatetimeParser => {
  const tokens = readPattern(pattern, 'parse');
  const [readFields, hasEra] = [fieldReaderOf(tokens), uses(tokens, 'G')];

  const parse = (text: string) => {
    const fields = readFields(text);
    if (!fields) return undefined;

    const [days, time] = [resolveDays(fields.numbers, hasEra), resolveTime(fields.numbers)];
    if (days === undefined || !isDate(days) || time === undefined) return undefined;
    return { days, time, nanos: (fields.numbers.S ?? 0) % 1000, zone: fields.zone ?? fields.offset };
  };
  const micros = (text: string, zoneFor: (named: Zone | undefined) => Zone) => {
    const parsed = parse(text);
    const value = parsed && toInstant(joinDay(parsed.days, parsed.time), zoneFor(parsed.zone));
    return value !== undefined && isTimestamp(value) ? value : undefined;
  };
  return {
    tokens,
    parse,
    timestamp: (text, sessionZone) => micros(text, (named) => named ?? sessionZone),
    wallClock: (text) => micros(text, () => UTC),
    date: (text) => parse(text)?.days,
  };
});

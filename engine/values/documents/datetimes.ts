/** Dates and times in documents. With no pattern, they are read as casts read them, and written as ISO 8601. */
import { text, type ValueKind } from '../../config/setting.ts';
import { unsupported } from '../../errors/error.ts';
import { type DataType, DATE, sqlTypeName, TIMESTAMP } from '../../plan/types.ts';
import { parseDate, parseDateTime, parseTimestamp } from '../datetime-text.ts';
import { compileFormatter, compileParser } from '../patterns/pattern.ts';
import { parseTime, truncateTime } from '../time-of-day.ts';
import type { Value } from '../value.ts';
import { findZone, UTC, type Zone } from '../zone.ts';
import type { Options } from './options.ts';

const ISO_DATE = 'yyyy-MM-dd';
const ISO_DATE_TIME = `${ISO_DATE}'T'HH:mm:ss.SSS`;

/** Spark takes a time with no date for one of today. */
const TIME_ALONE = /^\d\d?:\d/;

const timeZone: ValueKind<Zone> = { expected: 'a time zone, such as Europe/Paris or +01:00', parse: findZone };

export const datetimeOptions = { dateFormat: text, timestampFormat: text, timestampNTZFormat: text, timeZone };

export type DatetimeOptions = Options<typeof datetimeOptions> & {
  /** With no pattern, a timestamp that has microseconds is written with them, where Spark cuts it to milliseconds. */
  readonly keepsMicros?: boolean;
};

export function zoneOf(options: DatetimeOptions): Zone {
  return options.timeZone ?? UTC;
}

function parseWallClock(written: string): bigint | undefined {
  const parsed = parseDateTime(written);
  return parsed?.zone ? undefined : parsed?.wallClock;
}

/** Refuses a type that is none of a date, a timestamp and a time. */
export function datetimeReader(type: DataType, options: DatetimeOptions): (text: string) => Value | undefined {
  const parserOf = (pattern: string | undefined) => (pattern === undefined ? undefined : compileParser(pattern));

  switch (type.kind) {
    case 'date': {
      const parser = parserOf(options.dateFormat);
      return parser ? (written) => parser.date(written) : parseDate;
    }
    case 'timestamp': {
      const [parser, zone] = [parserOf(options.timestampFormat), zoneOf(options)];
      return (written) => (parser ? parser.timestamp(written, zone) : parseTimestamp(written, zone));
    }
    case 'timestamp_ntz': {
      const parser = parserOf(options.timestampNTZFormat);
      return parser
        ? (written) => (parser.parse(written)?.zone ? undefined : parser.wallClock(written))
        : parseWallClock;
    }
    case 'time':
      return (written) => {
        const nanos = parseTime(written);
        return nanos === undefined ? undefined : truncateTime(nanos, type.precision);
      };
    default:
      throw unsupported(`Reading the type "${sqlTypeName(type)}" from a document`);
  }
}

/** Gives nothing for a type that is not written by a pattern. */
export function datetimeWriter(type: DataType, options: DatetimeOptions): ((value: Value) => string) | undefined {
  const usual = patternWriter(type, options);
  if (!options.keepsMicros || type.kind === 'date') return usual;

  const { timestampFormat = `${ISO_DATE_TIME}SSSXXXXX`, timestampNTZFormat = `${ISO_DATE_TIME}SSS` } = options;
  const exact = patternWriter(type, { ...options, timestampFormat, timestampNTZFormat });
  return usual && exact && ((micros) => ((micros as bigint) % 1000n === 0n ? usual : exact)(micros));
}

function patternWriter(type: DataType, options: DatetimeOptions): ((value: Value) => string) | undefined {
  switch (type.kind) {
    case 'date': {
      const formatter = compileFormatter(options.dateFormat ?? ISO_DATE);
      return (days) => formatter.date(days as number);
    }
    case 'timestamp': {
      const formatter = compileFormatter(options.timestampFormat ?? `${ISO_DATE_TIME}XXXXX`);
      return (instant) => formatter.timestamp(instant as bigint, zoneOf(options));
    }
    case 'timestamp_ntz': {
      const formatter = compileFormatter(options.timestampNTZFormat ?? ISO_DATE_TIME);
      return (micros) => formatter.wallClock(micros as bigint);
    }
    default:
      return undefined;
  }
}

/** Says whether text is a date or a timestamp. Inference takes only the pattern's own spelling for a date. */
export function datetimeTyper(options: DatetimeOptions & { readonly preferDate?: boolean }) {
  const { preferDate = true, dateFormat = ISO_DATE, timestampFormat } = options;
  const [readDate, readTimestamp] = [datetimeReader(DATE, { dateFormat }), datetimeReader(TIMESTAMP, options)];

  return (written: string): DataType | undefined => {
    if (preferDate && readDate(written) !== undefined) return DATE;
    const isTime = timestampFormat === undefined && TIME_ALONE.test(written) && parseTime(written) !== undefined;
    return isTime || readTimestamp(written) !== undefined ? TIMESTAMP : undefined;
  };
}

import type { CastMode } from '../../plan/expressions.ts';
import { type DataType, isIntegral, isInterval, STRING } from '../../plan/types.ts';
import { parseDate, parseDateTime, parseTimestamp } from '../../values/datetime-text.ts';
import { parseInterval, parseUnits, unlessInvalid } from '../../values/interval-text.ts';
import { parseTime } from '../../values/time-of-day.ts';
import type { Value } from '../../values/value.ts';
import type { Lowering } from '../definition.ts';
import { once, type Sql, typed, typeSql } from '../sql-text.ts';
import { instantSql, sessionZone } from '../time-zone.ts';
import type { Conversion } from './conversion.ts';
import { decimalFromText } from './to-number.ts';

const BLANK = String.raw`[\x00-\x20\x7f]*`;
const PLAIN_NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)`;
const NUMBER = String.raw`${PLAIN_NUMBER}(?:[eE][+-]?\d+)?`;
const HEXADECIMAL = /^([+-]?)0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+)[df]?$/i;
const ISO_DATE = String.raw`\d{4}-\d\d-\d\d`;
const ISO_TIME = String.raw`[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?`;

/** The part of the text that `pattern` captures, or '' unless the pattern matches all of it but blanks at the ends. */
function captured(text: Sql, pattern: string): Sql {
  return `regexp_extract(${text}, '^${BLANK}${pattern}${BLANK}$', 1)`;
}

/**
 * The kernel accepts more spellings than Spark, so it converts only what matches Spark's. Matching is several times as quick
 * as capturing, which is left for text with something around the value.
 */
function strictly(to: DataType, pattern: string, suffix = ''): Conversion['sql'] {
  const converted = (text: Sql) => `TRY_CAST(${text} AS ${typeSql(to)})`;
  return (text) =>
    `CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${converted(text)}
          ELSE ${converted(captured(text, pattern + suffix))} END`;
}

/** ISO text, which is nearly all there is, stays in the kernel; the other spellings go to JavaScript. */
function datetime(to: DataType, lowering: Lowering, run: (text: string) => Value | undefined): Conversion['sql'] {
  const pattern = to.kind === 'date' ? ISO_DATE : `${ISO_DATE}(?:${ISO_TIME})?`;
  return (text) => {
    const parsed = `TRY_CAST(${text} AS ${typeSql(to)})`;
    const usual = to.kind === 'timestamp' ? instantSql(parsed, lowering) : parsed;
    const other = lowering.host({ name: `parse ${to.kind}`, parameters: [STRING], returns: to, run }, text);
    const inUtc =
      to.kind === 'timestamp' ? `WHEN regexp_full_match(${text}, '${ISO_DATE}${ISO_TIME}Z') THEN ${parsed}` : '';
    return `CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${usual} ${inUtc} ELSE ${other} END`;
  };
}

/** Java's spelling of a binary fraction, such as `0x1.8p3`. */
function hexadecimalSql(text: Sql, to: DataType, lowering: Lowering): Sql {
  const run = (written: string) => {
    const [, sign, whole = '', fraction = '', exponent] = HEXADECIMAL.exec(written.trim()) ?? [];
    if (whole + fraction === '') return undefined;
    const digits = Number(`0x${whole}${fraction}`);
    const size = digits && (digits / 16 ** fraction.length) * 2 ** Number(exponent);
    return sign === '-' ? -size : size;
  };
  const parsed = lowering.host({ name: 'parse hexadecimal', parameters: [STRING], returns: to, run }, text);
  return `CASE WHEN regexp_matches(${text}, '0[xX].*[pP]') THEN ${parsed} END`;
}

function parser(to: DataType, lowering: Lowering): Conversion['sql'] {
  if (isIntegral(to)) return strictly(to, String.raw`([+-]?\d+)`);

  switch (to.kind) {
    case 'decimal':
      return (text) =>
        `CASE WHEN regexp_full_match(${text}, '${PLAIN_NUMBER}') THEN TRY_CAST(${text} AS ${typeSql(to)})
              ELSE ${once(captured(text, `(${NUMBER})`), lowering, (number) => decimalFromText(number, to, lowering))} END`;
    case 'float':
    case 'double': {
      const [finite, special] = [
        strictly(to, `(${NUMBER})`, '[dDfF]?'),
        strictly(to, '((?i:[+-]?inf(?:inity)?|nan)|[+-]NaN)'),
      ];
      return (text) => `coalesce(${finite(text)}, ${special(text)}, ${hexadecimalSql(text, to, lowering)})`;
    }
    case 'time': {
      const run = (text: string) => parseTime(text, to.precision);
      return (text) => lowering.host({ name: 'parse time', parameters: [STRING], returns: to, run }, text);
    }
    case 'date':
      return datetime(to, lowering, parseDate);
    case 'timestamp_ntz':
      return datetime(to, lowering, (text) => parseDateTime(text)?.wallClock);
    case 'timestamp': {
      const zone = sessionZone(lowering);
      return datetime(to, lowering, (text) => parseTimestamp(text, zone));
    }
    default:
      return strictly(to, '((?i:t|true|y|yes|1|f|false|n|no|0))');
  }
}

/** With ANSI mode off, a fraction is dropped, even one that stands alone. */
function wholePart(to: DataType): Conversion['sql'] {
  const strict = strictly(to, String.raw`([+-]?\d+)`, String.raw`(?:\.\d*)?`);
  return (text) =>
    typed(`coalesce(${strict(text)}, if(${captured(text, String.raw`([+-]?\.\d*)`)} <> '', 0, NULL))`, to);
}

/** Malformed text for a year-month or a day-time interval fails even with ANSI mode off; for a calendar interval, never. */
function toInterval(to: DataType, orNull: boolean, lowering: Lowering): Conversion {
  const parse = (text: string) => (isInterval(to) ? parseInterval(text, to) : parseUnits(text).value);
  const run = orNull || !isInterval(to) ? (text: string) => unlessInvalid(() => parse(text)) : parse;
  const host = { name: `parse interval ${orNull}`, parameters: [STRING], returns: to, run };
  return { sql: (text) => lowering.host(host, text), once: true };
}

export function fromString(to: DataType, mode: CastMode, lowering: Lowering): Conversion {
  if (to.kind === 'binary') return { sql: (text) => `encode(${text})`, once: true };
  if (to.kind === 'variant') return { sql: (text) => typed(`to_json(${text})`, to), once: true };
  if (isInterval(to) || to.kind === 'calendar_interval') return toInterval(to, mode === 'try', lowering);

  const conversion: Conversion = { sql: parser(to, lowering), failure: 'CAST_INVALID_INPUT' };
  if (isIntegral(to)) return { ...conversion, legacy: wholePart(to) };
  if (to.kind !== 'decimal') return conversion;
  const exceptions: Conversion['exceptions'] = (text) => {
    const number = captured(text, `(${NUMBER})`);
    return [
      [`abs(TRY_CAST(${number} AS DOUBLE)) >= 1e38`, 'NUMERIC_OUT_OF_SUPPORTED_RANGE'],
      [`${number} <> ''`, 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION'],
    ];
  };
  return { ...conversion, exceptions };
}

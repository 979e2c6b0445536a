/** Between the values of partition columns and the text in the names of folders. */
import { BIGINT, DATE, type DataType, decimal, DOUBLE, INT, MAX_PRECISION } from '../../../plan/types.ts';
import { STRING, TIMESTAMP } from '../../../plan/types.ts';
import { parseDate, parseDateTime, parseTimestamp } from '../../../values/datetime-text.ts';
import { digitCount, parseDecimal, rescale } from '../../../values/decimal.ts';
import { formatValue } from '../../../values/text.ts';
import type { Value } from '../../../values/value.ts';
import { UTC, type Zone } from '../../../values/zone.ts';

const WHOLE = /^[+-]?\d+$/;
const FLOATING = /^(?:[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|Infinity)|NaN)$/;
const DAY = /^\d{4}-\d\d-\d\d$/;
const DAY_OR_TIME = /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d(?:\.\d{1,6})?)?$/;

type Reader = (text: string, type: DataType, zone: Zone) => Value | undefined;

function integerOf(bits: number): Reader {
  return (text) => {
    if (!WHOLE.test(text) || BigInt.asIntN(bits, BigInt(text)) !== BigInt(text)) return undefined;
    return bits === 64 ? BigInt(text) : Number(BigInt(text));
  };
}

/** The types that can be partitioned by. */
const readers: Partial<Record<DataType['kind'], Reader>> = {
  string: (text) => text,
  boolean: (text) => (/^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined),
  tinyint: integerOf(8),
  smallint: integerOf(16),
  int: integerOf(32),
  bigint: integerOf(64),
  float: (text) => (FLOATING.test(text) ? Math.fround(Number(text)) : undefined),
  double: (text) => (FLOATING.test(text) ? Number(text) : undefined),
  decimal(text, type) {
    const parsed = parseDecimal(text);
    if (!parsed || type.kind !== 'decimal') return undefined;
    const unscaled = rescale(parsed, type.scale);
    return digitCount(unscaled) <= type.precision ? unscaled : undefined;
  },
  date: parseDate,
  timestamp: (text, _type, zone) => parseTimestamp(text, zone),
  timestamp_ntz: (text) => parseDateTime(text)?.wallClock,
};

export function canPartitionBy(type: DataType): boolean {
  return readers[type.kind] !== undefined;
}

/** Nothing if the text is not a value of the type. */
export function partitionValue(text: string | null, type: DataType, zone: Zone): Value | undefined {
  return text === null ? null : readers[type.kind]?.(text, type, zone);
}

export function partitionText(value: Value, type: DataType, zone: Zone): string | null {
  return value === null ? null : formatValue(value, type, { zone, purpose: 'cast' });
}

/** As in Spark, the narrowest type that holds every value with all its digits, and otherwise text. */
export function inferredType(texts: readonly string[]): DataType {
  const fit = (type: DataType, some = texts) => some.every((text) => partitionValue(text, type, UTC) !== undefined);
  const all = (pattern: RegExp) => texts.every((text) => pattern.test(text));
  const wholes = texts.filter((text) => WHOLE.test(text));

  if (texts.length === 0) return STRING;
  if (fit(INT)) return INT;
  if (fit(BIGINT)) return BIGINT;
  if (all(WHOLE)) {
    const digits = texts.reduce((most, text) => Math.max(most, digitCount(BigInt(text))), 0);
    return digits <= MAX_PRECISION ? decimal(digits, 0) : STRING;
  }
  // With no point, `12e45` is more likely an id than a number.
  if (fit(DOUBLE) && fit(INT, wholes) && !texts.some((text) => /^[+-]?\d+e/i.test(text))) return DOUBLE;
  if (all(DAY) && fit(DATE)) return DATE;
  return all(DAY_OR_TIME) && fit(TIMESTAMP) ? TIMESTAMP : STRING;
}

/** Between the values that users see and those that the engine holds. */
import { inspect, types as runtime } from 'node:util';

import { RingsideError } from '../errors/error.ts';
import { commonType } from '../plan/coercion.ts';
import { literal, type Literal } from '../plan/expressions.ts';
import * as types from '../plan/types.ts';
import { type DataType, type Field, sqlTypeName } from '../plan/types.ts';
import { floorDivide, formatDate, formatDateTime } from './calendar.ts';
import { parseDate, parseDateTime } from './datetime-text.ts';
import { digitCount, formatDecimal, parseDecimal, rescale } from './decimal.ts';
import { fitsBits, integralBits } from './integers.ts';
import { parseInterval, parseUnits, unlessInvalid } from './interval-text.ts';
import { formatValue } from './text.ts';
import { parseTime } from './time-of-day.ts';
import type { Value } from './value.ts';
import { UTC } from './zone.ts';

/** A TIMESTAMP: a `Date` that also carries the microseconds that it has no room for. */
export type Timestamp = Date & { readonly epochMicroseconds: bigint };

/**
 * A value in a result. BIGINT is a `bigint`; DECIMAL is its exact text; DATE and TIMESTAMP_NTZ are ISO text; TIMESTAMP is
 * a {@link Timestamp}; BINARY is a `Uint8Array`; MAP is a `Map`; STRUCT is a plain object. TIME and the intervals are
 * the text that a cast to STRING gives, and VARIANT is JSON text.
 */
export type SqlValue =
  null | boolean | number | bigint | string | Date | Uint8Array | SqlValue[] | Map<SqlValue, SqlValue> | Row;

export interface Row {
  [column: string]: SqlValue;
}

function timestamp(micros: bigint): Timestamp {
  const date = new Date(Number(floorDivide(micros, 1000n)));
  return Object.defineProperty(date, 'epochMicroseconds', { value: micros }) as Timestamp;
}

/** An object has one property for a name, so a second field with the same one would be lost. */
export function checkDistinctNames(fields: readonly Field[]): void {
  const repeated = [...Map.groupBy(fields, ({ name }) => name)].find(([, uses]) => uses.length > 1)?.[0];
  if (repeated === undefined) return;
  const message = `Two columns are named \`${repeated}\`. Rename one, or ask for arrays: collect({ arrays: true }).`;
  throw new RingsideError('DUPLICATED_FIELD_NAME', message);
}

export function toRow(values: readonly Value[], fields: readonly Field[]): Row {
  return Object.fromEntries(fields.map(({ name, type }, index) => [name, toSqlValue(values[index] ?? null, type)]));
}

export function toSqlValue(value: Value, type: DataType): SqlValue {
  if (value === null) return null;
  switch (type.kind) {
    case 'decimal':
      return formatDecimal(value as bigint, type.scale);
    case 'date':
      return formatDate(value as number);
    case 'timestamp':
      return timestamp(value as bigint);
    case 'timestamp_ntz':
      return formatDateTime(value as bigint, 'T');
    case 'time':
    case 'year_month_interval':
    case 'day_time_interval':
    case 'calendar_interval':
    case 'variant':
      return formatValue(value, type, { zone: UTC, purpose: 'cast' });
    case 'array':
      return (value as Value[]).map((element) => toSqlValue(element, type.element));
    case 'map':
      return new Map(
        (value as [Value, Value][]).map(([key, entry]) => [toSqlValue(key, type.key), toSqlValue(entry, type.value)]),
      );
    case 'struct':
      return toRow(value as Value[], type.fields);
    default:
      return value as SqlValue;
  }
}

export function isPlainObject(given: unknown): given is Record<string, unknown> {
  return Object.prototype.toString.call(given) === '[object Object]';
}

/** A whole number is an INT if it fits, and otherwise a BIGINT while it is exact. */
function typeOfValue(given: unknown): DataType {
  if (given === null || given === undefined) return types.VOID;
  if (typeof given === 'number')
    return Object.is(given | 0, given)
      ? types.INT
      : Number.isSafeInteger(given) && given !== 0
        ? types.BIGINT
        : types.DOUBLE;
  if (typeof given === 'bigint') return types.BIGINT;
  if (typeof given === 'string') return types.STRING;
  if (typeof given === 'boolean') return types.BOOLEAN;
  if (runtime.isDate(given)) return types.TIMESTAMP;
  if (runtime.isUint8Array(given)) return types.BINARY;
  throw new RingsideError(
    'UNSUPPORTED_DATA_TYPE',
    `A ${Object.prototype.toString.call(given).slice(8, -1)} is not an SQL value.`,
  );
}

/** The type of a column with these values. Numbers of different kinds widen; nothing else is converted. */
export function inferType(column: readonly unknown[]): DataType {
  const values = column.filter((value) => value !== null && value !== undefined);
  if (values.length === 0) return types.VOID;

  if (values.every(Array.isArray)) return { kind: 'array', element: inferType(values.flat()) };
  if (values.every(runtime.isMap)) {
    const entries = values.flatMap((map) => [...map]);
    return {
      kind: 'map',
      key: inferType(entries.map(([key]) => key)),
      value: inferType(entries.map(([, value]) => value)),
    };
  }
  if (values.every(isPlainObject)) {
    const names = [...new Set(values.flatMap((value) => Object.keys(value)))];
    return {
      kind: 'struct',
      fields: names.map((name) => ({ name, type: inferType(values.map((value) => value[name])), nullable: true })),
    };
  }

  const found = [...new Set(values.map(typeOfValue))];
  const type = found.length === 1 || found.every(types.isNumeric) ? commonType(found) : undefined;
  if (type) return type;
  throw new RingsideError(
    'CANNOT_MERGE_TYPE',
    `One column holds values of the types ${found.map(sqlTypeName).join(' and ')}.`,
  );
}

function exactInteger(given: unknown, kind: types.IntegralKind): Value | undefined {
  const whole = typeof given === 'bigint' || Number.isSafeInteger(given) ? BigInt(given as number) : undefined;
  if (whole === undefined || !fitsBits(whole, integralBits[kind])) return undefined;
  return kind === 'bigint' ? whole : Number(whole);
}

function exactDecimal(given: unknown, { precision, scale }: types.DecimalType): Value | undefined {
  const parsed = ['string', 'number', 'bigint'].includes(typeof given) ? parseDecimal(String(given)) : undefined;
  const unscaled = parsed && rescale(parsed, scale);
  return unscaled !== undefined && digitCount(unscaled) <= precision ? unscaled : undefined;
}

/** The microseconds are trusted only while they agree with the date, which can be changed. */
function microsOf(date: Date & { epochMicroseconds?: bigint }): bigint | undefined {
  const { epochMicroseconds: micros } = date;
  if (micros !== undefined && Object.is(timestamp(micros).getTime(), date.getTime())) return micros;
  return Number.isNaN(date.getTime()) ? undefined : BigInt(date.getTime()) * 1000n;
}

function structValue(given: unknown, fields: readonly Field[]): Value | undefined {
  const parts: unknown[] | undefined = Array.isArray(given)
    ? given
    : isPlainObject(given)
      ? fields.map(({ name }) => given[name])
      : undefined;
  return parts?.length === fields.length ? fields.map((field, index) => fromSqlValue(parts[index], field)) : undefined;
}

function converted(given: unknown, type: DataType, name: string): Value | undefined {
  const part = (value: unknown, partType: DataType, nullable = true) =>
    fromSqlValue(value, { name, type: partType, nullable });
  if (types.isIntegral(type)) return exactInteger(given, type.kind);

  switch (type.kind) {
    case 'float':
    case 'double':
      return typeof given === 'number' || (typeof given === 'bigint' && BigInt(Number(given)) === given)
        ? Number(given)
        : undefined;
    case 'decimal':
      return exactDecimal(given, type);
    case 'date':
      return typeof given === 'string' ? parseDate(given) : undefined;
    case 'timestamp_ntz':
      return typeof given === 'string' ? parseDateTime(given)?.wallClock : undefined;
    case 'timestamp':
      return runtime.isDate(given) ? microsOf(given) : undefined;
    case 'time':
      return typeof given === 'string' ? parseTime(given, type.precision) : undefined;
    case 'year_month_interval':
    case 'day_time_interval':
      return typeof given === 'string' ? unlessInvalid(() => parseInterval(given, type)) : undefined;
    case 'calendar_interval':
      return typeof given === 'string' ? unlessInvalid(() => parseUnits(given).value) : undefined;
    case 'binary':
      return runtime.isUint8Array(given) ? given : undefined;
    case 'array':
      return Array.isArray(given) ? given.map((element) => part(element, type.element)) : undefined;
    case 'map':
      return runtime.isMap(given)
        ? [...given].map(([key, value]) => [part(key, type.key, false), part(value, type.value)])
        : undefined;
    case 'struct':
      return structValue(given, type.fields);
    default:
      return typeof given === type.kind ? (given as Value) : undefined;
  }
}

export function fromSqlValue(given: unknown, { name, type, nullable }: Field): Value {
  const value = given === null || given === undefined ? (nullable ? null : undefined) : converted(given, type, name);
  if (value !== undefined) return value;
  const expected = `${sqlTypeName(type)}${nullable ? '' : ' NOT NULL'}`;
  throw new RingsideError(
    'FIELD_DATA_TYPE_UNACCEPTABLE',
    `\`${name}\` is ${expected}, and cannot hold ${inspect(given)}.`,
  );
}

export function literalOf(given: unknown): Literal {
  const type = inferType([given]);
  return literal(fromSqlValue(given, { name: 'literal', type, nullable: true }), type);
}

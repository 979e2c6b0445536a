export type IntegralKind = 'tinyint' | 'smallint' | 'int' | 'bigint';

export type AtomicKind =
  | IntegralKind
  | 'void'
  | 'boolean'
  | 'float'
  | 'double'
  | 'string'
  | 'binary'
  | 'date'
  | 'timestamp'
  | 'timestamp_ntz'
  | 'calendar_interval'
  | 'variant';

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

/** From the largest to the smallest. */
export const intervalUnits = ['year', 'month', 'day', 'hour', 'minute', 'second'] as const;

export type IntervalUnit = (typeof intervalUnits)[number];

/** A number of months or of microseconds. Its units say how it is written, and it is a multiple of `end` unless that is a second. */
export interface IntervalType {
  readonly kind: 'year_month_interval' | 'day_time_interval';
  readonly start: IntervalUnit;
  readonly end: IntervalUnit;
}

export interface TimeType {
  readonly kind: 'time';
  /** The digits of a second's fraction. */
  readonly precision: number;
}

/** Spark's types, as plain data, so that they travel between processes as they are. */
export type DataType =
  | { readonly kind: AtomicKind }
  | DecimalType
  | IntervalType
  | TimeType
  | { readonly kind: 'array'; readonly element: DataType }
  | { readonly kind: 'map'; readonly key: DataType; readonly value: DataType }
  | { readonly kind: 'struct'; readonly fields: readonly Field[] };

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

export const VOID: DataType = { kind: 'void' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: DataType = { kind: 'tinyint' };
export const SMALLINT: DataType = { kind: 'smallint' };
export const INT: DataType = { kind: 'int' };
export const BIGINT: DataType = { kind: 'bigint' };
export const FLOAT: DataType = { kind: 'float' };
export const DOUBLE: DataType = { kind: 'double' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp_ntz' };

/** What the bare word parses to. It is told from `TIMESTAMP` by identity, as a session can make it mean TIMESTAMP_NTZ. */
export const TIMESTAMP_KEYWORD: DataType = { kind: 'timestamp' };
export const TIME: TimeType = { kind: 'time', precision: 6 };
export const YEAR_MONTH_INTERVAL = interval('year', 'month');
export const DAY_TIME_INTERVAL = interval('day', 'second');
/** Months, days and microseconds, none of which converts to another. It has no order. */
export const CALENDAR_INTERVAL: DataType = { kind: 'calendar_interval' };
export const VARIANT: DataType = { kind: 'variant' };

export const MAX_PRECISION = 38;

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale };
}

export function arrayOf(element: DataType): DataType {
  return { kind: 'array', element };
}

export function interval(start: IntervalUnit, end = start): IntervalType {
  return { kind: start === 'year' || start === 'month' ? 'year_month_interval' : 'day_time_interval', start, end };
}

/** Whether it is a year-month or a day-time interval. A calendar interval is neither. */
export function isInterval(type: DataType): type is IntervalType {
  return type.kind === 'year_month_interval' || type.kind === 'day_time_interval';
}

export function isIntegral(type: DataType): type is { kind: IntegralKind } {
  return type.kind === 'tinyint' || type.kind === 'smallint' || type.kind === 'int' || type.kind === 'bigint';
}

export function isFloating(type: DataType): boolean {
  return type.kind === 'float' || type.kind === 'double';
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === 'decimal';
}

export function isDatetime(type: DataType): boolean {
  return type.kind === 'date' || type.kind === 'timestamp' || type.kind === 'timestamp_ntz';
}

export function isNested(type: DataType): boolean {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct';
}

/** Whether the test holds for the type, or for one anywhere inside it. */
export function containsType(type: DataType, test: (part: DataType) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === 'array') return containsType(type.element, test);
  if (type.kind === 'map') return containsType(type.key, test) || containsType(type.value, test);
  return type.kind === 'struct' && type.fields.some((field) => containsType(field.type, test));
}

/** Replaces each type inside this one that is not itself nested. */
export function mapAtomicTypes(type: DataType, change: (part: DataType) => DataType): DataType {
  const part = (inner: DataType) => mapAtomicTypes(inner, change);
  if (type.kind === 'array') return { ...type, element: part(type.element) };
  if (type.kind === 'map') return { ...type, key: part(type.key), value: part(type.value) };
  if (type.kind !== 'struct') return change(type);
  return { ...type, fields: type.fields.map((field) => ({ ...field, type: part(field.type) })) };
}

const storageTypes = {
  year_month_interval: INT,
  day_time_interval: BIGINT,
  time: BIGINT,
  variant: STRING,
  calendar_interval: {
    kind: 'struct',
    fields: [
      { name: 'months', type: INT, nullable: true },
      { name: 'days', type: INT, nullable: true },
      { name: 'microseconds', type: BIGINT, nullable: true },
    ],
  },
} satisfies Record<string, DataType>;

type BorrowingKind = keyof typeof storageTypes;

export type StorageKind = Exclude<AtomicKind, BorrowingKind>;

export type StorageType = { readonly kind: StorageKind } | Exclude<DataType, { kind: AtomicKind | BorrowingKind }>;

/** The type whose form a value has in the kernel, in Arrow and in JavaScript. Most types have a form of their own. */
export function storageType(type: DataType): StorageType {
  return (type.kind in storageTypes ? storageTypes[type.kind as BorrowingKind] : type) as StorageType;
}

/** The type as Spark's `simpleString` spells it. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'array':
      return `array<${typeName(type.element)}>`;
    case 'map':
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${field.name}:${typeName(field.type)}`).join(',')}>`;
    case 'year_month_interval':
    case 'day_time_interval':
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case 'calendar_interval':
      return 'interval';
    case 'time':
      return `time(${type.precision})`;
    default:
      return type.kind;
  }
}

/** The type as SQL and error messages spell it. */
export function sqlTypeName(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${sqlTypeName(type.element)}>`;
  if (type.kind === 'map') return `MAP<${sqlTypeName(type.key)}, ${sqlTypeName(type.value)}>`;
  if (type.kind !== 'struct') return typeName(type).toUpperCase();
  return `STRUCT<${type.fields.map((field) => `${field.name}: ${sqlTypeName(field.type)}`).join(', ')}>`;
}

/** Whether two types are the same, nullability aside. */
export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeName(a) === typeName(b));
}

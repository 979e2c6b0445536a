/** Spark's rules for which types convert to which, with ANSI mode on and off. */
import { digitCount } from '../values/decimal.ts';
import type { Expr } from './expressions.ts';
import { BIGINT, containsType, type DataType, decimal, type DecimalType, DOUBLE, type Field } from './types.ts';
import { interval, type IntervalType, intervalUnits, isDatetime, isFloating, isIntegral, isInterval } from './types.ts';
import { isNested, isNumeric, MAX_PRECISION, sameType, STRING, VOID } from './types.ts';

const integralDigits = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const promotionOrder = [
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'date',
  'timestamp_ntz',
  'timestamp',
];

/** The decimal type that holds every value of an exact numeric type. */
export function asDecimal(type: DataType): DecimalType | undefined {
  if (type.kind === 'decimal') return type;
  return isIntegral(type) ? decimal(integralDigits[type.kind], 0) : undefined;
}

/** As `asDecimal`, but beside a decimal an integer literal counts only the digits that it has. */
export function decimalOperand(expr: Expr): DecimalType | undefined {
  const shrinks =
    expr.kind === 'literal' && expr.value !== null && isIntegral(expr.type) && expr.type.kind !== 'tinyint';
  return shrinks ? decimal(digitCount(BigInt(expr.value as number | bigint)), 0) : asDecimal(expr.type);
}

/** Holds both; past 38 digits, the fraction gives way. */
export function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(a.precision - a.scale, b.precision - b.scale);
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimal(whole + scale, scale);
}

function later(a: DataType, b: DataType): DataType {
  return promotionOrder.indexOf(a.kind) > promotionOrder.indexOf(b.kind) ? a : b;
}

/** Whether every value of an exact numeric type is one of `to`. */
function holds(to: DataType, from: DataType): boolean {
  const exact = asDecimal(from);
  return (
    to.kind === 'decimal' &&
    !!exact &&
    to.scale >= exact.scale &&
    to.precision - to.scale >= exact.precision - exact.scale
  );
}

function tightNumeric(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (a.kind === 'decimal') return isIntegral(b) && holds(a, b) ? a : undefined;
  if (b.kind === 'decimal') return tightNumeric(b, a, ansi);
  return ansi && (isFloating(a) || isFloating(b)) ? DOUBLE : later(a, b);
}

function widerInterval(a: IntervalType, b: IntervalType): DataType {
  const units = intervalUnits.filter((unit) => [a.start, a.end, b.start, b.end].includes(unit));
  return interval(units[0] ?? a.start, units.at(-1));
}

type Widening = (a: DataType, b: DataType, ansi: boolean) => DataType | undefined;

const tightAtomic: Widening = (a, b, ansi) => {
  if (isNumeric(a) && isNumeric(b)) return tightNumeric(a, b, ansi);
  if (isDatetime(a) && isDatetime(b)) return later(a, b);
  if (a.kind === 'time' && b.kind === 'time') return a.precision > b.precision ? a : b;
  return isInterval(a) && isInterval(b) && a.kind === b.kind ? widerInterval(a, b) : undefined;
};

const numericAtomic: Widening = (a, b, ansi) => {
  const tight = tightAtomic(a, b, ansi);
  if (tight || !isNumeric(a) || !isNumeric(b)) return tight;
  const [left, right] = [asDecimal(a), asDecimal(b)];
  return left && right ? widerDecimal(left, right) : DOUBLE;
};

/** In ANSI mode text converts to the other type. Otherwise the other type converts to text. */
function besideString(other: DataType, ansi: boolean): DataType | undefined {
  if (isNested(other) || other.kind === 'calendar_interval') return undefined;
  if (!ansi) return other.kind === 'boolean' || other.kind === 'binary' ? undefined : STRING;
  if (isNumeric(other)) return isIntegral(other) ? BIGINT : DOUBLE;
  return isInterval(other) ? undefined : other;
}

const anyAtomic: Widening = (a, b, ansi) => {
  if (a.kind === 'string') return besideString(b, ansi);
  return b.kind === 'string' ? besideString(a, ansi) : numericAtomic(a, b, ansi);
};

function widerFields(a: readonly Field[], b: readonly Field[], widen: Widening, ansi: boolean): DataType | undefined {
  const fields = a.flatMap((field, index) => {
    const other = b[index];
    const type = other?.name.toLowerCase() === field.name.toLowerCase() && widen(field.type, other.type, ansi);
    return type ? [{ name: field.name, type, nullable: field.nullable || other.nullable }] : [];
  });
  return fields.length === a.length && a.length === b.length ? { kind: 'struct', fields } : undefined;
}

/** Extends a way to widen atomic types to nested ones, part by part. */
function widening(atomic: Widening) {
  const widen = (a: DataType, b: DataType, ansi = true): DataType | undefined => {
    if (sameType(a, b) || b.kind === 'void') return a;
    if (a.kind === 'void') return b;
    if (a.kind === 'struct' && b.kind === 'struct') return widerFields(a.fields, b.fields, widen, ansi);
    if (a.kind === 'array' && b.kind === 'array') {
      const element = widen(a.element, b.element, ansi);
      return element && { kind: 'array', element };
    }
    if (a.kind === 'map' && b.kind === 'map') {
      const [key, value] = [widen(a.key, b.key, ansi), widen(a.value, b.value, ansi)];
      const keepsKeys = key && alwaysConverts(a.key, key) && alwaysConverts(b.key, key);
      return keepsKeys && value ? { kind: 'map', key, value } : undefined;
    }
    return atomic(a, b, ansi);
  };
  return widen;
}

/** The type that two values take when they stand in one column. */
export const widerType = widening(anyAtomic);

/** As `widerType`, but text stays apart from the other types. */
export const widerTypeWithoutText = widening(numericAtomic);

/** As `widerTypeWithoutText`, but only where no decimal has to change. */
export const tightestType = widening(tightAtomic);

/** With ANSI mode off, text comes first: two types that have nothing in common can then still meet in it. */
export function commonType(types: readonly DataType[], ansi = true): DataType | undefined {
  const isText = (type: DataType): boolean => (type.kind === 'array' ? isText(type.element) : type.kind === 'string');
  const ordered = ansi ? types : [...types.filter(isText), ...types.filter((type) => !isText(type))];
  return ordered.reduce<DataType | undefined>((common, type) => common && widerType(common, type, ansi), VOID);
}

type Rule = (from: DataType, to: DataType) => boolean;

/** Extends a rule for atomic types to nested ones, part by part. */
function throughout(rule: Rule): Rule {
  const allowed: Rule = (from, to) => {
    if (from.kind === 'void' || sameType(from, to)) return true;
    if (from.kind === 'array' && to.kind === 'array') return allowed(from.element, to.element);
    if (from.kind === 'map' && to.kind === 'map') return allowed(from.key, to.key) && allowed(from.value, to.value);
    if (from.kind === 'struct' && to.kind === 'struct') {
      const targets = to.fields.map((field) => field.type);
      return (
        from.fields.length === targets.length &&
        from.fields.every((field, index) => allowed(field.type, targets[index] ?? field.type))
      );
    }
    return !isNested(to) && to.kind !== 'void' && rule(from, to);
  };
  return allowed;
}

/** Whether the cast gives a value for every value, with no need to wrap around. */
export const alwaysConverts = throughout((from, to) => {
  if (to.kind === 'string' || from.kind === to.kind) return to.kind !== 'decimal' || holds(to, from);
  if (isIntegral(from) && isIntegral(to)) return later(from, to) === to;
  return (isNumeric(from) && isFloating(to)) || holds(to, from) || (isDatetime(from) && isDatetime(to));
});

const storable: Rule = (from, to) =>
  from.kind === to.kind ||
  (isNumeric(from) && isNumeric(to)) ||
  (isDatetime(from) && isDatetime(to)) ||
  (to.kind === 'string' && !isNested(from));

/** Whether INSERT may put a value in a column. Text never turns into anything else unasked. */
export const canStore = throughout(storable);

const implicitInLegacy = throughout(
  (from, to) =>
    (storable(from, to) && (from.kind !== 'calendar_interval' || to.kind !== 'string')) ||
    (from.kind === 'string' && (isNumeric(to) || isDatetime(to) || to.kind === 'binary' || to.kind === 'time')),
);

/** Whether an argument is converted to the type that a function expects. */
export function canCastImplicitly(from: DataType, to: DataType, ansi = true): boolean {
  if (!ansi) return implicitInLegacy(from, to);
  return canStore(from, to) || (from.kind === 'string' && !isNested(to) && to.kind !== 'calendar_interval');
}

const castable: Rule = (from, to) => {
  const isExact = (type: DataType) => asDecimal(type) !== undefined;
  const eitherWay: Rule = (a, b) =>
    a.kind === 'string' ||
    (isNumeric(a) && (b.kind === 'boolean' || b.kind === 'timestamp')) ||
    (isExact(a) && isInterval(b));
  return (
    storable(from, to) ||
    eitherWay(from, to) ||
    eitherWay(to, from) ||
    (from.kind === 'time' && isExact(to)) ||
    (isDatetime(from) && from.kind !== 'date' && to.kind === 'time')
  );
};

const castableInLegacy: Rule = (from, to) =>
  castable(from, to) ||
  (isIntegral(from) && to.kind === 'binary') ||
  (from.kind === 'boolean' && to.kind === 'timestamp') ||
  ((from.kind === 'date' || from.kind === 'timestamp') && (to.kind === 'boolean' || isNumeric(to)));

/** Whether CAST accepts the pair. */
export function canCast(from: DataType, to: DataType, ansi = true): boolean {
  return throughout(ansi ? castable : castableInLegacy)(from, to);
}

/** Maps, variants and calendar intervals have no order, so nothing sorts, groups or joins on them. */
export function isOrderable(type: DataType): boolean {
  return !containsType(type, ({ kind }) => kind === 'map' || kind === 'variant' || kind === 'calendar_interval');
}

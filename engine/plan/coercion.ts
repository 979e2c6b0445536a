/** Spark's ANSI rules for which types convert to which. */
import { digitCount } from '../values/decimal.ts';
import type { Expr } from './expressions.ts';
import {
  BIGINT,
  type DataType,
  decimal,
  type DecimalType,
  DOUBLE,
  type Field,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  MAX_PRECISION,
  sameType,
} from './types.ts';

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

function widerNumeric(a: DataType, b: DataType): DataType {
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  const [left, right] = [asDecimal(a), asDecimal(b)];
  return left && right && (a.kind === 'decimal' || b.kind === 'decimal') ? widerDecimal(left, right) : later(a, b);
}

function later(a: DataType, b: DataType): DataType {
  return promotionOrder.indexOf(a.kind) > promotionOrder.indexOf(b.kind) ? a : b;
}

function besideString(other: DataType): DataType | undefined {
  if (isNumeric(other)) return isIntegral(other) ? BIGINT : DOUBLE;
  return isNested(other) ? undefined : other;
}

function widerFields(a: readonly Field[], b: readonly Field[]): DataType | undefined {
  const fields = a.flatMap((field, index) => {
    const other = b[index];
    const type = other?.name.toLowerCase() === field.name.toLowerCase() && widerType(field.type, other.type);
    return type ? [{ name: field.name, type, nullable: field.nullable || other.nullable }] : [];
  });
  return fields.length === a.length && a.length === b.length ? { kind: 'struct', fields } : undefined;
}

/** The type that two values take when they are compared, or stand in one column. */
export function widerType(a: DataType, b: DataType): DataType | undefined {
  if (sameType(a, b) || b.kind === 'void') return a;
  if (a.kind === 'void') return b;
  if (isNumeric(a) && isNumeric(b)) return widerNumeric(a, b);
  if (isDatetime(a) && isDatetime(b)) return later(a, b);
  if (a.kind === 'string') return besideString(b);
  if (b.kind === 'string') return besideString(a);
  if (a.kind === 'struct' && b.kind === 'struct') return widerFields(a.fields, b.fields);
  if (a.kind === 'array' && b.kind === 'array') {
    const element = widerType(a.element, b.element);
    return element && { kind: 'array', element };
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [widerType(a.key, b.key), widerType(a.value, b.value)];
    return key && value && { kind: 'map', key, value };
  }
  return undefined;
}

export function commonType(types: readonly DataType[]): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && widerType(common, type), { kind: 'void' });
}

type AtomicRule = (from: DataType, to: DataType) => boolean;

/** Extends a rule for atomic types to nested ones, part by part. */
function throughout(rule: AtomicRule): AtomicRule {
  const allowed: AtomicRule = (from, to) => {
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

const storable: AtomicRule = (from, to) =>
  (isNumeric(from) && isNumeric(to)) ||
  (isDatetime(from) && isDatetime(to)) ||
  (to.kind === 'string' && !isNested(from));

/** Whether INSERT may put a value in a column. Text never turns into anything else unasked. */
export const canStore = throughout(storable);

/** Whether an argument is converted to the type that a function expects. */
export function canCastImplicitly(from: DataType, to: DataType): boolean {
  return canStore(from, to) || (from.kind === 'string' && !isNested(to));
}

/** Whether CAST accepts the pair. */
export const canCast = throughout((from, to) => {
  const pairs = (kind: DataType['kind']) =>
    (isNumeric(from) && to.kind === kind) || (from.kind === kind && isNumeric(to));
  return storable(from, to) || from.kind === 'string' || to.kind === 'string' || pairs('boolean') || pairs('timestamp');
});

/** Maps have no order and no equality, so nothing sorts, groups or joins on them. */
export function isOrderable(type: DataType): boolean {
  if (type.kind === 'array') return isOrderable(type.element);
  if (type.kind === 'struct') return type.fields.every((field) => isOrderable(field.type));
  return type.kind !== 'map';
}

/**
 * Casts of literals, done during analysis. In the kernel most casts carry a call to `error`, which keeps it from folding
 * them, and from skipping the parts of a file that a filter such as `day >= '2024-01-01'` rules out.
 */
import { asDecimal } from '../../plan/coercion.ts';
import { type Expr, type Literal, literal } from '../../plan/expressions.ts';
import { type DataType, isIntegral, sameType } from '../../plan/types.ts';
import { parseDate, parseDateTime, parseTimestamp } from '../../values/datetime-text.ts';
import { digitCount, powerOfTen, rescale, type ScaledDecimal } from '../../values/decimal.ts';
import { fitsBits } from '../../values/integers.ts';
import type { Value } from '../../values/value.ts';
import { bitsOf } from '../integers.ts';
import { sessionZone } from '../time-zone.ts';

function fromExact(exact: ScaledDecimal, to: DataType): Value | undefined {
  if (to.kind === 'double') return Number(`${exact.unscaled}e-${exact.scale}`);
  if (to.kind === 'decimal') {
    const unscaled = rescale(exact, to.scale);
    return digitCount(unscaled) <= to.precision ? unscaled : undefined;
  }
  const whole = exact.unscaled / powerOfTen(exact.scale);
  if (!isIntegral(to) || !fitsBits(whole, bitsOf(to))) return undefined;
  return to.kind === 'bigint' ? whole : Number(whole);
}

function fromText(text: string, to: DataType, timeZone: string): Value | undefined {
  if (to.kind === 'date') return parseDate(text);
  if (to.kind === 'timestamp') return parseTimestamp(text, sessionZone({ timeZone }));
  if (to.kind === 'timestamp_ntz') return parseDateTime(text)?.wallClock;
  return /^\d{1,38}$/.test(text) ? fromExact({ unscaled: BigInt(text), scale: 0 }, to) : undefined;
}

function converted({ value, type }: Literal, to: DataType, timeZone: string): Value | undefined {
  if (type.kind === 'string') return fromText(value as string, to, timeZone);
  const exact = asDecimal(type);
  return exact && fromExact({ unscaled: BigInt(value as number | bigint), scale: exact.scale }, to);
}

/** An integer literal that is no longer one: beside a decimal, it then counts all the digits of its type, as in Spark. */
export function computed(expr: Expr): Expr {
  if (expr.kind !== 'literal' || !isIntegral(expr.type)) return expr;
  return { kind: 'cast', child: expr, type: expr.type, mode: 'ansi', nullable: expr.nullable };
}

/** Nothing unless the cast is a usual one and succeeds: a failure must wait until a row reaches it. */
export function castLiteral(expr: Expr, to: DataType, timeZone: string): Expr | undefined {
  if (sameType(expr.type, to)) return expr;
  const value = expr.kind === 'literal' && expr.value !== null ? converted(expr, to, timeZone) : undefined;
  return value === undefined ? undefined : computed(literal(value, to));
}

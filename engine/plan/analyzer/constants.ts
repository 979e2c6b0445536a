/** Literals: their values, and how they read in a column's name. */
import { present, unsupported } from '../../errors/error.ts';
import type { Dialect } from '../../functions/definition.ts';
import { sessionZone } from '../../functions/time-zone.ts';
import type { IntervalLiteral, TypedLiteral } from '../../sql/syntax.ts';
import { parseDate, parseDateTime, parseTimestamp } from '../../values/datetime-text.ts';
import { formatValue } from '../../values/text.ts';
import type { Value } from '../../values/value.ts';
import type { Zone } from '../../values/zone.ts';
import { type Expr, type Literal, literal } from '../expressions.ts';
import {
  BINARY,
  type DataType,
  DATE,
  isDatetime,
  isIntegral,
  sqlTypeName,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../types.ts';
import { analysisError } from './errors.ts';

function parseHex(text: string): Uint8Array | undefined {
  return /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 === 0 ? text : `0${text}`, 'hex') : undefined;
}

function parseZoneless(text: string): bigint | undefined {
  const parsed = parseDateTime(text);
  return parsed?.zone ? undefined : parsed?.wallClock;
}

const literalTypes = new Map<string, [DataType, (text: string, zone: Zone) => Value | undefined]>([
  ['DATE', [DATE, parseDate]],
  ['TIMESTAMP', [TIMESTAMP, parseTimestamp]],
  ['TIMESTAMP_LTZ', [TIMESTAMP, parseTimestamp]],
  ['TIMESTAMP_NTZ', [TIMESTAMP_NTZ, parseZoneless]],
  ['X', [BINARY, parseHex]],
]);

export function typedLiteral({ type: written, text, position }: TypedLiteral, { timeZone }: Dialect): Literal {
  const name = written.toUpperCase();
  if (name === 'INTERVAL' || name === 'TIME') throw unsupported(`The type ${name}`, position);
  if (!literalTypes.has(name)) throw analysisError('UNSUPPORTED_TYPED_LITERAL', { type: name }, { position });

  const [type, parse] = present(literalTypes.get(name), 'literal type');
  const value = parse(text, sessionZone({ timeZone }));
  if (value === undefined) throw analysisError('INVALID_TYPED_LITERAL', { type: name, text }, { position });
  return literal(value, type);
}

export function intervalLiteral({ position }: IntervalLiteral): Literal {
  throw unsupported('The type INTERVAL', position);
}

export function literalLabel({ value, type }: Literal, timeZone: string): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex').toUpperCase()}'`;

  const text = formatValue(value, type, { zone: sessionZone({ timeZone }), purpose: 'cast' });
  // Java prints a decimal below 0.000001 with an exponent.
  const [, sign, zeros = '', first, rest] = (type.kind === 'decimal' && /^(-?)0\.(0{6,})(\d)(\d*)$/.exec(text)) || [];
  if (first) return `${sign}${first}${rest ? `.${rest}` : ''}E-${zeros.length + 1}`;
  return isDatetime(type) ? `${sqlTypeName(type)} '${text}'` : text;
}

/** An integer literal that is no longer one: beside a decimal, it then counts all the digits of its type, as in Spark. */
export function computed(expr: Expr): Expr {
  if (expr.kind !== 'literal' || !isIntegral(expr.type)) return expr;
  return { kind: 'cast', child: expr, type: expr.type, mode: 'ansi', nullable: expr.nullable };
}

/** Literals: their values, and how they read in a column's name. */
import type { Dialect } from '../../functions/definition.ts';
import { timestampTypeOf } from '../../functions/signatures.ts';
import { sessionZone } from '../../functions/time-zone.ts';
import { quotedInterval } from '../../sql/interval-literals.ts';
import type { TypedLiteral } from '../../sql/syntax.ts';
import { parseDate, parseDateTime, parseTimestamp } from '../../values/datetime-text.ts';
import { specialDatetime } from '../../values/special-datetimes.ts';
import { formatValue } from '../../values/text.ts';
import { parseTime } from '../../values/time-of-day.ts';
import type { Value } from '../../values/value.ts';
import type { Zone } from '../../values/zone.ts';
import { type Literal, literal } from '../expressions.ts';
import { BINARY, type DataType, DATE, isDatetime, TIME, TIMESTAMP, TIMESTAMP_NTZ } from '../types.ts';
import { analysisError } from './errors.ts';

function parseHex(text: string): Uint8Array | undefined {
  return /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 === 0 ? text : `0${text}`, 'hex') : undefined;
}

function parseZoneless(text: string): bigint | undefined {
  const parsed = parseDateTime(text);
  return parsed?.zone ? undefined : parsed?.wallClock;
}

function valued(value: Value | undefined, type: DataType): Literal | undefined {
  return value === undefined ? undefined : literal(value, type);
}

type Reader = (syntax: TypedLiteral, dialect: Dialect) => Literal | undefined;

function datetime(type: DataType, parse: (text: string, zone: Zone) => Value | undefined): Reader {
  return ({ text }, dialect) => {
    const zone = sessionZone(dialect);
    return valued(specialDatetime(text, type, zone) ?? parse(text, zone), type);
  };
}

const [instant, zoneless] = [datetime(TIMESTAMP, parseTimestamp), datetime(TIMESTAMP_NTZ, parseZoneless)];

/** Where TIMESTAMP means TIMESTAMP_NTZ, text that names a zone is still an instant. */
const timestamp: Reader = (syntax, dialect) =>
  (timestampTypeOf(dialect).kind === 'timestamp_ntz' ? zoneless(syntax, dialect) : undefined) ??
  instant(syntax, dialect);

const time: Reader = ({ text }) => {
  const digits = /\.(\d{0,9})/.exec(text)?.[1]?.length ?? 0;
  return valued(parseTime(text), { kind: 'time', precision: Math.max(digits, TIME.precision) });
};

const readers = new Map<string, Reader>([
  ['DATE', datetime(DATE, parseDate)],
  ['TIME', time],
  ['TIMESTAMP', timestamp],
  ['TIMESTAMP_LTZ', instant],
  ['TIMESTAMP_NTZ', zoneless],
  ['INTERVAL', ({ text, position }) => quotedInterval(text, position)],
  ['X', ({ text }) => valued(parseHex(text), BINARY)],
]);

export function typedLiteral(syntax: TypedLiteral, dialect: Dialect): Literal {
  const { text, position } = syntax;
  const type = syntax.type.toUpperCase();
  const read = readers.get(type);
  if (!read) throw analysisError('UNSUPPORTED_TYPED_LITERAL', { type }, { position });

  const found = read(syntax, dialect);
  if (!found) throw analysisError('INVALID_TYPED_LITERAL', { type, text }, { position });
  return found;
}

export { computed } from '../../functions/casts/literals.ts';
export { intervalLiteral } from '../../sql/interval-literals.ts';

export function literalLabel({ value, type }: Literal, timeZone: string): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex').toUpperCase()}'`;

  const text = formatValue(value, type, { zone: sessionZone({ timeZone }), purpose: 'cast', exponents: true });
  return isDatetime(type) || type.kind === 'time' ? `${type.kind.toUpperCase()} '${text}'` : text;
}

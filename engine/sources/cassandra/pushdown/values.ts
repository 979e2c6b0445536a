/** Which comparisons Cassandra makes just as SQL does, and the bytes to bind for them. */
import type { Data } from 'apache-arrow';

import { bytesOf, columnOf } from '../../../arrow/values.ts';
import type { Comparison, FilterValue } from '../../filters.ts';
import { MAX_KEY_BYTES } from '../bounds.ts';
import { offsetAt } from '../types/codec.ts';
import { type CqlType, sqlTypeOf } from '../types/cql-type.ts';
import { columnEncoder } from '../types/encode.ts';
import { inetSpelling } from '../types/inet.ts';
import type { Spelling } from '../types/strings.ts';
import { UnfitValue } from '../types/unfit.ts';
import { timeuuidSpelling, uuidSpelling } from '../types/uuids.ts';

const NUMBERS = ['tinyint', 'smallint', 'int', 'bigint', 'varint', 'date', 'time', 'timestamp'];
const FRACTIONS = ['float', 'double', 'decimal'];
const BYTES = ['ascii', 'text', 'blob', 'boolean'];
const spellings = new Map<string, Spelling>([
  ['uuid', uuidSpelling],
  ['timeuuid', timeuuidSpelling],
  ['inet', inetSpelling],
]);

/** A number that is read as text compares as text. */
function isAmong(type: CqlType, ...groups: readonly (readonly string[])[]): boolean {
  const isText = 'exact' in type && sqlTypeOf(type).kind === 'string';
  return !isText && groups.some((kinds) => kinds.includes(type.kind));
}

/** Whether values that are equal in SQL have the same bytes, and so the same token. 1.5 and 1.50 do not, nor do the zeros. */
export function hashesAsSql(type: CqlType): boolean {
  return isAmong(type, NUMBERS, BYTES, [...spellings.keys()]);
}

/** Whether Cassandra's comparator finds this value equal to just those that SQL does. */
export function equatesAsSql(type: CqlType, value: FilterValue): boolean {
  return hashesAsSql(type) || (isAmong(type, FRACTIONS) && value !== 0 && !Number.isNaN(value));
}

export function isNumber(type: CqlType): boolean {
  return isAmong(type, NUMBERS, FRACTIONS);
}

function isSpelled(bytes: Buffer, text: Buffer, spelling: Spelling): boolean {
  const printed = Buffer.allocUnsafe(spelling.maxLength);
  return text.equals(printed.subarray(0, spelling.print(bytes, 0, bytes.length, printed, 0)));
}

/** The bytes of each value of a column as a key, or nothing where no stored key is read as that value. */
export function keyEncoder(type: CqlType, data: Data): (index: number) => Buffer | undefined {
  const encode = columnEncoder(type, data);
  const spelling = spellings.get(type.kind);
  const texts = spelling && bytesOf(data);

  return (index) => {
    try {
      const bytes = encode(index);
      if (!bytes || bytes.length > MAX_KEY_BYTES) return undefined;
      const text = texts?.subarray(offsetAt(data, index), offsetAt(data, index + 1));
      return spelling && text && !isSpelled(bytes, text, spelling) ? undefined : bytes;
    } catch (error) {
      if (error instanceof UnfitValue) return undefined;
      throw error;
    }
  };
}

/** In hexadecimal, each once, and without those that no stored key can equal. */
export function keyValues(type: CqlType, values: readonly FilterValue[]): string[] {
  const encode = keyEncoder(type, columnOf(values, sqlTypeOf(type)));
  return [...new Set(values.flatMap((_value, index) => encode(index)?.toString('hex') ?? []))];
}

/**
 * The same bound in CQL, if Cassandra orders the type as SQL does. A timeuuid is the exception: its text has no useful order,
 * so it goes by time, as in spark-cassandra-connector.
 */
export function boundOf(type: CqlType, comparison: Comparison, value: FilterValue) {
  const isOrdered = isAmong(type, NUMBERS, FRACTIONS, BYTES, ['timeuuid']);
  if (!isOrdered || !equatesAsSql(type, value)) return undefined;

  // Cassandra keeps whole milliseconds, so none lies between such a bound and the millisecond below it.
  const excess =
    sqlTypeOf(type).kind === 'timestamp' && typeof value === 'bigint' ? ((value % 1000n) + 1000n) % 1000n : 0n;
  const [bytes] = keyValues(type, [excess === 0n ? value : (value as bigint) - excess]);
  const rounded: Comparison = comparison.startsWith('<') ? '<=' : '>';
  return bytes === undefined ? undefined : { comparison: excess === 0n ? comparison : rounded, bytes };
}

/** What `IN ?` takes. */
export function listBytes(values: readonly Buffer[]): Buffer {
  const list = Buffer.allocUnsafe(values.reduce((sum, value) => sum + 4 + value.length, 4));
  let at = list.writeInt32BE(values.length);
  for (const value of values) {
    at = list.writeInt32BE(value.length, at);
    at += value.copy(list, at);
  }
  return list;
}

export function fromHex(text: string): Buffer {
  return Buffer.from(text, 'hex');
}

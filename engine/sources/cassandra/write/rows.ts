import type { RecordBatch } from 'apache-arrow';

import { present } from '../../../errors/error.ts';
import { cassandraError } from '../errors.ts';
import { type Column, isKey } from '../schema.ts';
import { UnfitValue } from '../types/codec.ts';
import { columnEncoder, type NullableEncoder } from '../types/encode.ts';

/** The CQL bytes of a row's values. */
export type Values = (Buffer | null)[];

/** Cassandra gives the length of a key's value in 16 bits. */
const MAX_KEY_BYTES = 65_535;

export function rowEncoder(batch: RecordBatch, columns: readonly Column[], table: string): (row: number) => Values {
  const encoders = columns.map((column, index): NullableEncoder => {
    const encode = columnEncoder(column.type, present(batch.data.children[index], `column ${column.name}`));
    const check = isKey(column) ? checkKey : (value: Buffer | null) => value;
    return (row) => {
      try {
        return check(encode(row));
      } catch (error) {
        if (!(error instanceof UnfitValue)) throw error;
        throw cassandraError('CASSANDRA_VALUE_NOT_WRITABLE', { table, column: column.name, reason: error.message });
      }
    };
  });
  return (row) => encoders.map((encode) => encode(row));
}

function checkKey(value: Buffer | null): Buffer {
  if (!value) throw new UnfitValue('it is part of the primary key, and a row has null for it');
  if (value.length > MAX_KEY_BYTES) {
    throw new UnfitValue(`it is part of the primary key, and a value has ${value.length} bytes, over ${MAX_KEY_BYTES}`);
  }
  return value;
}

/** The bytes that Cassandra hashes to a token. In a key of several columns, each lies between its length and a zero. */
export function routingKey(values: Values, positions: readonly number[]): Buffer {
  const parts = positions.map((position) => present(values[position], 'partition key'));
  if (parts.length === 1) return present(parts[0], 'partition key');

  const key = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + part.length + 3, 0));
  let at = 0;
  for (const part of parts) {
    at = key.writeUInt16BE(part.length, at);
    at = key.writeUInt8(0, at + part.copy(key, at));
  }
  return key;
}

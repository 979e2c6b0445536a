import { present } from '../../../errors/error.ts';

/** The bytes that Cassandra hashes to a token. In a key of several columns, each lies between its length and a zero. */
export function routingKey(values: readonly (Buffer | null | undefined)[], positions: readonly number[]): Buffer {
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

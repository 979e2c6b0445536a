/** CQL's encodings of integers. */
import { cutShort } from './unfit.ts';

export function readVarint(bytes: Buffer, start: number, length: number): bigint {
  if (length === 0) return 0n;
  if (length <= 6) return BigInt(bytes.readIntBE(start, length));
  return BigInt.asIntN(length * 8, BigInt(`0x${bytes.toString('hex', start, start + length)}`));
}

/** An unsigned `vint` of up to 64 bits: as many bytes follow the first as it has leading ones. */
export function vintBytes(value: bigint): Buffer {
  const following = Math.min(8, Math.floor((value.toString(2).length - 1) / 7));
  const bytes = Buffer.from(value.toString(16).padStart(2 * following + 2, '0'), 'hex');
  bytes.writeUInt8(bytes.readUInt8(0) | ((0xff00 >> following) & 0xff), 0);
  return bytes;
}

export function readVint(bytes: Buffer, start: number, limit: number): { value: bigint; end: number } {
  const first = bytes[start] ?? 0;
  const following = Math.clz32(~first & 0xff) - 24;
  const end = start + 1 + following;
  if (end > limit) throw cutShort();

  let value = BigInt(first & (0xff >> following));
  for (let position = start + 1; position < end; position++) value = (value << 8n) | BigInt(bytes.readUInt8(position));
  return { value, end };
}

export function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}

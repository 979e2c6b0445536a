import type { IntegralKind } from '../plan/types.ts';

export const integralBits: Record<IntegralKind, number> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

export function fitsBits(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value;
}

/** Big-endian two's complement, in the fewest bytes: a `varint` of CQL's, and the digits of a decimal of Avro's. */
export function varintBytes(value: bigint): Buffer {
  const magnitude = value < 0n ? ~value : value;
  const length = (magnitude.toString(2).length >> 3) + 1;
  const digits = BigInt.asUintN(length * 8, value).toString(16);
  return Buffer.from(digits.padStart(length * 2, '0'), 'hex');
}

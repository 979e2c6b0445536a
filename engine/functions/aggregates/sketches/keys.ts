/** How the sketches that count distinct keys hash them: with the 128-bit MurmurHash3. */
import { type DataType, isFloating } from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import { bufferOf, codecs, written } from './bytes.ts';

const SEED = 9001n;
const BLOCK_BYTES = 16;
const FIRST_FACTOR = 0x87c37b91114253d5n;
const SECOND_FACTOR = 0x4cf5ad432745937fn;

const word = (value: bigint) => BigInt.asUintN(64, value);
const rotated = (value: bigint, bits: bigint) => word(value << bits) | (value >> (64n - bits));

function finished(hash: bigint): bigint {
  const once = word((hash ^ (hash >> 33n)) * 0xff51afd7ed558ccdn);
  const twice = word((once ^ (once >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return twice ^ (twice >> 33n);
}

function murmur128(bytes: Buffer): [bigint, bigint] {
  const padded = Buffer.concat([bytes], (Math.floor(bytes.length / BLOCK_BYTES) + 1) * BLOCK_BYTES);
  let [a, b] = [SEED, SEED];
  for (let at = 0; at < padded.length; at += BLOCK_BYTES) {
    const isWhole = at + BLOCK_BYTES <= bytes.length;
    a ^= word(rotated(word(padded.readBigUInt64LE(at) * FIRST_FACTOR), 31n) * SECOND_FACTOR);
    if (isWhole) a = word((rotated(a, 27n) + b) * 5n + 0x52dce729n);
    b ^= word(rotated(word(padded.readBigUInt64LE(at + 8) * SECOND_FACTOR), 33n) * FIRST_FACTOR);
    if (isWhole) b = word((rotated(b, 31n) + a) * 5n + 0x38495ab5n);
  }
  const length = BigInt(bytes.length);
  const sum = word((a ^ length) + (b ^ length));
  const [first, second] = [finished(sum), finished(word(sum + (b ^ length)))];
  return [word(first + second), word(first + 2n * second)];
}

function keyBytes(key: Value, type: DataType): Buffer {
  if (type.kind === 'string') return Buffer.from(key as string);
  if (type.kind === 'binary') return bufferOf(key as Uint8Array);
  if (isFloating(type)) return written(codecs.double, [Number.isNaN(key) ? NaN : (key as number) + 0]);
  if (type.kind !== 'array') return written(codecs.bigint, [BigInt(key as number | bigint)]);

  const elements = key as (number | bigint | null)[];
  if (type.element.kind === 'int') return written(codecs.int, elements.map(Number));
  return written(
    codecs.bigint,
    elements.map((element) => BigInt(element ?? 0)),
  );
}

/** An empty key does not count, and has no hash. */
export function hashOfKey(key: Value, type: DataType): [bigint, bigint] | undefined {
  const bytes = keyBytes(key, type);
  return bytes.length > 0 ? murmur128(bytes) : undefined;
}

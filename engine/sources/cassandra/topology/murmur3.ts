const FIRST = 0x87c37b91114253d5n;
const SECOND = 0x4cf5ad432745937fn;
const LOWEST = -(2n ** 63n);

const wrapped = (value: bigint) => BigInt.asUintN(64, value);
const rotated = (value: bigint, bits: bigint) => wrapped(value << bits) | (value >> (64n - bits));
const mixedLow = (word: bigint) => wrapped(rotated(wrapped(word * FIRST), 31n) * SECOND);
const mixedHigh = (word: bigint) => wrapped(rotated(wrapped(word * SECOND), 33n) * FIRST);

function finished(half: bigint): bigint {
  const once = wrapped((half ^ (half >> 33n)) * 0xff51afd7ed558ccdn);
  const twice = wrapped((once ^ (once >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return twice ^ (twice >> 33n);
}

/** Cassandra takes the bytes after the last whole block as signed, which no standard Murmur3 does. */
function tailWord(key: Buffer, start: number): bigint {
  let [low, high] = [0, 0];
  for (let at = 0; at < 8 && start + at < key.length; at++) {
    const byte = key.readInt8(start + at);
    if (at < 4) low ^= byte << (8 * at);
    high ^= at < 4 ? byte >> 8 : byte << (8 * (at - 4));
  }
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

/** A partition key's token under Murmur3Partitioner. cassandra-driver gives one only through a connected client. */
export function murmur3Token(key: Buffer): bigint {
  let [low, high] = [0n, 0n];
  let at = 0;
  for (; at + 16 <= key.length; at += 16) {
    low = wrapped((rotated(low ^ mixedLow(key.readBigUInt64LE(at)), 27n) + high) * 5n + 0x52dce729n);
    high = wrapped((rotated(high ^ mixedHigh(key.readBigUInt64LE(at + 8)), 31n) + low) * 5n + 0x38495ab5n);
  }
  low ^= mixedLow(tailWord(key, at)) ^ BigInt(key.length);
  high ^= mixedHigh(tailWord(key, at + 8)) ^ BigInt(key.length);

  low = wrapped(low + high);
  high = wrapped(high + low);
  const token = BigInt.asIntN(64, finished(low) + finished(high));
  return token === LOWEST ? -(LOWEST + 1n) : token;
}

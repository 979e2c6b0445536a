/** The 64-bit xxHash. Wrapping each step in `asUintN` lets the compiler use machine words. */

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

function word(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}

function rotated(value: bigint, left: bigint, right: bigint): bigint {
  return word(word(value << left) | word(word(value) >> right));
}

function round(lane: bigint, input: bigint): bigint {
  return word(rotated(word(lane + word(input * PRIME_2)), 31n, 33n) * PRIME_1);
}

function withLong(hash: bigint, input: bigint): bigint {
  return word(word(rotated(word(hash ^ round(0n, input)), 27n, 37n) * PRIME_1) + PRIME_4);
}

function withInt(hash: bigint, input: number): bigint {
  return word(word(rotated(word(hash ^ word(BigInt(input >>> 0) * PRIME_1)), 23n, 41n) * PRIME_2) + PRIME_3);
}

function withByte(hash: bigint, input: number): bigint {
  return word(rotated(word(hash ^ word(BigInt(input) * PRIME_5)), 11n, 53n) * PRIME_1);
}

function finished(hash: bigint): bigint {
  const once = word(word(hash ^ (hash >> 33n)) * PRIME_2);
  const twice = word(word(once ^ (once >> 29n)) * PRIME_3);
  return BigInt.asIntN(64, twice ^ (twice >> 32n));
}

function ofStripes(view: DataView, end: number, seed: bigint): bigint {
  const lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1].map((start, index) => {
    let lane = word(start);
    for (let at = 8 * index; at < end; at += STRIPE_BYTES) lane = round(lane, view.getBigUint64(at, true));
    return lane;
  });
  const [a = 0n, b = 0n, c = 0n, d = 0n] = lanes;
  const sum = word(rotated(a, 1n, 63n) + rotated(b, 7n, 57n) + rotated(c, 12n, 52n) + rotated(d, 18n, 46n));
  return lanes.reduce((hash, lane) => word(word(hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), sum);
}

export const xxhash64 = {
  int: (value: number, seed: bigint): bigint => finished(withInt(word(seed + PRIME_5 + 4n), value)),

  long: (value: bigint, seed: bigint): bigint => finished(withLong(word(seed + PRIME_5 + 8n), word(value))),

  bytes(view: DataView, length: number, seed: bigint): bigint {
    let at = length - (length % STRIPE_BYTES);
    let hash = word((at > 0 ? ofStripes(view, at, seed) : seed + PRIME_5) + BigInt(length));
    for (; at + 8 <= length; at += 8) hash = withLong(hash, view.getBigUint64(at, true));
    for (; at + 4 <= length; at += 4) hash = withInt(hash, view.getUint32(at, true));
    for (; at < length; at++) hash = withByte(hash, view.getUint8(at));
    return finished(hash);
  },
};

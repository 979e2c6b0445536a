/** The 64-bit xxHash. */

const scratch = new DataView(new ArrayBuffer(8));

/** The high half of the product of two unsigned 32-bit numbers. The double is near enough, once the low half is taken off. */
function carryOf(a: number, b: number): number {
  return Math.round(((a >>> 0) * (b >>> 0) - (Math.imul(a, b) >>> 0)) / 2 ** 32);
}

/** 64 bits that are changed in place, which is ten times as fast as arithmetic on bigints. */
class Word {
  high = 0;
  low = 0;

  set(high: number, low: number): this {
    this.high = high | 0;
    this.low = low | 0;
    return this;
  }

  read(view: DataView, at: number): this {
    return this.set(view.getInt32(at + 4, true), view.getInt32(at, true));
  }

  load(value: bigint): this {
    scratch.setBigInt64(0, value, true);
    return this.read(scratch, 0);
  }

  copy({ high, low }: Word): this {
    return this.set(high, low);
  }

  plus({ high, low }: Word): this {
    const sum = (this.low >>> 0) + (low >>> 0);
    return this.set(this.high + high + Number(sum >= 2 ** 32), sum);
  }

  times({ high, low }: Word): this {
    return this.set(
      Math.imul(this.high, low) + Math.imul(this.low, high) + carryOf(this.low, low),
      Math.imul(this.low, low),
    );
  }

  xor({ high, low }: Word): this {
    return this.set(this.high ^ high, this.low ^ low);
  }

  /** To the left, by 1 to 31 bits. */
  rotate(bits: number): this {
    return this.set((this.high << bits) | (this.low >>> (32 - bits)), (this.low << bits) | (this.high >>> (32 - bits)));
  }

  toBigInt(): bigint {
    scratch.setInt32(0, this.high);
    scratch.setInt32(4, this.low);
    return scratch.getBigInt64(0);
  }
}

const [P1, P2] = [0x9e3779b185ebca87n, 0xc2b2ae3d27d4eb4fn];
const PRIME_1 = new Word().load(P1);
const PRIME_2 = new Word().load(P2);
const PRIME_3 = new Word().load(0x165667b19e3779f9n);
const PRIME_4 = new Word().load(0x85ebca77c2b2ae63n);
const PRIME_5 = new Word().load(0x27d4eb2f165667c5n);
const STRIPE_BYTES = 32;

/** Each lane takes eight bytes of every stripe. */
const lanes = Object.entries({ 1: P1 + P2, 7: P2, 12: 0n, 18: -P1 }).map(([rotation, start], index) => ({
  offset: 8 * index,
  rotation: Number(rotation),
  start: new Word().load(start),
  state: new Word(),
}));

const [hash, input] = [new Word(), new Word()];

function scrambled(word: Word): Word {
  return word.times(PRIME_2).rotate(31).times(PRIME_1);
}

function start(seed: bigint, length: number): void {
  hash.load(seed).plus(PRIME_5).plus(input.set(0, length));
}

function startWithStripes(seed: bigint, view: DataView, length: number): void {
  hash.set(0, 0);
  for (const lane of lanes) {
    lane.state.load(seed).plus(lane.start);
    for (let at = 0; at + STRIPE_BYTES <= length; at += STRIPE_BYTES) {
      lane.state
        .plus(input.read(view, at + lane.offset).times(PRIME_2))
        .rotate(31)
        .times(PRIME_1);
    }
    hash.plus(input.copy(lane.state).rotate(lane.rotation));
  }
  for (const { state } of lanes) hash.xor(scrambled(state)).times(PRIME_1).plus(PRIME_4);
  hash.plus(input.set(0, length));
}

function addLong(word: Word): void {
  hash.xor(scrambled(word)).rotate(27).times(PRIME_1).plus(PRIME_4);
}

function addInt(value: number): void {
  hash.xor(input.set(0, value).times(PRIME_1)).rotate(23).times(PRIME_2).plus(PRIME_3);
}

function addByte(value: number): void {
  hash.xor(input.set(0, value).times(PRIME_5)).rotate(11).times(PRIME_1);
}

/** The hash is shifted right by 33, 29 and 32 bits, each time into itself. */
function finish(): bigint {
  hash.xor(input.set(0, hash.high >>> 1)).times(PRIME_2);
  hash.xor(input.set(hash.high >>> 29, (hash.low >>> 29) | (hash.high << 3))).times(PRIME_3);
  return hash.xor(input.set(0, hash.high)).toBigInt();
}

export const xxhash64 = {
  int(value: number, seed: bigint): bigint {
    start(seed, 4);
    addInt(value);
    return finish();
  },

  long(value: bigint, seed: bigint): bigint {
    start(seed, 8);
    addLong(input.load(value));
    return finish();
  },

  bytes(view: DataView, length: number, seed: bigint): bigint {
    if (length < STRIPE_BYTES) start(seed, length);
    else startWithStripes(seed, view, length);

    let at = length - (length % STRIPE_BYTES);
    for (; at + 8 <= length; at += 8) addLong(input.read(view, at));
    for (; at + 4 <= length; at += 4) addInt(view.getInt32(at, true));
    for (; at < length; at++) addByte(view.getUint8(at));
    return finish();
  },
};

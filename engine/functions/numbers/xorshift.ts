/** The random numbers that Spark draws from a seed. */
import type { Value } from '../../values/value.ts';
import { murmur3 } from './murmur3.ts';

const SEED_OF_HASH = 0x3c074a61;
const ROWS_PER_CHECKPOINT = 256;

export class Xorshift {
  #high: number;
  #low: number;
  /** Normal numbers come in pairs. */
  #spareNormal: number | undefined;

  private constructor(high: number, low: number, spareNormal?: number) {
    this.#high = high;
    this.#low = low;
    this.#spareNormal = spareNormal;
  }

  static of(seed: bigint): Xorshift {
    const bytes = new DataView(new ArrayBuffer(8));
    bytes.setBigInt64(0, seed);
    const low = murmur3.bytes(bytes, 8, SEED_OF_HASH);
    return new Xorshift(murmur3.bytes(bytes, 8, low), low);
  }

  copy(): Xorshift {
    return new Xorshift(this.#high, this.#low, this.#spareNormal);
  }

  /** The state is shifted left by 21, right by 35 and left by 4, each time into itself. */
  int(): number {
    const high = this.#high ^ ((this.#high << 21) | (this.#low >>> 11));
    const low = this.#low ^ (this.#low << 21) ^ (high >>> 3);
    this.#high = high ^ ((high << 4) | (low >>> 28));
    return (this.#low = low ^ (low << 4));
  }

  /** From 0 up to 1. */
  unit(): number {
    return ((this.int() & (2 ** 26 - 1)) * 2 ** 27 + (this.int() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** By Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spareNormal;
    this.#spareNormal = undefined;
    if (spare !== undefined) return spare;

    for (;;) {
      const [x, y] = [2 * this.unit() - 1, 2 * this.unit() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareNormal = y * factor;
      return x * factor;
    }
  }
}

/** One value for each row of a partition. The kernel mostly asks for them in order, but may go back, or skip. */
export class RowSequence {
  readonly #draw: (generator: Xorshift) => Value;
  readonly #checkpoints: Xorshift[] = [];
  #generator: Xorshift;
  #nextRow = 0;
  #latest: Value = null;

  constructor(seed: bigint, draw: (generator: Xorshift) => Value) {
    this.#generator = Xorshift.of(seed);
    this.#draw = draw;
  }

  at(row: number): Value {
    const nearest = Math.min(Math.floor(row / ROWS_PER_CHECKPOINT), this.#checkpoints.length - 1);
    const isShorter = row < this.#nextRow - 1 || nearest * ROWS_PER_CHECKPOINT > this.#nextRow;
    const checkpoint = isShorter ? this.#checkpoints[nearest] : undefined;
    if (checkpoint) [this.#generator, this.#nextRow] = [checkpoint.copy(), nearest * ROWS_PER_CHECKPOINT];

    for (; this.#nextRow <= row; this.#nextRow++) {
      if (this.#nextRow === this.#checkpoints.length * ROWS_PER_CHECKPOINT)
        this.#checkpoints.push(this.#generator.copy());
      this.#latest = this.#draw(this.#generator);
    }
    return this.#latest;
  }
}

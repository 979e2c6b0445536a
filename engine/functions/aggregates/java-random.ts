/** The linear congruential generator that Java specifies. */

const MULTIPLIER = 0x5deece66dn;
const STATE_BITS = 48;

export class JavaRandom {
  #state: bigint;

  constructor(seed: bigint) {
    this.#state = seed ^ MULTIPLIER;
  }

  bits(count: number): number {
    this.#state = BigInt.asUintN(STATE_BITS, this.#state * MULTIPLIER + 11n);
    return Number(this.#state >> BigInt(STATE_BITS - count));
  }

  /** From 0 up to 1. */
  unit(): number {
    return (this.bits(26) * 2 ** 27 + this.bits(27)) / 2 ** 53;
  }
}

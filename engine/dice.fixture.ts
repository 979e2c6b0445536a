/** Random choices that depend on nothing but their seeds. The generator is SplitMix32. */
export class Dice {
  #state = 0;

  constructor(...seeds: number[]) {
    for (const seed of seeds) this.#state = this.#next() ^ seed;
  }

  #next(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (bits ^ (bits >>> 15)) >>> 0;
  }

  /** From 0 up to 1. */
  fraction(): number {
    return this.#next() / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** From 1 to `most`, and as often of one order of magnitude as of another. */
  size(most: number): number {
    return Math.floor((most + 1) ** this.fraction());
  }

  several<Item>(count: number, item: (index: number) => Item): Item[] {
    return Array.from({ length: count }, (_unused, index) => item(index));
  }
}

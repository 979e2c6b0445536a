import { hash } from 'node:crypto';

/** Choices that depend on nothing but a seed and the name of the choice. */
export class Dice {
  readonly #seed: number;

  constructor(seed: number) {
    this.#seed = seed;
  }

  below(bound: number, choice: string): number {
    return hash('sha256', `${this.#seed} ${choice}`, 'buffer').readUInt32BE() % bound;
  }

  among<Item>(items: readonly Item[], choice: string): Item {
    return items[this.below(items.length, choice)]!;
  }
}

import type { Millis } from './events.ts';

/** By how much they must have grown in number before the median is found again. */
const GROWTH = 1.05;

/** How long each task that succeeded took. */
export class Durations {
  readonly #all: Millis[] = [];
  #known: { count: number; median: Millis | undefined } = { count: 0, median: undefined };

  add(duration: Millis): void {
    this.#all.push(duration);
  }

  /** It is asked for at every tick, and a stage can have a million tasks. */
  get median(): Millis | undefined {
    const count = this.#all.length;
    if (count > this.#known.count * GROWTH)
      this.#known = { count, median: Float64Array.from(this.#all).sort()[Math.floor(count / 2)] };
    return this.#known.median;
  }
}

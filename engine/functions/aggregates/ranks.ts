/** Percentiles of values that each stand for a number of rows. */
import { RingsideError } from '../../errors/error.ts';

export type Ordered = number | bigint;

export type Weighted = readonly [value: Ordered, weight: number];

/** NaN is above everything else. */
export function compareNumbers(a: Ordered, b: Ordered): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Values in order, which are found by their rank among the rows, from 1. */
export class Ranking {
  readonly rows: number;
  readonly #values: Ordered[];
  readonly #ranks: number[];

  constructor(items: readonly Weighted[]) {
    if (items.some(([, weight]) => weight < 0)) {
      throw new RingsideError('NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION', 'A frequency of a percentile is negative.');
    }
    const sorted = items.toSorted(([a], [b]) => compareNumbers(a, b));
    let rows = 0;
    this.#values = sorted.map(([value]) => value);
    this.#ranks = sorted.map(([, weight]) => (rows += weight));
    this.rows = rows;
  }

  at(rank: number): Ordered {
    let [low, high] = [0, this.#ranks.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#ranks[middle] ?? 0) < rank) low = middle + 1;
      else high = middle;
    }
    return this.#values[low] ?? NaN;
  }

  /** The first value with at least this fraction of the rows at or below it. */
  discrete(fraction: number): Ordered {
    return this.at(fraction === 1 ? Infinity : Math.ceil(fraction * this.rows));
  }

  continuous(fraction: number): number {
    const position = (this.rows - 1) * fraction;
    const [below, above] = [Math.floor(position), Math.ceil(position)];
    const [low, high] = [Number(this.at(below + 1)), Number(this.at(above + 1))];
    return low === high ? low : low + (position - below) * (high - low);
  }
}

import { quantileSorted, sum } from 'd3-array';

export interface Distribution {
  readonly count: number;
  readonly total: number;
  readonly min: number;
  readonly p25: number;
  readonly median: number;
  readonly p75: number;
  readonly p95: number;
  readonly max: number;
  /** How many values fall in each of equal steps from 0 to `max`. */
  readonly histogram: readonly number[];
}

const BINS = 40;

/** Of values that are not negative. There is none if all are zero. */
export function distributionOf(values: readonly number[]): Distribution | undefined {
  const max = values.reduce((most, value) => Math.max(most, value), 0);
  if (max === 0) return undefined;
  const sorted = Array.from(new Float64Array(values).sort());

  const histogram = new Array<number>(BINS).fill(0);
  for (const value of sorted) {
    const bin = Math.min(BINS - 1, Math.floor((BINS * value) / max));
    histogram[bin] = (histogram[bin] ?? 0) + 1;
  }

  const at = (fraction: number) => quantileSorted(sorted, fraction) ?? 0;
  const quantiles = { min: at(0), p25: at(0.25), median: at(0.5), p75: at(0.75), p95: at(0.95), max };
  return { count: sorted.length, total: sum(sorted), ...quantiles, histogram };
}

/** Below these, a task that is several times the median still costs nothing worth a look. */
const LEAST_EXCESS = { time: 250, bytes: 2 ** 18, count: 10_000 };
const FAR_RATIO = 3;

export function isFarOut(unit: keyof typeof LEAST_EXCESS, median: number, value: number): boolean {
  return value > FAR_RATIO * median && value - median > LEAST_EXCESS[unit];
}

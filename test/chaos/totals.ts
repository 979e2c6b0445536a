/** The data of every workload is the ids below `ROWS`, and an id's key is its remainder by `KEYS`. */
export const ROWS = 6000;
export const KEYS = 40;

const PER_KEY = ROWS / KEYS;

export const ids = Array.from({ length: ROWS }, (_unused, id) => id);

/** Each key, with the count and the sum of its ids. */
export const totals = ids
  .slice(0, KEYS)
  .map((key) => [key, PER_KEY, PER_KEY * key + (KEYS * PER_KEY * (PER_KEY - 1)) / 2]);

export function byFirst(rows: unknown[][]): number[][] {
  return rows.map((row) => row.map(Number)).sort(([a], [b]) => a! - b!);
}

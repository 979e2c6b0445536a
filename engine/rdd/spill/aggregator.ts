/** Combines the values of each key, for any number of keys. */
import type { Chunks } from '../../records/frames.ts';
import { compareKeys } from '../../records/keys.ts';
import { sizeOf, sizeOfAll } from '../../records/size.ts';
import { KeyIndex } from '../../records/value-map.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { chunked, type Pair, pairOf } from '../chunks.ts';
import { SortedRuns } from './runs.ts';

export interface Combiner<Value = unknown, Total = unknown> {
  create(value: Value): Total;
  add(total: Total, value: Value): Total;
  merge(total: Total, other: Total): Total;
  /** Whether a total keeps every value, so that its size is theirs. */
  readonly keepsValues?: boolean;
}

const BYTES_PER_ENTRY = 64;
/** A compound key is also kept as text. */
const COMPOUND_KEY_FACTOR = 2;
/** A Map holds no more than twice this. */
const MOST_KEYS = 2 ** 23;

class Totals {
  readonly #index = new KeyIndex();
  readonly #totals: unknown[] = [];
  readonly #combiner: Combiner;
  #valueBytes = 0;
  /** Likely to be a frequent key's, which a sample of all the keys would miss. */
  #latest: unknown;

  constructor(combiner: Combiner) {
    this.#combiner = combiner;
  }

  add(chunk: readonly unknown[]): void {
    const [index, totals, combiner] = [this.#index, this.#totals, this.#combiner];
    let at = 0;
    for (const record of chunk) {
      const pair = pairOf(record);
      at = index.add(pair[0]);
      if (at < totals.length) totals[at] = combiner.add(totals[at], pair[1]);
      else totals.push(combiner.create(pair[1]));
    }
    this.#latest = totals[at];
    if (combiner.keepsValues) this.#valueBytes += sizeOfAll(chunk);
  }

  get bytes(): number {
    const { keys } = this.#index;
    if (keys.length >= MOST_KEYS) return Infinity;
    const keyBytes = sizeOfAll(keys) * (typeof keys[0] === 'object' ? COMPOUND_KEY_FACTOR : 1);
    const totalBytes = this.#combiner.keepsValues
      ? this.#valueBytes + 2 * BYTES_PER_ENTRY * keys.length
      : sizeOfAll(this.#totals) + sizeOf(this.#latest);
    return keys.length * BYTES_PER_ENTRY + keyBytes + totalBytes;
  }

  pairs(): IteratorObject<Pair> {
    return this.#index.keys.values().map((key, at) => [key, this.#totals[at]]);
  }
}

/** Before a shuffle a key may come more than once, so what does not fit is passed on instead of spilled. */
export function* partlyCombined(input: Chunks, combiner: Combiner, task: ThreadTask): Chunks<Pair> {
  const grant = task.grant();
  let totals = new Totals(combiner);
  for (const chunk of input) {
    totals.add(chunk);
    if (grant.ensure(totals.bytes)) continue;
    yield* chunked(totals.pairs());
    totals = new Totals(combiner);
  }
  yield* chunked(totals.pairs());
  grant.release();
}

function* joinedRuns(sorted: Iterable<Pair>, combiner: Combiner): Generator<Pair> {
  let last: Pair | undefined;
  for (const pair of sorted) {
    if (last && compareKeys(last[0], pair[0]) === 0) last = [last[0], combiner.merge(last[1], pair[1])];
    else {
      if (last) yield last;
      last = pair;
    }
  }
  if (last) yield last;
}

/** One pair for each key. What does not fit goes to disk in runs sorted by key, which are merged at the end. */
export function* combined(input: Chunks, combiner: Combiner, task: ThreadTask): Chunks<Pair> {
  const [runs, grant] = [new SortedRuns(compareKeys, task), task.grant()];
  let totals = new Totals(combiner);

  const spill = () => {
    runs.add(totals.pairs().toArray());
    totals = new Totals(combiner);
    grant.release();
  };
  for (const chunk of input) {
    totals.add(chunk);
    if (!grant.ensure(totals.bytes)) spill();
  }

  if (!runs.isEmpty) spill();
  yield* chunked(runs.isEmpty ? totals.pairs() : joinedRuns(runs.merged(), combiner));
  grant.release();
}

import type { Chunks } from '../../records/frames.ts';
import type { Compare } from '../../records/keys.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { chunked, type Pair, recordsIn } from '../chunks.ts';
import { spill } from './spill-file.ts';

/** Merging holds a frame of each run. */
const MOST_RUNS = 64;

/** Of equal keys, those of `first` come first. */
function* mergedTwo(first: Iterator<Pair>, second: Iterator<Pair>, compare: Compare): Generator<Pair, undefined> {
  let [a, b] = [first.next(), second.next()];
  while (!a.done && !b.done) {
    if (compare(a.value[0], b.value[0]) <= 0) {
      yield a.value;
      a = first.next();
    } else {
      yield b.value;
      b = second.next();
    }
  }
  for (; !a.done; a = first.next()) yield a.value;
  for (; !b.done; b = second.next()) yield b.value;
}

function merged(runs: readonly Chunks<Pair>[], compare: Compare): Generator<Pair, undefined> {
  if (runs.length <= 1) return recordsIn(runs[0] ?? []);
  const middle = runs.length >> 1;
  return mergedTwo(merged(runs.slice(0, middle), compare), merged(runs.slice(middle), compare), compare);
}

/** Pairs on disk, in runs that are each sorted by key. */
export class SortedRuns {
  readonly #compare: Compare;
  readonly #task: ThreadTask;
  #runs: Chunks<Pair>[] = [];

  constructor(compare: Compare, task: ThreadTask) {
    this.#compare = compare;
    this.#task = task;
  }

  get isEmpty(): boolean {
    return this.#runs.length === 0;
  }

  sorted(pairs: Pair[]): Pair[] {
    const compare = this.#compare;
    return pairs.sort((a, b) => compare(a[0], b[0]));
  }

  add(pairs: Pair[]): void {
    if (this.#runs.length >= MOST_RUNS) this.#runs = [spill(chunked(this.merged()), this.#task)];
    this.#runs.push(spill([this.sorted(pairs)], this.#task));
  }

  /** Pairs with equal keys stay in the order in which they were added. */
  merged(): Iterable<Pair> {
    return merged(this.#runs, this.#compare);
  }
}

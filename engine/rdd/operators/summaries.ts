/** What actions make of each partition, for the driver to put together. */
import { RingsideError } from '../../errors/error.ts';
import type { Compare } from '../../records/keys.ts';
import { recordsIn, shown } from '../chunks.ts';
import { randomFor } from '../random.ts';
import { ordering } from './keyed.ts';
import type { Binary, OperatorTable, Unary, Work } from './operator.ts';

export interface Reservoir {
  readonly count: number;
  readonly sample: readonly unknown[];
}

const LEAST_SORTED = 1024;

export const summaryOperators = {
  *count({ input }: Work, _none: null) {
    let count = 0;
    for (const chunk of input) count += chunk.length;
    yield [count];
  },

  *take({ input }: Work, { count }: { count: number }) {
    for (const chunk of input) {
      yield chunk.slice(0, count);
      if ((count -= chunk.length) <= 0) return;
    }
  },

  *least(
    { input }: Work,
    { count, compare, ascending }: { count: number; compare?: Compare | undefined; ascending: boolean },
  ) {
    const order = ordering(compare, ascending);
    // Array.prototype.sort would put undefined last without asking.
    let best: (readonly [unknown])[] = [];
    let worst: readonly [unknown] | undefined;
    const trim = () => (best = best.sort((a, b) => order(a[0], b[0])).slice(0, count));

    for (const record of recordsIn(input)) {
      if (worst && order(record, worst[0]) >= 0) continue;
      if (best.push([record]) >= Math.max(2 * count, LEAST_SORTED)) worst = trim().at(-1);
    }
    yield trim().map(([record]) => record);
  },

  *reduce({ input }: Work, { fn }: Binary) {
    let [total, started]: [unknown, boolean] = [undefined, false];
    for (const chunk of input) {
      for (const record of chunk) {
        total = started ? fn(total, record) : record;
        started = true;
      }
    }
    if (started) yield [total];
  },

  *aggregate({ input }: Work, { zero, fn }: Binary & { zero: unknown }) {
    let total = zero;
    for (const chunk of input) for (const record of chunk) total = fn(total, record);
    yield [total];
  },

  /** The count and the sum. */
  *sum({ input }: Work, _none: null) {
    let [count, sum] = [0, 0];
    for (const chunk of input) {
      for (const record of chunk) {
        if (typeof record !== 'number')
          throw new RingsideError('NOT_A_NUMBER', `Cannot add up ${shown(record)}. Use reduce.`);
        sum += record;
      }
      count += chunk.length;
    }
    yield [[count, sum]];
  },

  async foreach({ input }: Work, { fn }: Unary) {
    for (const record of recordsIn(input)) {
      const result = fn(record);
      if (result instanceof Promise) await result;
    }
    return [];
  },

  async foreachPartition({ input }: Work, { fn }: Unary) {
    await fn(recordsIn(input));
    return [];
  },

  *reservoir({ input, partition }: Work, { size, seed }: { size: number; seed: number }) {
    const [sample, random] = [new Array<unknown>(), randomFor(seed, partition)];
    let count = 0;
    for (const record of recordsIn(input)) {
      const place = count++ < size ? sample.length : Math.floor(random() * count);
      if (place < size) sample[place] = record;
    }
    yield [{ count, sample } satisfies Reservoir];
  },
} satisfies OperatorTable;

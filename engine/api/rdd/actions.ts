import { checkCount, checkRange } from '../../errors/arguments.ts';
import { RingsideError } from '../../errors/error.ts';
import { aligned } from '../../rdd/narrow.ts';
import type { Node } from '../../rdd/node.ts';
import type { Operation } from '../../rdd/operators/index.ts';
import { copier, ordering } from '../../rdd/operators/keyed.ts';
import type { RangePartitioner } from '../../rdd/partitioners.ts';
import { checkPartitions } from '../../rdd/partitioners.ts';
import { type ActionOptions, firstRecords, inJob, jobFor, runInTurn, runOn } from '../../rdd/running.ts';
import { combined, sampledRanges } from '../../rdd/wide.ts';
import { mapOf } from '../../records/value-map.ts';
import { node, StoredMethods } from './stored-methods.ts';
import { anyFunction, comparator, type Order, type Pair, syncFunction, type Widened } from './types.ts';

function isEmpty(method: string): RingsideError {
  return new RingsideError('EMPTY_COLLECTION', `${method} needs a record, and the RDD has none.`);
}

/** What the operation makes of each partition, in their order. */
async function gathered<Result>(
  inside: Node,
  operation: Operation | undefined,
  options: ActionOptions,
): Promise<Result[]> {
  return (await inJob(inside, options, (job) => runOn(inside, operation, job))).flat() as Result[];
}

async function counted<Key>(pairs: Node, method: string, options: ActionOptions): Promise<Map<Key, number>> {
  return mapOf(
    await gathered<Pair<Key, number>>(combined(pairs, method, { kind: 'count' }, undefined), undefined, options),
  );
}

/** The methods of an RDD that compute it. Each runs a job, which reuses earlier shuffles and what is cached. */
export abstract class Actions<T> extends StoredMethods {
  /** All the records. They must fit in `spark.driver.maxResultSize`. */
  collect(options: ActionOptions = {}): Promise<T[]> {
    return gathered(this[node], undefined, options);
  }

  /** The records, one by one. The driver holds one partition at a time. */
  async *toLocalIterator(options: ActionOptions = {}): AsyncGenerator<T> {
    const { driver } = this[node].session;
    const job = jobFor(this[node], options);
    const partitions = runInTurn(this[node], job);
    try {
      for (let next; !(next = await driver.busy(() => partitions.next())).done;) yield* next.value as T[];
    } finally {
      await driver.holding(() => job[Symbol.asyncDispose]());
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<T> {
    return this.toLocalIterator();
  }

  async count(options: ActionOptions = {}): Promise<number> {
    return (await gathered<number>(this[node], ['count', null], options)).reduce((total, count) => total + count, 0);
  }

  /** The first records. It computes one partition, and then four times as many each round, until it has enough. */
  async take(count: number, options: ActionOptions = {}): Promise<T[]> {
    if (checkCount(count, 'take') === 0) return [];
    return (await inJob(this[node], options, (job) => firstRecords(this[node], count, job))) as T[];
  }

  async first(options: ActionOptions = {}): Promise<T> {
    const taken = await this.take(1, options);
    if (taken.length === 0) throw isEmpty('first');
    return taken[0] as T;
  }

  async isEmpty(options: ActionOptions = {}): Promise<boolean> {
    return (await this.take(1, options)).length === 0;
  }

  /** The least records, in order. */
  takeOrdered(count: number, compare?: Order<T>, options: ActionOptions = {}): Promise<T[]> {
    return this.#best('takeOrdered', count, true, compare, options);
  }

  /** The greatest records, the greatest first. */
  top(count: number, compare?: Order<T>, options: ActionOptions = {}): Promise<T[]> {
    return this.#best('top', count, false, compare, options);
  }

  min(compare?: Order<T>, options: ActionOptions = {}): Promise<T> {
    return this.#extreme('min', compare, options);
  }

  max(compare?: Order<T>, options: ActionOptions = {}): Promise<T> {
    return this.#extreme('max', compare, options);
  }

  async sum(this: Actions<number>, options: ActionOptions = {}): Promise<number> {
    return (await this.#totals(options)).sum;
  }

  async mean(this: Actions<number>, options: ActionOptions = {}): Promise<number> {
    const { count, sum } = await this.#totals(options);
    return sum / count;
  }

  async reduce(fn: (a: Widened<T>, b: Widened<T>) => Widened<T>, options: ActionOptions = {}): Promise<Widened<T>> {
    const totals = await gathered<Widened<T>>(this[node], ['reduce', { fn: syncFunction(fn, 'reduce') }], options);
    if (totals.length === 0) throw isEmpty('reduce');
    return totals.reduce((a, b) => fn(a, b));
  }

  /** As in Spark, `zero` is used once for each partition, and once more to put those together. */
  fold(
    zero: Widened<T>,
    fn: (a: Widened<T>, b: Widened<T>) => Widened<T>,
    options: ActionOptions = {},
  ): Promise<Widened<T>> {
    return this.aggregate(zero, fn as (total: Widened<T>, record: T) => Widened<T>, fn, options);
  }

  async aggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options: ActionOptions = {},
  ): Promise<U> {
    const mergeTotals = syncFunction(merge, 'aggregate');
    const totals = await gathered(this[node], ['aggregate', { zero, fn: syncFunction(add, 'aggregate') }], options);
    return totals.reduce((a, b) => mergeTotals(a, b), copier(zero)()) as U;
  }

  /** As `aggregate`, but executors merge the partitions' totals, in up to `depth` rounds, so the driver gets only a few. */
  async treeAggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    depth = 2,
    options: ActionOptions = {},
  ): Promise<U> {
    const [label, mergeTotals] = ['treeAggregate', syncFunction(merge, 'treeAggregate')];
    let count = await this.getNumPartitions();
    let totals = aligned([this[node]], label, ['aggregate', { zero, fn: syncFunction(add, label) }]);

    const scale = Math.max(2, Math.ceil(count ** (1 / checkRange(depth, [1, 100], 'The depth of treeAggregate'))));
    while (count > scale + Math.ceil(count / scale)) {
      count = Math.floor(count / scale);
      const keyed = aligned([totals], label, ['keyByPartition', { count }]);
      totals = aligned([combined(keyed, label, { kind: 'reduce', add: mergeTotals }, count)], label, [
        'side',
        { index: 1 },
      ]);
    }
    return (await gathered(totals, undefined, options)).reduce((a, b) => mergeTotals(a, b), copier(zero)()) as U;
  }

  /** In the Map, an array, an object or a date finds the entry of any equal key. */
  countByValue(options: ActionOptions = {}): Promise<Map<T, number>> {
    return counted(aligned([this[node]], 'countByValue', ['asKeys', { value: null }]), 'countByValue', options);
  }

  countByKey<K>(this: Actions<Pair<K, unknown>>, options: ActionOptions = {}): Promise<Map<K, number>> {
    return counted(this[node], 'countByKey', options);
  }

  /** Of a key that comes more than once, the last value stays. */
  async collectAsMap<K, V>(this: Actions<Pair<K, V>>, options: ActionOptions = {}): Promise<Map<K, V>> {
    return mapOf(await this.collect(options));
  }

  /** The values of a key. With a partitioner, only one partition is computed. */
  lookup<K, V>(this: Actions<Pair<K, V>>, key: K, options: ActionOptions = {}): Promise<V[]> {
    const inside = this[node];
    return inJob(inside, options, async (job) => {
      const only = inside.partitioner && { partitions: [inside.partitioner.getPartition(key)] };
      return (await runOn(inside, ['lookup', { key }], job, only)).flat() as V[];
    });
  }

  /** A partitioner whose ranges share this RDD's keys out evenly, from a sample of them. */
  rangePartitioner<K>(this: Actions<Pair<K, unknown>>, count: number, ascending = true): Promise<RangePartitioner<K>> {
    return inJob(this[node], {}, (job) => sampledRanges(this[node], checkPartitions(count), ascending, job)) as Promise<
      RangePartitioner<K>
    >;
  }

  /** The function runs on executors, and may be async. */
  async foreach(fn: (record: T) => unknown, options: ActionOptions = {}): Promise<void> {
    await gathered(this[node], ['foreach', { fn: anyFunction(fn, 'foreach') }], options);
  }

  async foreachPartition(
    fn: (records: IteratorObject<T, undefined>) => unknown,
    options: ActionOptions = {},
  ): Promise<void> {
    await gathered(this[node], ['foreachPartition', { fn: anyFunction(fn, 'foreachPartition') }], options);
  }

  /** A line for each record, and a file for each partition, in a new folder. Arrays and plain objects are written as JSON. */
  async saveAsTextFile(path: string, options: ActionOptions = {}): Promise<void> {
    const { saveFiles } = await import('../../rdd/saving.ts');
    await inJob(this[node], options, (job) => saveFiles(this[node], 'saveText', path, job));
  }

  async #best(
    method: string,
    count: number,
    ascending: boolean,
    given: Order<T> | undefined,
    options: ActionOptions,
  ): Promise<T[]> {
    if (checkCount(count, method) === 0) return [];
    const compare = comparator(given, method);
    const order = ordering(compare, ascending);
    const candidates = await gathered<T>(this[node], ['least', { count, compare, ascending }], options);
    const sorted = candidates.map((record) => ({ record })).sort((a, b) => order(a.record, b.record));
    return sorted.slice(0, count).map(({ record }) => record);
  }

  async #extreme(method: 'min' | 'max', compare: Order<T> | undefined, options: ActionOptions): Promise<T> {
    const best = await this.#best(method, 1, method === 'min', compare, options);
    if (best.length === 0) throw isEmpty(method);
    return best[0] as T;
  }

  async #totals(options: ActionOptions): Promise<{ count: number; sum: number }> {
    const parts = await gathered<[number, number]>(this[node], ['sum', null], options);
    return parts.reduce((totals, [count, sum]) => ({ count: totals.count + count, sum: totals.sum + sum }), {
      count: 0,
      sum: 0,
    });
  }
}

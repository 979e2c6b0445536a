import { checkRange, invalidArgument } from '../../errors/arguments.ts';
import * as narrow from '../../rdd/narrow.ts';
import { Node } from '../../rdd/node.ts';
import type { Operation } from '../../rdd/operators/index.ts';
import type { Combination, JoinKind } from '../../rdd/operators/keyed.ts';
import { newSeed } from '../../rdd/random.ts';
import * as wide from '../../rdd/wide.ts';
import type { Partitioning } from '../../rdd/wide.ts';
import { Actions } from './actions.ts';
import { node } from './stored-methods.ts';
import {
  anyFunction,
  comparator,
  type Inferred,
  type Order,
  type Pair,
  type Produced,
  syncFunction,
  type Widened,
} from './types.ts';

type Pairs<K, V> = RDD<Pair<K, V>>;
type Records<T> = IteratorObject<T, undefined>;
type Merge<V> = (a: V, b: V) => V;

const KEEPS_KEYS = { keepsKeys: true } as const;
const SAMPLING = { keepsKeys: true, order: 'needed' } as const;

export function nodeOf(given: RDD<unknown>, method: string): Node {
  const inside: unknown = (given as Partial<RDD<unknown>> | undefined)?.[node];
  if (inside instanceof Node) return inside;
  throw invalidArgument(`${method} takes an RDD.`);
}

/**
 * Records in partitions, and the lineage by which each can be computed again. A transformation gives a new RDD at once and
 * computes nothing. Its function is sent to executors with all that it uses, as that is at the first action.
 */
export class RDD<T> extends Actions<T> {
  map<U extends Inferred>(fn: (record: T) => U): RDD<U> {
    return this.#each('map', fn);
  }

  flatMap<U extends Inferred>(fn: (record: T) => Iterable<U>): RDD<U> {
    return this.#each('flatMap', fn);
  }

  filter<U extends T>(fn: (record: T) => record is U): RDD<U>;
  filter(fn: (record: T) => unknown): RDD<T>;
  filter(fn: (record: T) => unknown): RDD<T> {
    return this.#each('filter', fn, KEEPS_KEYS);
  }

  keyBy<K extends Inferred>(fn: (record: T) => K): RDD<[K, T]> {
    return this.#each('keyBy', fn);
  }

  /** The function is called once for each partition. It may be async, or an async generator. */
  mapPartitions<U extends Inferred>(fn: (records: Records<T>) => Produced<U>, preservesPartitioning = false): RDD<U> {
    const parameters = { fn: anyFunction(fn, 'mapPartitions'), indexed: false };
    return this.#step('mapPartitions', ['mapPartitions', parameters], { keepsKeys: preservesPartitioning });
  }

  mapPartitionsWithIndex<U extends Inferred>(
    fn: (index: number, records: Records<T>) => Produced<U>,
    preservesPartitioning = false,
  ): RDD<U> {
    const parameters = { fn: anyFunction(fn, 'mapPartitionsWithIndex'), indexed: true };
    return this.#step('mapPartitionsWithIndex', ['mapPartitions', parameters], { keepsKeys: preservesPartitioning });
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return this.#step('glom', ['glom', null]);
  }

  /** With replacement, `fraction` is how many times each record is expected to come. */
  sample(withReplacement: boolean, fraction: number, seed = newSeed()): RDD<T> {
    checkRange(fraction, [0, withReplacement ? Number.MAX_SAFE_INTEGER : 1], 'The fraction of sample');
    return this.#step(
      'sample',
      withReplacement ? ['resample', { mean: fraction, seed }] : ['sample', { from: 0, to: fraction, seed }],
      SAMPLING,
    );
  }

  /** Each record is in exactly one of the results. */
  randomSplit(weights: readonly number[], seed = newSeed()): RDD<T>[] {
    let total = 0;
    const edges = [0, ...weights.map((weight) => (total += checkRange(weight, [0, Number.MAX_VALUE], 'A weight')))];
    if (total === 0) throw invalidArgument('The weights of randomSplit must add up to more than 0.');
    const edge = (index: number) => (edges[index] ?? 0) / total;
    return weights.map((_weight, index) =>
      this.#step('randomSplit', ['sample', { from: edge(index), to: edge(index + 1), seed }], SAMPLING),
    );
  }

  distinct(numPartitions?: number): RDD<T> {
    const keys = wide.combined(this.#asKeys('distinct'), 'distinct', { kind: 'first' }, numPartitions);
    return new RDD(keys).#step('distinct', ['side', { index: 0 }]);
  }

  /** The partitions of both, with no shuffle and with duplicates kept. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return new RDD(narrow.union([this[node], nodeOf(other, 'union')]));
  }

  /** The records that are in both, once each. */
  intersection(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    const sides = [this.#asKeys('intersection'), this.#asKeys('intersection', other)] as const;
    return new RDD(wide.cogrouped(sides, 'intersection', ['intersect', null], partitioning));
  }

  /** The records that are not in the other, with duplicates kept. */
  subtract(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    const sides = [this.#asKeys('subtract'), this.#asKeys('subtract', other)] as const;
    return new RDD(wide.cogrouped(sides, 'subtract', ['subtractByKey', null], partitioning)).#step('subtract', [
      'side',
      { index: 0 },
    ]);
  }

  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(narrow.cartesian(this[node], nodeOf(other, 'cartesian')));
  }

  /** Both must have the same number of partitions, and of records in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(narrow.aligned([this[node], nodeOf(other, 'zip')], 'zip', ['zip', null], { order: 'needed' }));
  }

  zipWithIndex(): RDD<[T, number]> {
    return new RDD(narrow.indexed(this[node]));
  }

  /** Unlike `zipWithIndex` it needs no job of its own, and leaves gaps. */
  zipWithUniqueId(): RDD<[T, number]> {
    return new RDD(narrow.withUniqueIds(this[node]));
  }

  groupBy<K extends Inferred>(fn: (record: T) => K, partitioning?: Partitioning<K>): RDD<[K, T[]]> {
    return this.keyBy(fn).groupByKey(partitioning);
  }

  sortBy(fn: (record: T) => unknown, ascending = true, numPartitions?: number): RDD<T> {
    const pairs = this.#step('sortBy', ['keyBy', { fn: syncFunction(fn, 'sortBy') }]);
    return new RDD(wide.sorted(pairs[node], 'sortBy', ascending, numPartitions)).#step('sortBy', [
      'side',
      { index: 1 },
    ]);
  }

  /** Joins neighbouring partitions. Without a shuffle it cannot make more of them. */
  coalesce(numPartitions: number, shuffle = false): RDD<T> {
    return new RDD(
      shuffle ? wide.dealt(this[node], 'coalesce', numPartitions) : narrow.coalesced(this[node], numPartitions),
    );
  }

  /** Deals the records out in turn, by a shuffle. */
  repartition(numPartitions: number): RDD<T> {
    return new RDD(wide.dealt(this[node], 'repartition', numPartitions));
  }

  keys<K>(this: Pairs<K, unknown>): RDD<K> {
    return this.#step('keys', ['side', { index: 0 }]);
  }

  values<V>(this: Pairs<unknown, V>): RDD<V> {
    return this.#step('values', ['side', { index: 1 }]);
  }

  /** Unlike `map`, it keeps the partitioner. */
  mapValues<K, V, U extends Inferred>(this: Pairs<K, V>, fn: (value: V) => U): RDD<[K, U]> {
    return this.#each('mapValues', fn, KEEPS_KEYS);
  }

  flatMapValues<K, V, U extends Inferred>(this: Pairs<K, V>, fn: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.#each('flatMapValues', fn, KEEPS_KEYS);
  }

  partitionBy<K, V>(this: Pairs<K, V>, partitioning: Partitioning<K>): RDD<[K, V]> {
    return new RDD(wide.partitioned(this[node], 'partitionBy', partitioning));
  }

  /** This and the next three combine the values of each partition before the shuffle. */
  reduceByKey<K, V>(this: Pairs<K, V>, fn: Merge<Widened<V>>, partitioning?: Partitioning<K>): RDD<[K, Widened<V>]> {
    return this.#combined('reduceByKey', { kind: 'reduce', add: syncFunction(fn, 'reduceByKey') }, partitioning);
  }

  foldByKey<K, V>(
    this: Pairs<K, V>,
    zero: Widened<V>,
    fn: Merge<Widened<V>>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, Widened<V>]> {
    const add = syncFunction(fn, 'foldByKey');
    return this.#combined('foldByKey', { kind: 'fold', zero, add, merge: add }, partitioning);
  }

  /** Each key gets a copy of `zero`, which the functions may change. */
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: U,
    add: (total: U, value: V) => U,
    merge: Merge<U>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, U]> {
    const label = 'aggregateByKey';
    return this.#combined(
      label,
      { kind: 'fold', zero, add: syncFunction(add, label), merge: syncFunction(merge, label) },
      partitioning,
    );
  }

  combineByKey<K, V, U>(
    this: Pairs<K, V>,
    create: (value: V) => U,
    add: (total: U, value: V) => U,
    merge: Merge<U>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, U]> {
    const label = 'combineByKey';
    const functions = {
      create: syncFunction(create, label),
      add: syncFunction(add, label),
      merge: syncFunction(merge, label),
    };
    return this.#combined(label, { kind: 'custom', ...functions }, partitioning);
  }

  /** Groups neighbours that have the same key, with no shuffle. The rows of a Cassandra partition are such neighbours. */
  spanByKey<K, V>(this: Pairs<K, V>): RDD<[K, V[]]> {
    return this.#step('spanByKey', ['spanByKey', null], { keepsKeys: true, order: 'needed' });
  }

  spanBy<K extends Inferred>(fn: (record: T) => K): RDD<[K, T[]]> {
    return this.keyBy(fn).spanByKey();
  }

  /** The values of one key must fit in memory. */
  groupByKey<K, V>(this: Pairs<K, V>, partitioning?: Partitioning<K>): RDD<[K, V[]]> {
    return this.#combined('groupByKey', { kind: 'group' }, partitioning);
  }

  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, W, X>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    third: Pairs<K, X>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V[], W[], X[]]]>;
  cogroup(...args: (RDD<unknown> | Partitioning | undefined)[]): RDD<unknown> {
    const last =
      args.length > 1 && !(args.at(-1) instanceof RDD) ? (args.pop() as Partitioning | undefined) : undefined;
    return this.#beside(args as RDD<unknown>[], 'cogroup', ['cogroup', null], last);
  }

  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V, W]]> {
    return this.#joined(other, 'join', 'inner', partitioning);
  }

  /** The side that has no record with a key is `null`. */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V, W | null]]> {
    return this.#joined(other, 'leftOuterJoin', 'left', partitioning);
  }

  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | null, W]]> {
    return this.#joined(other, 'rightOuterJoin', 'right', partitioning);
  }

  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | null, W | null]]> {
    return this.#joined(other, 'fullOuterJoin', 'full', partitioning);
  }

  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>, partitioning?: Partitioning<K>): RDD<[K, V]> {
    return this.#beside([other], 'subtractByKey', ['subtractByKey', null], partitioning);
  }

  sortByKey<K, V>(this: Pairs<K, V>, ascending = true, numPartitions?: number): RDD<[K, V]> {
    return new RDD(wide.sorted(this[node], 'sortByKey', ascending, numPartitions));
  }

  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    partitioning: Partitioning<K>,
    compare?: Order<K>,
  ): RDD<[K, V]> {
    const label = 'repartitionAndSortWithinPartitions';
    return new RDD(
      wide.sortedWithin(wide.partitioned(this[node], label, partitioning), label, true, comparator(compare, label)),
    );
  }

  #step<U>(label: string, operation: Operation, traits?: narrow.Traits): RDD<U> {
    return new RDD(narrow.aligned([this[node]], label, operation, traits));
  }

  #each<U>(
    method: 'map' | 'flatMap' | 'filter' | 'keyBy' | 'mapValues' | 'flatMapValues',
    fn: (record: never) => unknown,
    traits?: narrow.Traits,
  ): RDD<U> {
    return this.#step(method, [method, { fn: syncFunction(fn, method) }], traits);
  }

  #asKeys(label: string, rdd: RDD<T> = this): Node {
    return narrow.aligned([nodeOf(rdd, label)], label, ['asKeys', { value: null }]);
  }

  #combined<U>(label: string, combination: Combination, partitioning: Partitioning | undefined): RDD<U> {
    return new RDD(wide.combined(this[node], label, combination, partitioning));
  }

  #beside<U>(
    others: readonly RDD<unknown>[],
    label: string,
    operation: Operation,
    partitioning: Partitioning | undefined,
  ): RDD<U> {
    return new RDD(
      wide.cogrouped([this[node], ...others.map((other) => nodeOf(other, label))], label, operation, partitioning),
    );
  }

  #joined<U>(other: RDD<unknown>, label: string, kind: JoinKind, partitioning: Partitioning | undefined): RDD<U> {
    return this.#beside([other], label, ['join', { kind }], partitioning);
  }
}

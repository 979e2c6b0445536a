import { invalidArgument } from '../errors/arguments.ts';
import { compareKeys, hashKey } from '../records/keys.ts';

const MOST_PARTITIONS = 100_000;

export function checkPartitions(count: number): number {
  if (Number.isInteger(count) && count >= 1 && count <= MOST_PARTITIONS) return count;
  const message = `The number of partitions must be a whole number from 1 to ${MOST_PARTITIONS}, not ${String(count)}.`;
  throw invalidArgument(message);
}

/** Says which partition a key belongs to. Extend it, or give any object with these members. */
export abstract class Partitioner<Key = unknown> {
  abstract readonly numPartitions: number;

  /** A whole number from 0 up to `numPartitions`, which is the same for equal keys. */
  abstract getPartition(key: Key): number;

  /** Whether the other puts every key where this one does. Without it, a partitioner equals only itself. */
  equals?(other: Partitioner<Key>): boolean;
}

export class HashPartitioner extends Partitioner {
  readonly numPartitions: number;

  constructor(numPartitions: number) {
    super();
    this.numPartitions = checkPartitions(numPartitions);
  }

  getPartition(key: unknown): number {
    const remainder = hashKey(key) % this.numPartitions;
    return remainder < 0 ? remainder + this.numPartitions : Math.abs(remainder);
  }

  override equals(other: Partitioner): boolean {
    return other instanceof HashPartitioner && other.numPartitions === this.numPartitions;
  }
}

export class RangePartitioner<Key = unknown> extends Partitioner<Key> {
  readonly numPartitions: number;
  /** The greatest key of each partition but the last, in ascending order. */
  readonly bounds: readonly Key[];
  readonly ascending: boolean;

  /** `rdd.rangePartitioner(count)` finds bounds that share an RDD's keys out evenly. */
  constructor(bounds: readonly Key[], ascending = true) {
    super();
    if (!Array.isArray(bounds))
      throw invalidArgument('A RangePartitioner takes its bounds. To sample them, await rdd.rangePartitioner(count).');
    this.bounds = (bounds as readonly Key[]).toSorted(compareKeys);
    this.ascending = ascending;
    this.numPartitions = checkPartitions(bounds.length + 1);
  }

  getPartition(key: Key): number {
    let [low, high] = [0, this.bounds.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareKeys(key, this.bounds[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    return this.ascending ? low : this.bounds.length - low;
  }

  override equals(other: Partitioner<Key>): boolean {
    return (
      other instanceof RangePartitioner &&
      other.ascending === this.ascending &&
      compareKeys(other.bounds, this.bounds) === 0
    );
  }
}

export function samePartitioner(a: Partitioner | undefined, b: Partitioner | undefined): boolean {
  return a !== undefined && b !== undefined && (a === b || (a.equals?.(b) ?? false));
}

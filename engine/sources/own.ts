/** The tables that the engine makes of its own datasets. An executor reads them itself, and a split's part is a partition's number. */
import type { StorageLevelName } from '../config/memory.ts';
import type { DataType } from '../plan/types.ts';

/** Its scan is the code of a lineage that ends in Arrow batches. */
export const RDD_SOURCE = 'rdd';
export const CACHE_SOURCE = 'cache';

export interface CacheScan {
  readonly dataset: number;
  readonly level: StorageLevelName;
  /** Of all the cached columns. */
  readonly types: readonly DataType[];
  /** The places of those to read. */
  readonly columns: readonly number[];
}

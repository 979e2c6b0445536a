/** What a driver and its executors say of cached blocks, and executors among themselves. */
import type { StorageLevelName } from '../config/memory.ts';
import type { Address } from './transport.ts';

/** One partition of a cached RDD or DataFrame. */
export interface BlockId {
  readonly dataset: number;
  readonly partition: number;
}

export interface Block extends BlockId {
  readonly level: StorageLevelName;
  /** As a file, records are a run of pieces and rows are Parquet. */
  readonly holds: 'records' | 'rows';
}

/** `objects` are in one thread's heap, `bytes` are serialized and outside every heap, and a `table` is the kernel's. */
export type BlockForm = 'objects' | 'bytes' | 'table' | 'disk';

export interface BlockStatus {
  readonly form: BlockForm;
  readonly bytes: number;
  /** The thread that has the objects. */
  readonly slot?: number | undefined;
}

export interface Holder {
  readonly executor: string;
  /** Absent for the executor inside a driver, which has no peers. */
  readonly address?: Address | undefined;
}

/** What a task added to an accumulator, as a frame of one record. */
export interface Update {
  readonly accumulator: number;
  readonly value: Uint8Array;
}

/** What a driver answers. */
export interface StorageService {
  locateBlock(given: BlockId): Holder[];
  /** With no status, the executor no longer has the block. */
  blockChanged(given: { executor: string; block: Block; status: BlockStatus | undefined }): void;
  /** Counts what computing the block added to accumulators, and resolves once it has all of its copies. */
  blockComputed(given: { block: Block; updates: readonly Update[] }): Promise<void>;
}

/** What an executor answers its driver. */
export interface AdoptingService {
  /** Copies a block from the executor that has it, and gives whether there was room. */
  adoptBlock(given: { block: Block; from: Holder }): Promise<boolean>;
}

/** What an executor answers another. A block stays readable from `openBlock` until it has been read to its end. */
export interface CacheService {
  openBlock(given: BlockId): Promise<number | undefined>;
  /** The next bytes of the block as a file. None are left when it gives none. */
  readBlock(handle: number): Promise<Uint8Array>;
}

export function blockName({ dataset, partition }: BlockId): string {
  return `rdd_${dataset}_${partition}`;
}

/** What the kernel reads and writes by itself, with no rows passing through JavaScript. */
import type { Field } from '../plan/types.ts';

export interface ParquetSlice {
  readonly path: string;
  /** Rows from the first number up to the second. The whole file if absent. */
  readonly rows?: readonly [number, number] | undefined;
}

export interface CsvDialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly header: boolean;
  readonly nullValue: string;
}

/** The numbers `start`, `start + step` and so on, `count` of them. */
export interface Span {
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
}

export type KernelInput =
  | { readonly kind: 'parquet'; readonly slices: readonly ParquetSlice[]; readonly fields: readonly Field[] }
  | { readonly kind: 'range'; readonly spans: readonly Span[] }
  /** Files that `toBlocks` wrote. */
  | { readonly kind: 'blocks'; readonly paths: readonly string[] };

export type FileTarget = { readonly path: string; readonly names: readonly string[] } & (
  | { readonly kind: 'parquet'; readonly compression: 'snappy' | 'zstd' | 'gzip' | 'uncompressed' }
  | { readonly kind: 'csv'; readonly dialect: CsvDialect }
);

/** What the kernel reads and writes by itself, with no rows passing through JavaScript. */
import type { Field } from '../plan/types.ts';

export interface ParquetSlice {
  readonly path: string;
  /** Rows from the first number up to the second. The whole file if absent. */
  readonly rows?: readonly [number, number] | undefined;
}

export type ParquetCodec = 'snappy' | 'zstd' | 'gzip' | 'lz4_raw' | 'uncompressed';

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
  | {
      readonly kind: 'parquet';
      readonly slices: readonly ParquetSlice[];
      readonly fields: readonly Field[];
      /** For each field, the column that the files have for it, if any. */
      readonly stored: readonly (Field | undefined)[];
    }
  | { readonly kind: 'range'; readonly spans: readonly Span[] }
  | { readonly kind: 'kept'; readonly table: string }
  /** Files that `toBlocks` wrote. */
  | { readonly kind: 'blocks'; readonly paths: readonly string[] };

export type FileTarget = { readonly path: string; readonly names: readonly string[] } & (
  | { readonly kind: 'parquet'; readonly compression: ParquetCodec }
  | { readonly kind: 'csv'; readonly dialect: CsvDialect }
);

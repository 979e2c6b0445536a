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

export interface CsvFile {
  readonly path: string;
  readonly encoding: 'utf-8' | 'utf-16' | 'latin-1';
  readonly dialect: CsvDialect;
  /** How many come before the first record. */
  readonly blankLines: number;
}

/** The numbers `start`, `start + step` and so on, `count` of them. */
export interface Span {
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
}

export type KernelInput =
  | { readonly kind: 'parquet'; readonly slices: readonly ParquetSlice[]; readonly fields: readonly Field[] }
  | {
      readonly kind: 'csv';
      readonly files: readonly CsvFile[];
      readonly width: number;
      /** The columns to read, each with its place in a record. */
      readonly fields: readonly (Field & { readonly index: number })[];
    }
  | { readonly kind: 'range'; readonly spans: readonly Span[] }
  /** Files that `toBlocks` wrote. */
  | { readonly kind: 'blocks'; readonly paths: readonly string[] };

export type FileTarget = { readonly path: string; readonly names: readonly string[] } & (
  | { readonly kind: 'parquet'; readonly compression: 'snappy' | 'zstd' | 'gzip' | 'uncompressed' }
  | { readonly kind: 'csv'; readonly dialect: CsvDialect }
);

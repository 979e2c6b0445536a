export interface CsvDialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly header: boolean;
  readonly nullValue: string;
}

export type KernelFiles = { readonly kind: 'parquet'; readonly paths: readonly string[] };

export type FileTarget = { readonly kind: 'parquet'; readonly path: string };

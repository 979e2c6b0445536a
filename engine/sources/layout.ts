export interface Buckets {
  readonly count: number;
  readonly columns: readonly string[];
  /** The order of the rows within each file. */
  readonly sortBy: readonly string[];
}

/** Which of a table's files a row is in. */
export interface FileLayout {
  readonly partitionBy: readonly string[];
  readonly buckets?: Buckets | undefined;
}

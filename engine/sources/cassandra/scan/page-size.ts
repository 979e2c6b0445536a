/** Until the size of a row is known, a page is small: each row may have megabytes. */
const FIRST_ROWS = 32;
const SHRINK = 4;
const RECOVER = 1.25;

/** How many rows to ask for, so that a page has about `bytes`, and is smaller after one that Cassandra could not give. */
export class PageSize {
  readonly #most: { readonly rows: number; readonly bytes: number };
  #rowBytes: number | undefined;
  #ceiling: number;

  constructor(most: { readonly rows: number; readonly bytes: number }) {
    this.#most = most;
    this.#ceiling = most.rows;
  }

  get rows(): number {
    const fitting = this.#rowBytes === undefined ? FIRST_ROWS : Math.floor(this.#most.bytes / this.#rowBytes);
    return Math.max(1, Math.min(this.#ceiling, fitting));
  }

  /** Larger rows are believed at once, and smaller ones by degrees. */
  observe(rows: number, bytes: number): void {
    this.#ceiling = Math.min(this.#most.rows, Math.ceil(this.#ceiling * RECOVER));
    if (rows === 0) return;
    const seen = bytes / rows;
    this.#rowBytes = Math.max(seen, (seen + (this.#rowBytes ?? seen)) / 2);
  }

  shrinkBelow(failedRows: number): void {
    this.#ceiling = Math.min(this.#ceiling, Math.max(1, Math.floor(failedRows / SHRINK)));
  }
}

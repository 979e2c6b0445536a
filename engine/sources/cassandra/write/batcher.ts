export interface BatchLimits {
  readonly rows: number;
  readonly bytes: number;
  /** How many batches may wait for more rows. */
  readonly open: number;
}

/** Rows of one partition, which its replicas apply as a single mutation. */
export interface Batch<Row> {
  readonly key: Buffer;
  readonly rows: Row[];
  bytes: number;
}

/** Gathers rows that arrive in any order into batches by partition. */
export class Batcher<Row> {
  readonly #limits: BatchLimits;
  /** Oldest first. */
  readonly #open = new Map<string, Batch<Row>>();

  constructor(limits: BatchLimits) {
    this.#limits = limits;
  }

  /** Takes a row, and gives the batches that can wait no longer. */
  add(key: Buffer, row: Row, bytes: number): Batch<Row>[] {
    const id = key.toString('latin1');
    const batch = this.#open.get(id);
    if (batch && batch.rows.length < this.#limits.rows && batch.bytes + bytes <= this.#limits.bytes) {
      batch.rows.push(row);
      batch.bytes += bytes;
      return [];
    }

    const ready = batch ? this.#close(id) : [];
    const started = { key, rows: [row], bytes };
    // Large rows go at once, or the open batches could hold a thousand of them.
    if (bytes >= this.#limits.bytes) return [...ready, started];

    this.#open.set(id, started);
    if (this.#open.size <= this.#limits.open) return ready;
    const [oldest = id] = this.#open.keys();
    return this.#close(oldest);
  }

  /** Gives the batches that are still open. */
  drain(): Batch<Row>[] {
    const batches = [...this.#open.values()];
    this.#open.clear();
    return batches;
  }

  #close(id: string): Batch<Row>[] {
    const batch = this.#open.get(id);
    this.#open.delete(id);
    return batch ? [batch] : [];
  }
}

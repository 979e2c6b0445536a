import { Batch, sizeOf } from './batch.ts';
import type { Values } from './rows.ts';

export interface BatchLimits {
  readonly rows: number;
  readonly bytes: number;
  /** How many batches may wait for more rows, and how large they may be together. */
  readonly open: number;
  readonly heldBytes: number;
}

/** Finding a Map's oldest entry takes longer with each deletion, so room is made for many batches at once. */
const SHARE_TO_CLOSE = 1 / 8;

/** Gathers rows that arrive in any order into batches, by group. */
export class Batcher {
  /** The batches that can wait no longer, in order, for the caller to take. */
  readonly ready: Batch[] = [];

  readonly #limits: BatchLimits;
  readonly #heading: Buffer;
  /** Oldest first. */
  readonly #open = new Map<string, Batch>();
  #heldBytes = 0;

  constructor(limits: BatchLimits, heading: Buffer) {
    this.#limits = limits;
    this.#heading = heading;
  }

  add(group: string, key: Buffer, values: Values): void {
    const limits = this.#limits;
    const bytes = sizeOf(values);
    let batch = this.#open.get(group);
    if (batch && batch.bytes + bytes > limits.bytes) {
      this.#close(group, batch);
      batch = undefined;
    }
    if (!batch) this.#open.set(group, (batch = new Batch(key, this.#heading)));

    this.#heldBytes -= batch.length;
    batch.add(values, bytes);
    this.#heldBytes += batch.length;

    if (batch.rows >= limits.rows || batch.bytes >= limits.bytes) this.#close(group, batch);
    if (this.#open.size > limits.open || this.#heldBytes > limits.heldBytes) this.#closeDownTo(1 - SHARE_TO_CLOSE);
  }

  closeAll(): void {
    this.#closeDownTo(0);
  }

  #closeDownTo(share: number): void {
    const { open, heldBytes } = this.#limits;
    for (const [group, batch] of this.#open) {
      if (this.#open.size <= Math.ceil(open * share) && this.#heldBytes <= heldBytes * share) return;
      this.#close(group, batch);
    }
  }

  #close(group: string, batch: Batch): void {
    this.#open.delete(group);
    this.#heldBytes -= batch.length;
    this.ready.push(batch);
  }
}

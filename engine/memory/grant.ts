export interface Lender {
  acquire(bytes: number): boolean;
  release(bytes: number): void;
}

/** Asking costs a trip to another thread, so a quarter more is asked for each time. */
const HEADROOM = 1.25;

/** The memory that one growing thing in a task's thread has from the pool. */
export class Grant {
  readonly #lender: Lender;
  readonly #floor: number;
  #bytes = 0;

  /** Up to `floor` it goes on even if the pool refuses, or it would spill every record by itself. */
  constructor(lender: Lender, floor: number) {
    this.#lender = lender;
    this.#floor = floor;
  }

  /** Whether it may hold this much in all. */
  ensure(bytes: number): boolean {
    if (bytes <= this.#bytes) return true;
    for (const wanted of [Math.ceil(bytes * HEADROOM), Math.ceil(bytes)]) {
      if (!this.#lender.acquire(wanted - this.#bytes)) continue;
      this.#bytes = wanted;
      return true;
    }
    return bytes <= this.#floor;
  }

  /** Gives up its claim, for someone else to settle with the pool. */
  handOver(): number {
    const bytes = this.#bytes;
    this.#bytes = 0;
    return bytes;
  }

  release(): void {
    if (this.#bytes > 0) this.#lender.release(this.handOver());
  }
}

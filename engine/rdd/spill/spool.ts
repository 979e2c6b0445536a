import type { Grant } from '../../memory/grant.ts';
import type { Chunks } from '../../records/frames.ts';
import { sizeOfAll } from '../../records/size.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { spill } from './spill-file.ts';

/** A task may have one spool for each partition that it coalesces. */
const FLOOR_BYTES = 256 * 1024;

/** Records kept in their order: in memory while there is room, and otherwise on disk. */
export class Spool {
  readonly #task: ThreadTask;
  readonly #grant: Grant;
  readonly #spilled: Chunks[] = [];
  #held: (readonly unknown[])[] = [];
  #bytes = 0;

  constructor(task: ThreadTask) {
    this.#task = task;
    this.#grant = task.grant(FLOOR_BYTES);
  }

  static of(chunks: Chunks, task: ThreadTask): Spool {
    const spool = new Spool(task);
    for (const chunk of chunks) spool.add(chunk);
    return spool;
  }

  add(chunk: readonly unknown[]): void {
    this.#held.push(chunk);
    if (this.#grant.ensure((this.#bytes += sizeOfAll(chunk)))) return;
    this.#spilled.push(spill(this.#held, this.#task));
    this.release();
  }

  *chunks(): Chunks {
    for (const chunks of [...this.#spilled, this.#held]) yield* chunks;
  }

  /** The records, after which its memory is given back. */
  *drain(): Chunks {
    yield* this.chunks();
    this.release();
  }

  release(): void {
    [this.#held, this.#bytes] = [[], 0];
    this.#grant.release();
  }
}

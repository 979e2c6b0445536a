import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

import type { TaskMetrics } from '../protocol/metrics.ts';

const LOOK_EVERY_MS = 50;

async function sizeOf(dir: string): Promise<number> {
  // The kernel makes and deletes the folder and its files as it goes.
  const names = await readdir(dir).catch(() => []);
  const files = await Promise.all(names.map((name) => stat(join(dir, name)).catch(() => ({ size: 0 }))));
  return files.reduce((total, { size }) => total + size, 0);
}

/**
 * The kernel does not say what a query spills. So its folder is watched while tasks use it, and they share what the folder
 * grows by. Room that is used twice counts once.
 */
export class SpillMeter {
  readonly #dir: string;
  readonly #tasks: TaskMetrics[] = [];
  #timer: NodeJS.Timeout | undefined;
  #isLooking = false;
  #bytes = 0;

  constructor(dir: string) {
    this.#dir = dir;
  }

  watch(metrics: TaskMetrics): Disposable {
    this.#tasks.push(metrics);
    this.#timer ??= setInterval(() => void this.#look(), LOOK_EVERY_MS).unref();
    return { [Symbol.dispose]: () => void this.#tasks.splice(this.#tasks.indexOf(metrics), 1) };
  }

  /** It looks once more after the last task, so that the next one's spill is measured from what is left. */
  async #look(): Promise<void> {
    if (this.#isLooking) return;
    if (this.#tasks.length === 0) {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }

    this.#isLooking = true;
    const bytes = await sizeOf(this.#dir);
    for (const metrics of this.#tasks) metrics.spilledBytes += Math.max(0, bytes - this.#bytes) / this.#tasks.length;
    [this.#bytes, this.#isLooking] = [bytes, false];
  }
}

import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

import type { BlockRange, BlockService, MapOutput } from '../protocol/tasks.ts';
import { corrupt, encodeIndex, encodeLength, LENGTH_BYTES, spanInIndex } from './format.ts';

const COPY_BYTES = 2 ** 20;
const FETCH_BYTES = 4 * 2 ** 20;

/** The shuffle output on one executor's disk. */
export class ShuffleStore implements BlockService {
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  /** The folder for all that this executor holds of a stage. */
  dirOf(stage: number): string {
    return join(this.#root, `stage-${stage}`);
  }

  #path({ stage, task, attempt }: MapOutput, extension: 'data' | 'index'): string {
    return join(this.dirOf(stage), `shuffle-${stage}-${task}-${attempt}.${extension}`);
  }

  /** Moves each partition's files into one data file, as the pieces of its block. Gives the size of each block. */
  async write(
    output: MapOutput,
    partitions: number,
    pieces: ReadonlyMap<number, readonly string[]>,
  ): Promise<number[]> {
    const blockBytes = new Array<number>(partitions).fill(0);

    async function* contents() {
      for (const [partition, paths] of [...pieces].sort(([a], [b]) => a - b)) {
        for (const path of paths) {
          const { size } = await stat(path);
          blockBytes[partition] = (blockBytes[partition] ?? 0) + LENGTH_BYTES + size;
          yield encodeLength(size);
          yield* createReadStream(path, { highWaterMark: Math.min(COPY_BYTES, size + 1) });
          await rm(path);
        }
      }
    }

    await mkdir(this.dirOf(output.stage), { recursive: true });
    await pipeline(contents, createWriteStream(this.#path(output, 'data')));
    await writeFile(this.#path(output, 'index'), encodeIndex(blockBytes));
    return blockBytes;
  }

  readonly fetch = async (range: BlockRange & { offset: number }): Promise<{ bytes: Uint8Array; total: number }> => {
    const { start, end } = spanInIndex(await readFile(this.#path(range, 'index')), range.from, range.to);
    const bytes = Buffer.allocUnsafe(Math.min(FETCH_BYTES, end - start - range.offset));

    await using file = await open(this.#path(range, 'data'));
    const { bytesRead } = await file.read(bytes, 0, bytes.length, start + range.offset);
    if (bytesRead < bytes.length) throw corrupt('its data is cut short');
    return { bytes, total: end - start };
  };

  async remove(stage: number): Promise<void> {
    await rm(this.dirOf(stage), { recursive: true, force: true, maxRetries: 3 });
  }
}

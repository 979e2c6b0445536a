import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';

import { Recent } from '../memory/recent.ts';
import type { BlockService, MapOutput } from '../protocol/tasks.ts';
import type { LocalDirs } from '../storage/local-dirs.ts';
import {
  CHECKSUM_BYTES,
  corrupt,
  encodeChecksum,
  encodeIndex,
  encodeLength,
  LENGTH_BYTES,
  NO_CHECKSUM,
  spanInIndex,
} from './format.ts';

const COPY_BYTES = 2 ** 20;

/** The shuffle output on one executor's disks. */
export class ShuffleStore implements BlockService {
  readonly #dirs: LocalDirs;
  /** By path, the one used longest ago first. */
  readonly #indexes: Recent<Buffer>;

  constructor(dirs: LocalDirs, indexCacheBytes: number) {
    this.#dirs = dirs;
    this.#indexes = new Recent(indexCacheBytes);
  }

  /** A folder that goes when the stage does. */
  dirOf(stage: number, task = 0): string {
    return join(this.#dirs.at(stage + task), `stage-${stage}`);
  }

  #path({ stage, task, attempt }: MapOutput, extension: 'data' | 'index'): string {
    return join(this.dirOf(stage, task), `shuffle-${stage}-${task}-${attempt}.${extension}`);
  }

  /** Where to write the data file. */
  async begin(output: MapOutput): Promise<string> {
    const path = this.#path(output, 'data');
    await mkdir(dirname(path), { recursive: true });
    return path;
  }

  /** Makes a data file readable, given the size of each of its blocks. */
  commit(output: MapOutput, blockBytes: readonly number[]): Promise<void> {
    return writeFile(this.#path(output, 'index'), encodeIndex(blockBytes));
  }

  /** Moves each partition's files into one data file, as the pieces of its block. Gives the size of each block. */
  async write(
    output: MapOutput,
    partitions: number,
    pieces: ReadonlyMap<number, readonly string[]>,
    checked: boolean,
  ): Promise<number[]> {
    const blockBytes = new Array<number>(partitions).fill(0);

    async function* contents() {
      for (const [partition, paths] of [...pieces].sort(([a], [b]) => a - b)) {
        for (const path of paths) {
          const { size } = await stat(path);
          blockBytes[partition] = (blockBytes[partition] ?? 0) + LENGTH_BYTES + size + CHECKSUM_BYTES;
          yield encodeLength(size);

          let checksum = 0;
          for await (const chunk of createReadStream(path, { highWaterMark: Math.min(COPY_BYTES, size + 1) })) {
            if (checked) checksum = crc32(chunk as Buffer, checksum);
            yield chunk as Buffer;
          }
          yield encodeChecksum(checked ? checksum : NO_CHECKSUM);
          await rm(path);
        }
      }
    }

    await pipeline(contents, createWriteStream(await this.begin(output)));
    await this.commit(output, blockBytes);
    return blockBytes;
  }

  readonly fetch: BlockService['fetch'] = async (range) => {
    const { start, end } = spanInIndex(await this.#index(this.#path(range, 'index')), range.from, range.to);
    const bytes = Buffer.allocUnsafe(Math.min(range.most, end - start - range.offset));

    await using file = await open(this.#path(range, 'data'));
    const { bytesRead } = await file.read(bytes, 0, bytes.length, start + range.offset);
    if (bytesRead < bytes.length) throw corrupt('its data is cut short');
    return { bytes, total: end - start };
  };

  async remove(stage: number): Promise<void> {
    for (const root of this.#dirs.all) {
      const dir = join(root, `stage-${stage}`);
      for (const path of this.#indexes.keys()) if (dirname(path) === dir) this.#indexes.delete(path);
      await rm(dir, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  async #index(path: string): Promise<Buffer> {
    const index = this.#indexes.get(path) ?? (await readFile(path));
    this.#indexes.set(path, index, index.length);
    return index;
  }
}

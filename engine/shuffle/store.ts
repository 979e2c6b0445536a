import { type FileHandle, mkdir, open, readFile, rm, unlink, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';

import { discarded } from '../memory/buffers.ts';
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

/** Copies through `buffer`, in one write if the piece fits it. Gives the size of the piece. */
async function appendAsPiece(path: string, data: FileHandle, buffer: Buffer, checked: boolean): Promise<number> {
  await using file = await open(path);
  const { size } = await file.stat();

  let filled = encodeLength(size).copy(buffer);
  for (let left = size, checksum = 0; left > 0; filled = 0) {
    const { bytesRead } = await file.read(buffer, filled, Math.min(left, buffer.length - CHECKSUM_BYTES - filled));
    if (bytesRead === 0) throw corrupt('a block is cut short');
    if (checked) checksum = crc32(buffer.subarray(filled, filled + bytesRead), checksum);

    [filled, left] = [filled + bytesRead, left - bytesRead];
    if (left === 0) filled += encodeChecksum(checked ? checksum : NO_CHECKSUM).copy(buffer, filled);
    await data.appendFile(buffer.subarray(0, filled));
  }
  return LENGTH_BYTES + size + CHECKSUM_BYTES;
}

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
    const buffer = Buffer.allocUnsafe(COPY_BYTES);
    await using data = await open(await this.begin(output), 'w');

    for (const [partition, paths] of [...pieces].sort(([a], [b]) => a - b)) {
      for (const path of paths) {
        blockBytes[partition] = (blockBytes[partition] ?? 0) + (await appendAsPiece(path, data, buffer, checked));
        await unlink(path);
      }
    }
    await this.commit(output, blockBytes);
    return blockBytes;
  }

  readonly fetch: BlockService['fetch'] = async (range) => {
    const { start, end } = spanInIndex(await this.#index(this.#path(range, 'index')), range.from, range.to);
    const bytes = Buffer.allocUnsafe(Math.min(range.most, end - start - range.offset));

    await using file = await open(this.#path(range, 'data'));
    const { bytesRead } = await file.read(bytes, 0, bytes.length, start + range.offset);
    if (bytesRead < bytes.length) throw corrupt('its data is cut short');
    discarded(bytes.length);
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

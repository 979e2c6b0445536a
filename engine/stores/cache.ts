/**
 * The files of remote stores on the local disk. Each is a sparse file of the same size, of which only the blocks that were asked
 * for are filled, so that the kernel can read the columns of a Parquet file that nothing has fetched whole.
 */
import { mkdir, open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';

import { mapConcurrently } from './concurrency.ts';
import { storeError } from './errors.ts';
import type { ByteRange, Store, StoredFile } from './store.ts';
import { nameOf } from './urls.ts';

const BLOCK_BYTES = 64 * 2 ** 10;
const BLOCKS_PER_REQUEST = 128;
const REQUESTS_PER_FILL = 4;
/** What a file takes on disk and in memory besides its bytes. */
const OVERHEAD_BYTES = 8 * 2 ** 10;
const LONGEST_NAME = 60;

/** How many of the bytes that were asked for came from the store, and how many were here. */
export interface Filled {
  readonly fetchedBytes: number;
  readonly cachedBytes: number;
}

/** The copy stays on disk until it is released. */
export interface Lease {
  readonly path: string;
  /** `seen` has the blocks that this reader has asked for before, which are not counted as cached. */
  fill(store: Store, ranges: readonly ByteRange[], seen?: Set<number>): Promise<Filled>;
  release(): void;
}

interface Copy {
  readonly file: StoredFile;
  readonly path: string;
  readonly created: Promise<void>;
  /** Those that are here or on their way, by number. */
  readonly blocks: Map<number, Promise<void>>;
  bytes: number;
  leases: number;
}

async function createSparse(path: string, bytes: number): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await using handle = await open(path, 'w');
  await handle.truncate(bytes);
}

function blocksOf(ranges: readonly ByteRange[], fileBytes: number): number[] {
  const blocks = new Set<number>();
  for (const [start, given] of ranges) {
    const end = Math.min(given, fileBytes);
    if (start >= end) continue;
    for (let block = Math.floor(Math.max(0, start) / BLOCK_BYTES); block * BLOCK_BYTES < end; block++)
      blocks.add(block);
  }
  return [...blocks].sort((a, b) => a - b);
}

/** Neighbours, up to what one request asks for. */
function runsOf(blocks: readonly number[]): number[][] {
  const runs: number[][] = [];
  for (const block of blocks) {
    const run = runs.at(-1);
    if (run?.at(-1) === block - 1 && run.length < BLOCKS_PER_REQUEST) run.push(block);
    else runs.push([block]);
  }
  return runs;
}

function rangeOf(run: readonly number[], { bytes }: StoredFile): ByteRange {
  const start = (run[0] ?? 0) * BLOCK_BYTES;
  return [start, Math.min(bytes, start + run.length * BLOCK_BYTES)];
}

async function download({ file: { url, version }, path }: Copy, store: Store, range: ByteRange): Promise<void> {
  await using handle = await open(path, 'r+');
  let [position] = range;
  for await (const chunk of store.read(url, { range, version })) {
    for (let done = 0; done < chunk.length;) {
      done += (await handle.write(chunk, done, chunk.length - done, position + done)).bytesWritten;
    }
    position += chunk.length;
  }
  if (position !== range[1]) throw storeError('FAILED_READ_FILE.FILE_CHANGED', { url });
}

/** It holds at most its limit, and besides that the copies that tasks are still reading. The least recently used go first. */
export class StoreCache {
  readonly #dir: string;
  readonly #limitBytes: number;
  /** By URL, in the order of their last use. */
  readonly #copies = new Map<string, Copy>();
  #bytes = 0;
  #made = 0;

  constructor(dir: string, limitBytes: number) {
    this.#dir = dir;
    this.#limitBytes = limitBytes;
  }

  fits({ bytes }: StoredFile): boolean {
    return bytes + OVERHEAD_BYTES <= this.#limitBytes;
  }

  lease(file: StoredFile): Lease {
    const known = this.#copies.get(file.url);
    if (known && (known.file.version !== file.version || known.file.bytes !== file.bytes)) this.#retire(known);

    const copy = this.#copies.get(file.url) ?? this.#newCopy(file);
    this.#copies.delete(file.url);
    this.#copies.set(file.url, copy);
    copy.leases++;
    if (copy.bytes === 0) this.#grow(copy, OVERHEAD_BYTES);

    return {
      path: copy.path,
      fill: (store, ranges, seen = new Set()) => this.#fill(copy, store, ranges, seen),
      release: () => {
        copy.leases--;
        this.#deleteIfDone(copy);
      },
    };
  }

  #newCopy(file: StoredFile): Copy {
    const path = join(this.#dir, String(this.#made++), nameOf(file.url).slice(-LONGEST_NAME).replace(/^\.*$/, 'file'));
    const copy = { file, path, created: createSparse(path, file.bytes), blocks: new Map(), bytes: 0, leases: 0 };
    copy.created.catch(() => this.#retire(copy));
    return copy;
  }

  /** Other tasks may be waiting for the same blocks, so killing one does not end a download. */
  async #fill(copy: Copy, store: Store, ranges: readonly ByteRange[], seen: Set<number>): Promise<Filled> {
    await copy.created;
    const sizeOf = (blocks: readonly number[]) =>
      blocks.reduce((total, block) => total + Math.min(BLOCK_BYTES, copy.file.bytes - block * BLOCK_BYTES), 0);
    const wanted = blocksOf(ranges, copy.file.bytes);
    const cachedBytes = sizeOf(wanted.filter((block) => copy.blocks.has(block) && !seen.has(block)));
    for (const block of wanted) seen.add(block);
    let fetchedBytes = 0;

    const fetch = async (run: readonly number[]) => {
      for (const missing of runsOf(run.filter((block) => !copy.blocks.has(block)))) {
        const arrived = download(copy, store, rangeOf(missing, copy.file));
        arrived.catch(() => this.#retire(copy));
        for (const block of missing) copy.blocks.set(block, arrived);
        fetchedBytes += sizeOf(missing);
        this.#grow(copy, sizeOf(missing));
      }
      for (const block of run) await copy.blocks.get(block);
    };
    await mapConcurrently(runsOf(wanted), fetch, REQUESTS_PER_FILL);
    return { fetchedBytes, cachedBytes };
  }

  #grow(copy: Copy, bytes: number): void {
    if (this.#copies.get(copy.file.url) !== copy) return;
    copy.bytes += bytes;
    this.#bytes += bytes;
    for (const oldest of copy.bytes > this.#limitBytes ? [copy] : this.#copies.values()) {
      if (this.#bytes <= this.#limitBytes) return;
      this.#retire(oldest);
    }
  }

  /** No later lease gets it, and it goes with the last of those that have it. */
  #retire(copy: Copy): void {
    if (this.#copies.get(copy.file.url) !== copy) return;
    this.#copies.delete(copy.file.url);
    this.#bytes -= copy.bytes;
    this.#deleteIfDone(copy);
  }

  /** What cannot be deleted now goes with the process's folder. */
  #deleteIfDone(copy: Copy): void {
    if (copy.leases > 0 || this.#copies.get(copy.file.url) === copy) return;
    const remove = () => rm(dirname(copy.path), { recursive: true, force: true });
    copy.created.then(remove, remove).catch(() => undefined);
  }
}

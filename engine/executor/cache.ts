import { createReadStream } from 'node:fs';

import type { MemoryPool } from '../memory/pool.ts';
import type { Calls } from '../protocol/calls.ts';
import type { Block, CacheService, Holder, StorageService, Update } from '../protocol/storage.ts';
import { piecesIn } from '../shuffle/pieces.ts';
import { BlockStore, type Lease, leaseOnce } from '../storage/block-store.ts';
import { bytesContent, type Content } from '../storage/contents.ts';
import { StorageLevel } from '../storage/levels.ts';
import type { LocalDirs } from '../storage/local-dirs.ts';
import { download } from '../storage/transfer.ts';

export interface CacheOptions {
  readonly id: string;
  readonly pool: MemoryPool;
  readonly dirs: LocalDirs;
  readonly driver: Calls<StorageService>;
  peerOf(holder: Holder): Promise<CacheService>;
  /** Reads a file of rows into the kernel. */
  tableOf(path: string): Promise<Content>;
}

/** The pool's account for blocks that come from no task of this executor's. */
const NO_ATTEMPT = -1;

export function framesInFile(path: string): AsyncGenerator<Uint8Array[]> {
  return piecesIn(createReadStream(path, { highWaterMark: 2 ** 20 }));
}

/** An executor's way to cached blocks, its own and those of the others. */
export class BlockCache {
  readonly store: BlockStore;
  readonly #options: CacheOptions;

  constructor(options: CacheOptions) {
    this.#options = options;
    const { id: executor, pool, dirs, driver } = options;
    // If the driver is gone, so is the use of telling it.
    this.store = new BlockStore(
      pool,
      dirs,
      (block, status) => void driver.blockChanged({ executor, block, status }).catch(() => undefined),
    );
  }

  /** A block that another executor has comes as a file. One that cannot be fetched counts as not cached. */
  async find(block: Block): Promise<Lease | undefined> {
    const own = await this.store.lease(block);
    if (own) return own;

    for (const holder of await this.#options.driver.locateBlock(block)) {
      const file =
        holder.executor === this.#options.id ? undefined : await this.#download(block, holder).catch(() => undefined);
      if (file) return leaseOnce(file);
    }
    return this.store.lease(block);
  }

  /** For content that has its room in the pool. Resolves once the block has all of its copies. */
  async keep(block: Block, content: Content, updates: readonly Update[], signal: AbortSignal): Promise<Lease> {
    // A task that was killed may have read what has since been rolled back.
    if (signal.aborted) content.drop();
    signal.throwIfAborted();

    const lease = this.store.put(block, content);
    await this.#options.driver.blockComputed({ block, updates }).catch((error: unknown) => {
      lease[Symbol.dispose]();
      throw error;
    });
    return lease;
  }

  /** Keeps content that is already whole where its level says, if there is room. Otherwise it can be read once. */
  async offer(block: Block, content: Content, updates: readonly Update[], signal: AbortSignal): Promise<Lease> {
    if (content.form === 'disk' || (await this.#makeRoom(block, content.bytes)))
      return this.keep(block, content, updates, signal);
    if (!StorageLevel[block.level].useDisk) return leaseOnce(content);

    using _unkept = leaseOnce(content);
    return await this.keep(block, await this.store.saved(content), updates, signal);
  }

  /** Records stay serialized in a copy, since they belong to no thread here. */
  readonly adopt = async ({ block, from }: { block: Block; from: Holder }): Promise<boolean> => {
    const file = await this.#download(block, from);
    if (file?.form !== 'disk') return false;
    const { useMemory, useDisk } = StorageLevel[block.level];

    const loaded = useMemory && (await this.#makeRoom(block, file.bytes)) ? await this.#load(block, file) : undefined;
    const fits = loaded !== undefined && (await this.#makeRoom(block, loaded.bytes));
    const kept = fits ? loaded : useDisk ? file : undefined;
    for (const content of [loaded, file]) if (content !== kept) content?.drop();
    if (kept) this.store.put(block, kept)[Symbol.dispose]();
    return kept !== undefined;
  };

  async #load({ holds }: Block, { path }: Extract<Content, { form: 'disk' }>): Promise<Content> {
    return holds === 'rows'
      ? this.#options.tableOf(path)
      : bytesContent((await Array.fromAsync(framesInFile(path))).flat());
  }

  async #makeRoom({ dataset }: Block, bytes: number): Promise<boolean> {
    const { pool } = this.#options;
    const fits = await pool.reserve(NO_ATTEMPT, dataset, bytes);
    if (fits) pool.release(NO_ATTEMPT, 'unroll', bytes);
    return fits;
  }

  async #download(block: Block, holder: Holder): Promise<Content | undefined> {
    return download(await this.#options.peerOf(holder), block, this.#options.dirs.newPath('block'));
  }
}

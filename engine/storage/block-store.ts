import type { MemoryPool, Tenant } from '../memory/pool.ts';
import { type Block, type BlockId, blockName, type BlockStatus } from '../protocol/storage.ts';
import { type Content, discard, diskContent } from './contents.ts';
import { StorageLevel } from './levels.ts';
import type { LocalDirs } from './local-dirs.ts';

/** Until it is disposed, the content is neither evicted nor dropped. */
export interface Lease extends Disposable {
  readonly content: Content;
}

interface Entry {
  readonly block: Block;
  readonly content: Content;
  readonly tenant: Tenant;
  /** Its leases, and one more while the store has it. */
  users: number;
}

/** A lease on what is no block of the store's. */
export function leaseOnce(content: Content): Lease {
  return { content, [Symbol.dispose]: () => content.drop() };
}

/** The cached blocks of one executor. */
export class BlockStore {
  readonly #pool: MemoryPool;
  readonly #dirs: LocalDirs;
  readonly #changed: (block: Block, status: BlockStatus | undefined) => void;
  readonly #entries = new Map<string, Entry>();

  constructor(pool: MemoryPool, dirs: LocalDirs, changed: (block: Block, status: BlockStatus | undefined) => void) {
    this.#pool = pool;
    this.#dirs = dirs;
    this.#changed = changed;
  }

  /** A block whose file is gone or damaged is dropped, so that it is computed again. */
  async lease(id: BlockId): Promise<Lease | undefined> {
    const entry = this.#entries.get(blockName(id));
    if (!entry) return undefined;
    const lease = this.#lease(entry);
    if (lease.content.form !== 'disk' || (await lease.content.isSound())) return lease;

    lease[Symbol.dispose]();
    if (this.#entries.get(blockName(id)) === entry) this.#remove(entry);
    return undefined;
  }

  /** The caller has made room for it in the pool. It takes the place of any other content of the block. */
  put(block: Block, content: Content): Lease {
    const tenant: Tenant = {
      dataset: block.dataset,
      bytes: content.bytes,
      inKernel: content.form === 'table',
      isInUse: () => entry.users > 1,
      evict: () => this.#evict(entry),
    };
    const entry = { block, content, tenant, users: 1 };
    const earlier = this.#entries.get(blockName(block));
    if (earlier) this.#leave(earlier);

    this.#entries.set(blockName(block), entry);
    if (content.form !== 'disk') this.#pool.admit(tenant);
    this.#changed(block, {
      form: content.form,
      bytes: content.bytes,
      slot: 'slot' in content ? content.slot : undefined,
    });
    return this.#lease(entry);
  }

  removeWhere(test: (block: Block, content: Content) => boolean): void {
    for (const entry of this.#entries.values()) if (test(entry.block, entry.content)) this.#remove(entry);
  }

  /** The content as a file of its own. */
  async saved(content: Exclude<Content, { form: 'disk' }>): Promise<Content> {
    const path = this.#dirs.newPath('block');
    try {
      await content.save(path);
      return await diskContent(path);
    } catch (error) {
      await discard(path);
      throw error;
    }
  }

  #lease(entry: Entry): Lease {
    entry.users++;
    this.#pool.touch(entry.tenant);
    return { content: entry.content, [Symbol.dispose]: () => this.#letGo(entry) };
  }

  #letGo(entry: Entry): void {
    if (--entry.users > 0) return;
    this.#pool.dismiss(entry.tenant);
    entry.content.drop();
  }

  #leave(entry: Entry): void {
    this.#entries.delete(blockName(entry.block));
    this.#letGo(entry);
  }

  #remove(entry: Entry): void {
    this.#leave(entry);
    this.#changed(entry.block, undefined);
  }

  /** A block that cannot be written is dropped, and is computed again when it is next needed. */
  async #evict(entry: Entry): Promise<void> {
    using lease = this.#lease(entry);
    const { content } = lease;
    const goesToDisk = content.form !== 'disk' && StorageLevel[entry.block.level].useDisk;
    const file = goesToDisk ? await this.saved(content).catch(() => undefined) : undefined;

    if (this.#entries.get(blockName(entry.block)) !== entry) file?.drop();
    else if (file) this.put(entry.block, file)[Symbol.dispose]();
    else this.#remove(entry);
  }
}

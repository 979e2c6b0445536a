import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';

import type { Settings } from '../../config/settings.ts';
import { type Lease, StoreCache } from '../../stores/cache.ts';
import { mapConcurrently } from '../../stores/concurrency.ts';
import { type ByteRange, type StoredFile, storeOf } from '../../stores/index.ts';
import { localStore } from '../../stores/local.ts';
import { isLocal } from '../../stores/urls.ts';
import type { FileAccess } from '../files/format.ts';
import type { SourceHost, TaskContext } from '../source.ts';

/** A stream may be left early, so it fetches little at first, and twice as much each time. */
const FIRST_WINDOW_BYTES = 256 * 2 ** 10;
const LARGEST_WINDOW_BYTES = 16 * 2 ** 20;
/** Small files cost a request's delay each, so many are fetched at once, up to this much for a task. */
const PREFETCHED_FILE_BYTES = 128 * 2 ** 10;
const PREFETCHED_BYTES = 64 * 2 ** 20;
/** A driver's pod has no shuffle disk, only a small /tmp. */
const DRIVER_POD_CACHE_BYTES = 256 * 2 ** 20;

/** All the formats of a process share one. */
const caches = new WeakMap<SourceHost, StoreCache>();

function cacheOf(host: SourceHost, settings: Settings, task: TaskContext | undefined): StoreCache {
  const most = !task && settings.get('spark.master') === 'kubernetes' ? DRIVER_POD_CACHE_BYTES : Infinity;
  const limit = Math.min(most, settings.get('spark.ringside.stores.cacheSize'));
  const cache = caches.get(host) ?? new StoreCache(join(host.dir, 'stores'), limit);
  caches.set(host, cache);
  return cache;
}

/** The files of any store, through the process's cache. The local paths that it gives last until it is disposed. */
export class StoreAccess implements FileAccess, Disposable {
  readonly #host: SourceHost;
  readonly #settings: Settings;
  readonly #task: TaskContext | undefined;
  readonly #leases = new Map<string, Lease>();
  readonly #seen = new Map<string, Set<number>>();
  #disposed = false;

  constructor(host: SourceHost, settings: Settings, task?: TaskContext) {
    this.#host = host;
    this.#settings = settings;
    this.#task = task;
  }

  bytes(file: StoredFile, range: ByteRange): Promise<Buffer> {
    return buffer(this.#read(file, range, Infinity));
  }

  stream(file: StoredFile, range: ByteRange = [0, file.bytes]): AsyncIterable<Uint8Array> {
    return this.#read(file, range, FIRST_WINDOW_BYTES);
  }

  async localPath(file: StoredFile, ranges: readonly ByteRange[] = [[0, file.bytes]]): Promise<string> {
    if (isLocal(file.url)) return file.url;
    const lease = this.#leases.get(file.url) ?? this.#cache.lease(file);
    this.#leases.set(file.url, lease);
    await this.#fill(file, lease, ranges);
    return lease.path;
  }

  /** A failure is met again, and reported, when the file is read. */
  prefetch(files: readonly StoredFile[]): void {
    let room = PREFETCHED_BYTES;
    const small = files.filter((file) => !isLocal(file.url) && file.bytes <= PREFETCHED_FILE_BYTES);
    const chosen = small.filter((file) => this.#cache.fits(file) && (room -= file.bytes) >= 0);
    mapConcurrently(chosen, async (file) => this.#disposed || (await this.localPath(file))).catch(() => undefined);
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    for (const lease of this.#leases.values()) lease.release();
    this.#leases.clear();
  }

  get #cache(): StoreCache {
    return cacheOf(this.#host, this.#settings, this.#task);
  }

  async #fill(file: StoredFile, lease: Lease, ranges: readonly ByteRange[]): Promise<void> {
    this.#task?.signal.throwIfAborted();
    const { fetchedBytes, cachedBytes } = await lease.fill(
      await storeOf(file.url, this.#settings),
      ranges,
      this.#seenOf(file),
    );
    if (!this.#task) return;
    this.#task.metrics.storeBytesFetched += fetchedBytes;
    this.#task.metrics.storeBytesCached += cachedBytes;
  }

  #seenOf({ url }: StoredFile): Set<number> {
    const seen = this.#seen.get(url) ?? new Set();
    this.#seen.set(url, seen);
    return seen;
  }

  #read(file: StoredFile, [start, end]: ByteRange, firstWindow: number): AsyncIterable<Uint8Array> {
    const range = [start, Math.min(end, file.bytes)] as const;
    if (isLocal(file.url)) return localStore.read(file.url, { range, signal: this.#task?.signal });
    return this.#cache.fits(file) ? this.#cached(file, range, firstWindow) : this.#uncached(file, range);
  }

  async *#cached(file: StoredFile, [start, end]: ByteRange, firstWindow: number): AsyncGenerator<Uint8Array> {
    const lease = this.#cache.lease(file);
    try {
      for (
        let [from, size] = [start, firstWindow];
        from < end;
        from += size, size = Math.min(2 * size, LARGEST_WINDOW_BYTES)
      ) {
        const range = [from, Math.min(end, from + size)] as const;
        await this.#fill(file, lease, [range]);
        yield* localStore.read(lease.path, { range, signal: this.#task?.signal });
      }
    } finally {
      lease.release();
    }
  }

  async *#uncached({ url, version }: StoredFile, range: ByteRange): AsyncGenerator<Uint8Array> {
    const store = await storeOf(url, this.#settings);
    for await (const chunk of store.read(url, { range, version, signal: this.#task?.signal })) {
      if (this.#task) this.#task.metrics.storeBytesFetched += chunk.length;
      yield chunk;
    }
  }
}

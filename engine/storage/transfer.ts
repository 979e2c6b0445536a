/** Cached blocks cross between executors as files, whatever form they are kept in. */
import { open, writeFile } from 'node:fs/promises';

import { present } from '../errors/error.ts';
import type { BlockId, CacheService } from '../protocol/storage.ts';
import { type BlockStore, type Lease, leaseOnce } from './block-store.ts';
import { type Content, discard, diskContent, pathOf } from './contents.ts';

const READ_BYTES = 2 * 2 ** 20;

/** Serves one connection. Dispose of it when that ends. */
export function cacheService(store: BlockStore): CacheService & Disposable {
  const readers = new Map<number, { lease: Lease; position: number }>();
  let handles = 0;

  const close = (handle: number) => {
    readers.get(handle)?.lease[Symbol.dispose]();
    readers.delete(handle);
  };
  return {
    async openBlock(id) {
      let lease = await store.lease(id);
      if (!lease) return undefined;
      if (lease.content.form !== 'disk') {
        using _inMemory = lease;
        lease = leaseOnce(await store.saved(lease.content));
      }
      readers.set(++handles, { lease, position: 0 });
      return handles;
    },

    async readBlock(handle) {
      const reader = present(readers.get(handle), 'open block');
      const { content } = reader.lease;
      await using file = await open(pathOf(content));
      const bytes = Buffer.allocUnsafe(Math.min(READ_BYTES, content.bytes - reader.position));
      const { bytesRead } = await file.read(bytes, 0, bytes.length, reader.position);
      reader.position += bytesRead;
      if (bytesRead === 0) close(handle);
      return bytes.subarray(0, bytesRead);
    },

    [Symbol.dispose]: () => [...readers.keys()].forEach(close),
  };
}

/** Gives nothing if the other executor no longer has the block. */
export async function download(
  from: CacheService,
  { dataset, partition }: BlockId,
  path: string,
): Promise<Content | undefined> {
  const handle = await from.openBlock({ dataset, partition });
  if (typeof handle !== 'number') return undefined;

  async function* chunks(opened: number) {
    for (let bytes; (bytes = await from.readBlock(opened)).length > 0;) yield bytes;
  }
  try {
    await writeFile(path, chunks(handle));
    return await diskContent(path);
  } catch (error) {
    await discard(path);
    throw error;
  }
}

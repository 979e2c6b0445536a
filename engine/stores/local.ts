import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { link, mkdir, readdir, rename, rm, rmdir, stat, unlink, writeFile } from 'node:fs/promises';

import { messageOf, RingsideError } from '../errors/error.ts';
import { mapConcurrently } from './concurrency.ts';
import { storeError } from './errors.ts';
import { type Content, STAGING_PREFIX, type Store, type StoreEntry } from './store.ts';
import { walkTree } from './trees.ts';
import { childOf, nameOf, parentOf } from './urls.ts';

const ABSENT = ['ENOENT', 'ENOTDIR'];
/** What `link` says on a volume that has no hard links, such as an SMB share. */
const NO_LINKS = ['EPERM', 'ENOTSUP', 'ENOSYS'];
const READ_CHUNK_BYTES = 2 ** 20;

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** Gives nothing where the work fails with a code that is `expected`. */
async function attempt<Result>(action: string, url: string, work: Promise<Result>, expected: readonly string[] = []) {
  try {
    return await work;
  } catch (error) {
    if (expected.includes(codeOf(error))) return undefined;
    if (error instanceof RingsideError || codeOf(error) === '') throw error;
    throw storeError('FAILED_FILE_ACCESS', { action, url, reason: messageOf(error) }, { cause: error });
  }
}

async function entryAt(url: string): Promise<StoreEntry | undefined> {
  const stats = await attempt('look at', url, stat(url), ABSENT);
  if (!stats) return undefined;
  if (stats.isDirectory()) return { kind: 'folder', url };
  return { kind: 'file', url, bytes: stats.size, modifiedMs: stats.mtimeMs, version: `${stats.mtimeMs}-${stats.size}` };
}

async function makeFolder(url: string): Promise<void> {
  await attempt('make the folder', url, mkdir(url, { recursive: true }));
}

/** A file is whole, and on the disk, before it gets its name. */
async function drafted<Result>(url: string, content: Content, name: (draft: string) => Promise<Result>) {
  const draft = childOf(parentOf(url), `.draft-${randomUUID()}`);
  await makeFolder(parentOf(url));
  try {
    await attempt('write', url, writeFile(draft, content, { flush: true }));
    return await name(draft);
  } finally {
    await attempt('delete', draft, unlink(draft), ABSENT);
  }
}

async function move(from: string, to: string): Promise<void> {
  const moved = () => rename(from, to).then(() => true);
  if (await attempt('write', to, moved(), ['ENOENT'])) return;
  await makeFolder(parentOf(to));
  await attempt('write', to, moved());
}

/** The machine's own files, and volumes that are mounted among them. */
export const localStore = {
  stat: entryAt,
  makeFolder,
  move,

  async list(folder): Promise<StoreEntry[]> {
    const names = (await attempt('list', folder, readdir(folder), ABSENT)) ?? [];
    const entries = await mapConcurrently(names.sort(), (name) => entryAt(childOf(folder, name)));
    return entries.filter((entry) => entry !== undefined);
  },

  walk: (folder, enters): ReturnType<Store['walk']> => walkTree(localStore, folder, enters),

  async *read(url, { range: [start, end] = [0, Infinity], signal } = {}) {
    if (start >= end) return;
    const highWaterMark = Math.min(READ_CHUNK_BYTES, end - start);
    try {
      yield* createReadStream(url, { start, end: end - 1, highWaterMark, signal }) as AsyncIterable<Buffer>;
    } catch (error) {
      signal?.throwIfAborted();
      if (ABSENT.includes(codeOf(error))) throw storeError('FAILED_READ_FILE.FILE_NOT_EXIST', { url });
      throw storeError('FAILED_FILE_ACCESS', { action: 'read', url, reason: messageOf(error) });
    }
  },

  write: (url, content) => drafted(url, content, (draft) => attempt('write', url, rename(draft, url))),

  create: (url, content) =>
    drafted(url, content, async (draft) => {
      const named = link(draft, url).catch((error: unknown) => {
        if (!NO_LINKS.includes(codeOf(error))) throw error;
        return writeFile(url, content, { flag: 'wx', flush: true });
      });
      const created = named.then(() => true);
      return (await attempt('write', url, created, ['EEXIST'])) ?? false;
    }),

  delete: (url) => attempt('delete', url, rm(url, { recursive: true, force: true, maxRetries: 2 }), ABSENT),

  async deleteFiles(urls) {
    await mapConcurrently(urls, (url) => attempt('delete', url, unlink(url), ABSENT));
  },

  deleteIfEmpty: (folder) => attempt('delete', folder, rmdir(folder), [...ABSENT, 'ENOTEMPTY', 'EEXIST', 'EBUSY']),

  staging(folder, id) {
    const area = childOf(folder, `${STAGING_PREFIX}${id}`);
    return {
      async put(url, _scratchDir, produce) {
        await makeFolder(area);
        return (await produce(childOf(area, nameOf(url)))) ? '' : undefined;
      },
      publish: (url) => move(childOf(area, nameOf(url)), url),
      clear: (): Promise<void> => localStore.delete(area),
    };
  },
} satisfies Store;

import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { link, mkdir, open, readdir, rename, rm, rmdir, stat, unlink, writeFile } from 'node:fs/promises';

import { messageOf, RingsideError } from '../errors/error.ts';
import { mapConcurrently } from './concurrency.ts';
import { storeError } from './errors.ts';
import { type Content, STAGING_PREFIX, type Store, type StoreEntry } from './store.ts';
import { walkTree } from './trees.ts';
import { childOf, nameOf, parentOf } from './urls.ts';

const ABSENT = ['ENOENT', 'ENOTDIR'];
/** What `link` says on a volume that has no hard links, such as an SMB share. */
const NO_LINKS = ['EPERM', 'ENOTSUP', 'ENOSYS'];
const MOST_TRIES = 5;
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

/** Makes the folder only when the work finds it missing, and again if another process deletes it for being empty. */
async function inFolderOf(url: string, work: () => Promise<void>): Promise<void> {
  for (let tries = 1; ; tries++) {
    if (
      await attempt(
        'write',
        url,
        work().then(() => true),
        tries < MOST_TRIES ? ['ENOENT'] : [],
      )
    )
      return;
    await attempt('make the folder', parentOf(url), mkdir(parentOf(url), { recursive: true }), ['ENOENT']);
  }
}

async function flush(path: string): Promise<void> {
  await using handle = await open(path, 'r+');
  await handle.datasync();
}

/** A file is whole, and on the disk, before it gets its name. */
async function drafted<Result>(url: string, content: Content, name: (draft: string) => Promise<Result>) {
  const draft = childOf(parentOf(url), `.draft-${randomUUID()}`);
  try {
    await inFolderOf(url, () => writeFile(draft, content, { flush: true }));
    return await name(draft);
  } finally {
    await attempt('delete', draft, unlink(draft), ABSENT);
  }
}

function move(from: string, to: string): Promise<void> {
  return inFolderOf(to, () => rename(from, to));
}

/** For a store that files are sent to: has one produced at a scratch path, sends it unless it is not to be kept, and deletes it. */
export async function throughScratch(
  path: string,
  produce: (path: string) => Promise<boolean>,
  send: (read: () => AsyncIterable<Uint8Array>, bytes: number) => Promise<string>,
): Promise<string | undefined> {
  try {
    return (await produce(path)) ? await send(() => localStore.read(path), (await stat(path)).size) : undefined;
  } finally {
    await rm(path, { force: true });
  }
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
      async put(url, _scratchPath, produce) {
        await makeFolder(area);
        const path = childOf(area, nameOf(url));
        if (!(await produce(path))) return undefined;
        await attempt('write', url, flush(path));
        return '';
      },
      publish: (url) => move(childOf(area, nameOf(url)), url),
      clear: (): Promise<void> => localStore.delete(area),
    };
  },
} satisfies Store;

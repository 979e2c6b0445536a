import { randomUUID } from 'node:crypto';
import { json, text } from 'node:stream/consumers';

import { z } from 'zod';

import type { Settings } from '../../config/settings.ts';
import { present } from '../../errors/error.ts';
import { mapConcurrently } from '../concurrency.ts';
import { storeError } from '../errors.ts';
import { throughScratch } from '../local.ts';
import { resuming } from '../resuming.ts';
import { type Content, type ReadOptions, type Staging, STAGING_PREFIX } from '../store.ts';
import type { Store, StoredFile, StoreEntry } from '../store.ts';
import { walkTree } from '../trees.ts';
import { byUrl, childOf, nameOf, parentOf, remoteParts } from '../urls.ts';
import { call, type Operation } from './client.ts';

const NOT_FOUND = 'FileNotFoundException';

const fileStatus = z.object({
  pathSuffix: z.string(),
  type: z.string(),
  length: z.number(),
  modificationTime: z.number(),
});
const oneStatus = z.object({ FileStatus: fileStatus });
const listingPage = z.object({
  DirectoryListing: z.object({
    partialListing: z.object({ FileStatuses: z.object({ FileStatus: z.array(fileStatus) }) }),
    remainingEntries: z.number(),
  }),
});

function entryOf(url: string, { type, length, modificationTime }: z.output<typeof fileStatus>): StoreEntry {
  if (type === 'DIRECTORY') return { kind: 'folder', url };
  return { kind: 'file', url, bytes: length, modifiedMs: modificationTime, version: `${modificationTime}-${length}` };
}

/** A request that is repeated needs its body again, which a stream cannot give. */
function bodyOf(url: string, content: Content): NonNullable<Operation['body']> {
  if (typeof content === 'string' || content instanceof Uint8Array) return () => [Buffer.from(content)];
  let taken = false;
  return () => {
    const details = { action: 'write', url, reason: 'the connection to the data node broke.' };
    if (taken) throw storeError('FAILED_FILE_ACCESS', details, { transient: true });
    taken = true;
    return content;
  };
}

export class HdfsStore implements Store {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async stat(url: string): Promise<StoreEntry | undefined> {
    const status = await this.#get(url, 'look at', { op: 'GETFILESTATUS' }, oneStatus);
    return status && entryOf(url, status.FileStatus);
  }

  async list(folder: string): Promise<StoreEntry[]> {
    const entries: StoreEntry[] = [];
    for (let after = {}; ; after = { startAfter: nameOf(entries.at(-1)?.url ?? '') }) {
      const page = await this.#get(folder, 'list', { op: 'LISTSTATUS_BATCH', ...after }, listingPage);
      for (const status of page?.DirectoryListing.partialListing.FileStatuses.FileStatus ?? []) {
        if (status.pathSuffix !== '') entries.push(entryOf(childOf(folder, status.pathSuffix), status));
      }
      if (!page?.DirectoryListing.remainingEntries) return entries.sort(byUrl);
    }
  }

  walk(folder: string, enters?: (name: string) => boolean): Promise<StoredFile[]> {
    return walkTree(this, folder, enters);
  }

  read(url: string, options: ReadOptions = {}): AsyncIterable<Uint8Array> {
    return resuming(url, options, this.#settings.get('spark.ringside.stores.attempts'), async ([start, end]) => {
      // HDFS refuses an offset at the end of a file, and cannot be asked for one version.
      const current = start > 0 || options.version !== undefined ? await this.stat(url) : undefined;
      if (current?.kind === 'file' && (options.version ?? current.version) !== current.version) {
        throw storeError('FAILED_READ_FILE.FILE_CHANGED', { url });
      }
      if (current?.kind === 'file' && start >= current.bytes) return undefined;

      const parameters = { op: 'OPEN', offset: String(start), ...(end < Infinity && { length: String(end - start) }) };
      const open = {
        method: 'GET',
        action: 'read',
        parameters,
        expected: [NOT_FOUND],
        signal: options.signal,
      } as const;
      const body = await call(url, open, this.#settings, (response) => response as AsyncIterable<Buffer>);
      if (!body) throw storeError('FAILED_READ_FILE.FILE_NOT_EXIST', { url });
      return body;
    });
  }

  async write(url: string, content: Content): Promise<void> {
    await this.#drafted(url, content, 'OVERWRITE');
  }

  create(url: string, content: string): Promise<boolean> {
    return this.#drafted(url, content, 'NONE', ['FileAlreadyExistsException']);
  }

  async delete(url: string): Promise<void> {
    await this.#do(url, { method: 'DELETE', action: 'delete', parameters: { op: 'DELETE', recursive: 'true' } });
  }

  async deleteFiles(urls: readonly string[]): Promise<void> {
    await mapConcurrently(urls, (url) => this.deleteIfEmpty(url));
  }

  async makeFolder(url: string): Promise<void> {
    await this.#do(url, { method: 'PUT', action: 'make the folder', parameters: { op: 'MKDIRS' } });
  }

  async deleteIfEmpty(url: string): Promise<void> {
    const expected = ['PathIsNotEmptyDirectoryException'];
    await this.#do(url, { method: 'DELETE', action: 'delete', parameters: { op: 'DELETE' }, expected });
  }

  async move(from: string, to: string): Promise<void> {
    if (await this.#rename(from, to, 'NONE', [NOT_FOUND])) return;
    await this.makeFolder(parentOf(to));
    await this.#rename(from, to, 'NONE');
  }

  staging(folder: string, id: string): Staging {
    const area = childOf(folder, `${STAGING_PREFIX}${id}`);
    return {
      put: (url, scratchPath, produce) =>
        throughScratch(scratchPath, produce, (read) => this.#upload(childOf(area, nameOf(url)), read).then(() => '')),
      publish: (url) => this.move(childOf(area, nameOf(url)), url),
      clear: () => this.delete(area),
    };
  }

  async #upload(url: string, body: Operation['body']): Promise<void> {
    await this.#do(url, { method: 'PUT', action: 'write', parameters: { op: 'CREATE', overwrite: 'true' }, body });
  }

  /** A file of HDFS can be seen while it is written, so it gets its name afterwards. */
  async #drafted(url: string, content: Content, options: 'NONE' | 'OVERWRITE', expected?: string[]): Promise<boolean> {
    const draft = childOf(parentOf(url), `.draft-${randomUUID()}`);
    let named = false;
    try {
      await this.#upload(draft, bodyOf(url, content));
      return (named = await this.#rename(draft, url, options, expected));
    } finally {
      if (!named) await this.delete(draft).catch(() => undefined);
    }
  }

  #rename(from: string, to: string, renameoptions: 'NONE' | 'OVERWRITE', expected: string[] = []): Promise<boolean> {
    const parameters = { op: 'RENAME', destination: `/${present(remoteParts(to), 'path').path}`, renameoptions };
    return this.#do(from, { method: 'PUT', action: 'rename', parameters, expected });
  }

  /** False if it met an exception that was expected. */
  async #do(url: string, operation: Operation): Promise<boolean> {
    return (await call(url, operation, this.#settings, text)) !== undefined;
  }

  #get<Answer>(url: string, action: string, parameters: Operation['parameters'], schema: z.ZodType<Answer>) {
    const operation = { method: 'GET', action, parameters, expected: [NOT_FOUND] } as const;
    return call(url, operation, this.#settings, async (response) => schema.parse(await json(response)));
  }
}

import {
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  paginateListObjectsV2,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';

import type { Settings } from '../../config/settings.ts';
import { mapConcurrently } from '../concurrency.ts';
import { storeError } from '../errors.ts';
import { throughScratch } from '../local.ts';
import { resuming } from '../resuming.ts';
import type { Content, ReadOptions, Staging, Store, StoredFile, StoreEntry } from '../store.ts';
import { byUrl, childOf } from '../urls.ts';
import { clientOf, explained, explaining, nameOfError, objectAt, prefixAt, statusOf } from './client.ts';
import { abortUploads, completeUpload, inParts, type Upload, uploadParts } from './uploads.ts';

const MOST_KEYS_DELETED_AT_ONCE = 1000;
const MOST_PARTS = 10_000;

function fileAt(url: string, bytes = 0, modified?: Date, etag = ''): StoredFile {
  return { kind: 'file', url, bytes, modifiedMs: modified?.getTime() ?? 0, version: etag };
}

/** A folder is only the start that some keys have in common, so there is never one to make or to delete. */
export class S3Store implements Store {
  readonly #client: S3Client;
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#client = clientOf(settings);
    this.#settings = settings;
  }

  async stat(url: string): Promise<StoreEntry | undefined> {
    const isBucket = objectAt(url).Key === '';
    try {
      const head = isBucket ? undefined : await this.#client.send(new HeadObjectCommand(objectAt(url)));
      if (head) return fileAt(url, head.ContentLength, head.LastModified, head.ETag);
    } catch (error) {
      // A policy may allow the keys within a folder, and not the key that has the folder's own name.
      if (statusOf(error) !== 404 && statusOf(error) !== 403) throw explained(error, 'look at', url);
    }
    const first = new ListObjectsV2Command({ ...prefixAt(url), MaxKeys: 1 });
    const { Contents = [] } = await explaining('look at', url, this.#client.send(first));
    return isBucket || Contents.length > 0 ? { kind: 'folder', url } : undefined;
  }

  async list(folder: string): Promise<StoreEntry[]> {
    const entries = await this.#entries(folder, '/');
    return entries.filter(({ url }) => url !== folder && !url.endsWith('/')).sort(byUrl);
  }

  async walk(folder: string, enters: (name: string) => boolean = () => true): Promise<StoredFile[]> {
    const foldersOf = (url: string) =>
      url
        .slice(folder.length + 1)
        .split('/')
        .slice(0, -1);
    return (await this.#entries(folder))
      .filter((entry) => entry.kind === 'file')
      .filter(({ url }) => !url.endsWith('/') && foldersOf(url).every(enters));
  }

  read(url: string, options: ReadOptions = {}): AsyncIterable<Uint8Array> {
    let { version } = options;
    return resuming(url, options, this.#settings.get('spark.ringside.stores.attempts'), async ([start, end]) => {
      const Range = start === 0 && end === Infinity ? undefined : `bytes=${start}-${end === Infinity ? '' : end - 1}`;
      try {
        const get = new GetObjectCommand({ ...objectAt(url), Range, IfMatch: version || undefined });
        const { Body, ETag } = await this.#client.send(get, { abortSignal: options.signal });
        version ??= ETag;
        return Body as AsyncIterable<Uint8Array> | undefined;
      } catch (error) {
        options.signal?.throwIfAborted();
        if (statusOf(error) === 416) return undefined;
        if (statusOf(error) === 412) throw storeError('FAILED_READ_FILE.FILE_CHANGED', { url });
        if (nameOfError(error) === 'NoSuchKey') throw storeError('FAILED_READ_FILE.FILE_NOT_EXIST', { url });
        throw explained(error, 'read', url);
      }
    });
  }

  async write(url: string, content: Content): Promise<void> {
    if (typeof content === 'string' || content instanceof Uint8Array) {
      await explaining('write', url, this.#client.send(new PutObjectCommand({ ...objectAt(url), Body: content })));
    } else {
      await this.#complete(url, await this.#upload(url, content));
    }
  }

  async create(url: string, content: string): Promise<boolean> {
    try {
      await this.#client.send(new PutObjectCommand({ ...objectAt(url), Body: content, IfNoneMatch: '*' }));
      return true;
    } catch (error) {
      if (statusOf(error) === 412 || statusOf(error) === 409) return false;
      throw explained(error, 'write', url);
    }
  }

  async delete(url: string): Promise<void> {
    const within = (await this.#entries(url)).map((entry) => entry.url);
    await this.deleteFiles(objectAt(url).Key === '' ? within : [...within, url]);
  }

  /** They are all in one bucket. Where the server will not delete many at once, or not all, each is asked for by itself. */
  async deleteFiles(urls: readonly string[]): Promise<void> {
    for (let start = 0; start < urls.length; start += MOST_KEYS_DELETED_AT_ONCE) {
      const batch = urls.slice(start, start + MOST_KEYS_DELETED_AT_ONCE);
      if (batch.length > 1 && (await this.#deleteTogether(batch))) continue;
      await mapConcurrently(batch, (url) =>
        explaining('delete', url, this.#client.send(new DeleteObjectCommand(objectAt(url)))),
      );
    }
  }

  makeFolder(): Promise<void> {
    return Promise.resolve();
  }

  deleteIfEmpty(): Promise<void> {
    return Promise.resolve();
  }

  staging(folder: string, id: string): Staging {
    return {
      put: (url, scratchPath, produce) =>
        throughScratch(scratchPath, produce, async (read, bytes) =>
          JSON.stringify(await this.#upload(url, read(), bytes)),
        ),
      publish: (url, ticket) => this.#complete(url, JSON.parse(ticket) as Upload),
      clear: () => explaining('discard uploads in', folder, abortUploads(this.#client, folder, id)),
    };
  }

  #upload(url: string, chunks: AsyncIterable<Uint8Array>, bytes = 0): Promise<Upload> {
    const partBytes = Math.max(this.#settings.get('spark.hadoop.fs.s3a.multipart.size'), Math.ceil(bytes / MOST_PARTS));
    return explaining('write', url, uploadParts(this.#client, url, inParts(chunks, partBytes)));
  }

  /** An upload that is gone was completed by an attempt whose answer was lost, if the object is there. */
  async #complete(url: string, upload: Upload): Promise<void> {
    try {
      await completeUpload(this.#client, url, upload);
    } catch (error) {
      const done = nameOfError(error) === 'NoSuchUpload' && (await this.stat(url))?.kind === 'file';
      if (!done) throw explained(error, 'write', url);
    }
  }

  #deleteTogether(urls: readonly string[]): Promise<boolean> {
    const objects = urls.map(objectAt);
    const Delete = { Objects: objects.map(({ Key }) => ({ Key })), Quiet: true };
    return this.#client.send(new DeleteObjectsCommand({ Bucket: objects[0]?.Bucket, Delete })).then(
      ({ Errors = [] }) => Errors.length === 0,
      () => false,
    );
  }

  /** Other tools mark a folder by an empty object whose key ends in a slash. Those are among these. */
  async #entries(folder: string, Delimiter?: string): Promise<StoreEntry[]> {
    const { Bucket, Prefix } = prefixAt(folder);
    const pageSize = this.#settings.get('spark.hadoop.fs.s3a.paging.maximum');
    const urlOf = (key = '') => `${folder}/${key.slice(Prefix.length)}`;

    const entries: StoreEntry[] = [];
    try {
      for await (const page of paginateListObjectsV2(
        { client: this.#client, pageSize },
        { Bucket, Prefix, Delimiter },
      )) {
        for (const { Key, Size, LastModified, ETag } of page.Contents ?? []) {
          entries.push(fileAt(urlOf(Key), Size, LastModified, ETag));
        }
        for (const common of page.CommonPrefixes ?? []) {
          entries.push({ kind: 'folder', url: childOf(folder, common.Prefix?.slice(Prefix.length, -1) ?? '') });
        }
      }
    } catch (error) {
      throw explained(error, 'list', folder);
    }
    return entries;
  }
}

/** Files by URL. All that is needed is the settings, so any thread of any process can use it. */
import { buffer } from 'node:stream/consumers';

import type { Settings } from '../config/settings.ts';
import { unsupported } from '../errors/error.ts';
import { isMissingFile, storeError } from './errors.ts';
import { localStore } from './local.ts';
import type { Store } from './store.ts';
import { isLocal, relativeTo, remoteParts } from './urls.ts';

export type { ByteRange, Store, StoredFile, StoreEntry } from './store.ts';
export { childOf, nameOf, resolveUrl } from './urls.ts';

const s3 = async (settings: Settings) => new (await import('./s3/store.ts')).S3Store(settings);
const hdfs = async (settings: Settings) => new (await import('./hdfs/store.ts')).HdfsStore(settings);

const remoteStores = new Map<string, (settings: Settings) => Promise<Store>>(
  Object.entries({ s3, s3a: s3, hdfs, webhdfs: hdfs, swebhdfs: hdfs }),
);

/** The store that holds a URL that `resolveUrl` gave. */
export async function storeOf(url: string, settings: Settings): Promise<Store> {
  const scheme = remoteParts(url)?.scheme;
  if (scheme === undefined) return localStore;

  const open = remoteStores.get(scheme);
  if (open) return open(settings);
  const known = [...remoteStores.keys()].map((name) => `${name}://`).join(', ');
  throw unsupported(`The file system ${scheme}://, unlike ${known} and local paths,`);
}

/** Whether the driver and every executor see the same files there, and the files outlive them. */
export function isShared(url: string, settings: Settings): boolean {
  if (!isLocal(url) || settings.get('spark.master') !== 'kubernetes') return true;
  const mounts = settings.get('spark.ringside.sharedPaths')?.split(':') ?? [];
  return mounts.some((mount) => mount !== '' && relativeTo(mount, url) !== undefined);
}

export function checkShared(url: string, settings: Settings): void {
  if (!isShared(url, settings)) throw storeError('PATH_NOT_SHARED', { url });
}

/** All of a small file, or nothing if it is not there. */
export async function readText(store: Store, url: string): Promise<string | undefined> {
  try {
    return (await buffer(store.read(url))).toString();
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error;
  }
}

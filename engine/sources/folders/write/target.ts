/** What a write finds at its path. */
import { realpath } from 'node:fs/promises';

import { mapConcurrently } from '../../../stores/concurrency.ts';
import type { Store, StoredFile } from '../../../stores/store.ts';
import { childOf, isLocal, nameOf, parentOf, relativeTo } from '../../../stores/urls.ts';
import { committedFiles } from '../commit/reading.ts';
import { isBookkeeping } from '../commit/settling.ts';
import { folderError } from '../errors.ts';
import { isDataName } from '../listing.ts';
import { sameNames } from '../partitions/discovery.ts';
import { parseFolderName } from '../partitions/names.ts';

/** Whether a folder has any file but those of writes that have not taken effect. */
export async function holdsFiles(store: Store, folder: string): Promise<boolean> {
  const files = await committedFiles(store, folder, (name) => !isBookkeeping(name));
  return files.some(({ url }) => !isBookkeeping(nameOf(url)));
}

/** A folder that only unfinished writes have made does not count, so that a job that was killed can run again. */
export async function isTaken(store: Store, folder: string): Promise<boolean> {
  const entries = await store.list(folder);
  return !entries.some(({ url }) => isBookkeeping(nameOf(url))) || holdsFiles(store, folder);
}

/** The columns in the names of the folders above some file, if there is one. */
async function partitionColumns(store: Store, folder: string): Promise<string[] | undefined> {
  const entries = (await store.list(folder)).filter(({ url }) => isDataName(nameOf(url)));
  for (const { kind, url } of entries) {
    if (kind === 'file') return [];
    const name = parseFolderName(nameOf(url));
    const below = name && (await partitionColumns(store, url));
    if (below) return [name.column, ...below];
  }
  return undefined;
}

/** A folder with two layouts could not be read. */
export async function checkPartitionedAlike(store: Store, path: string, wanted: readonly string[]): Promise<void> {
  const found = await partitionColumns(store, path);
  if (!found || sameNames(found, wanted)) return;
  throw folderError('CONFLICTING_PARTITION_COLUMN_NAMES', { path, found, other: 'this write', wanted: [...wanted] });
}

export async function checkOverwritable(path: string): Promise<void> {
  if (!isLocal(path) || relativeTo(await realpath(path), process.cwd()) === undefined) return;
  throw folderError('UNSUPPORTED_OVERWRITE.PATH', { path, reason: 'the working folder is inside it' });
}

/** Files that are reached through a link to a folder are someone else's. */
export async function checkOwned(path: string, files: readonly StoredFile[]): Promise<void> {
  if (!isLocal(path) || files.length === 0) return;
  const real = await realpath(path);
  await mapConcurrently([...new Set(files.map(({ url }) => parentOf(url)))], async (folder) => {
    if ((await realpath(folder)) === childOf(real, relativeTo(path, folder) ?? '')) return;
    throw folderError('UNSUPPORTED_OVERWRITE.PATH', { path, reason: `${folder} is reached through a link` });
  });
}

/**
 * For overwriting a file with a folder. Where there are real folders, the file moves into one of its own name, which reads the
 * same. In an object store it hides the folder until it is deleted.
 */
export function loneFile(store: Store, url: string, id: string) {
  const aside = childOf(parentOf(url), `.${nameOf(url)}.${id}`);
  const inside = childOf(url, nameOf(url));
  return {
    makeRoom: async () => {
      await store.move?.(url, aside);
      await store.move?.(aside, inside);
    },
    restore: async () => {
      await store.move?.(inside, aside);
      await store.deleteIfEmpty(url);
      await store.move?.(aside, url);
    },
    retire: () => store.deleteFiles(store.move ? [] : [url]),
  };
}

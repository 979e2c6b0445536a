/** From paths to the files of data that they name. */
import type { Settings } from '../../config/settings.ts';
import { zoneOf } from '../../functions/time-zone.ts';
import { mapConcurrently } from '../../stores/concurrency.ts';
import { type Store, type StoredFile, type StoreEntry, storeOf } from '../../stores/index.ts';
import { byUrl, nameOf, parentOf, relativeTo, resolveUrl } from '../../stores/urls.ts';
import { parseTimestamp } from '../../values/datetime-text.ts';
import type { Options as Parsed } from '../../values/documents/options.ts';
import { committedFiles } from './commit/reading.ts';
import { folderError } from './errors.ts';
import { expandPattern, fitsPattern, isPattern } from './globs.ts';
import type { listingOptions } from './options.ts';
import type { ListedFile } from './partitions/discovery.ts';

type ListingOptions = Parsed<typeof listingOptions> & {
  /** For a table of the catalog, which has no rows until its folder is made. */
  readonly mayBeMissing?: boolean | undefined;
  readonly keepsEmpty?: boolean | undefined;
};

/** As in Spark, names that start with `_` or `.` are markers and work in progress, unless they name a partition. */
export function isDataName(name: string): boolean {
  return !(name.startsWith('.') || (name.startsWith('_') && !name.includes('=')) || name.endsWith('._COPYING_'));
}

/** Each with the folder that the path names, or that holds it. */
async function filesOf(store: Store, entries: readonly StoreEntry[]): Promise<{ file: StoredFile; root: string }[]> {
  const folders = entries.filter(({ kind }) => kind === 'folder').map(({ url }) => url);
  const within = await mapConcurrently(folders, async (root) =>
    (await committedFiles(store, root, isDataName)).map((file) => ({ file, root })),
  );

  // A pattern can name some of the files of a folder whose commit is unfinished.
  const loose = Map.groupBy(
    entries.filter((entry) => entry.kind === 'file'),
    ({ url }) => parentOf(url),
  );
  const beside = await mapConcurrently([...loose], async ([root, files]) => {
    const named = new Set(files.map(({ url }) => url));
    const committed = await committedFiles(store, root, () => false);
    return committed.filter(({ url }) => named.has(url)).map((file) => ({ file, root }));
  });
  return [...within, ...beside].flat().filter(({ file }) => isDataName(nameOf(file.url)));
}

/** A path is a pattern only if nothing has that very name. */
async function filesAt(path: string, { mayBeMissing }: ListingOptions, settings: Settings) {
  const url = resolveUrl(path);
  const store = await storeOf(url, settings);
  const named = await store.stat(url);
  if (named?.kind === 'file') return [{ file: named, root: parentOf(url) }];

  const entries = named ? [named] : isPattern(url) ? await expandPattern(store, url, isDataName) : [];
  if (entries.length === 0 && !mayBeMissing) throw folderError('PATH_NOT_FOUND', { path: url });
  return (await filesOf(store, entries)).sort((a, b) => byUrl(a.file, b.file));
}

function chooser({ pathGlobFilter, modifiedBefore, modifiedAfter }: ListingOptions, settings: Settings) {
  const millis = (given: string) => Number(parseTimestamp(given, zoneOf(settings))) / 1000;
  const before = modifiedBefore === undefined ? Infinity : millis(modifiedBefore);
  const after = modifiedAfter === undefined ? -Infinity : millis(modifiedAfter);

  return ({ url, modifiedMs }: StoredFile) =>
    modifiedMs < before &&
    modifiedMs > after &&
    (pathGlobFilter === undefined || fitsPattern(nameOf(url), pathGlobFilter));
}

/** Each path is a file, a folder or a pattern. Empty files hold no rows, and are left out. */
export async function listFiles(
  paths: readonly string[],
  settings: Settings,
  options: ListingOptions = {},
): Promise<ListedFile[]> {
  const found = (await mapConcurrently(paths, (path) => filesAt(path, options, settings))).flat();
  const base = options.basePath === undefined ? undefined : resolveUrl(options.basePath);
  const isChosen = chooser(options, settings);

  return found
    .filter(({ file }) => (file.bytes > 0 || options.keepsEmpty === true) && isChosen(file))
    .map(({ file, root }) => {
      const folders = relativeTo(base ?? root, parentOf(file.url));
      if (folders === undefined) throw folderError('INVALID_OPTION', { problem: `${file.url} is not within basePath` });
      return { file, folders: options.recursiveFileLookup ? '' : folders };
    });
}

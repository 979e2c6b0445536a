/** What stores with real folders have in common. */
import { mapConcurrently } from './concurrency.ts';
import { storeError } from './errors.ts';
import type { Store, StoredFile } from './store.ts';
import { nameOf } from './urls.ts';

/** Deeper than this, a link must lead back to a folder above it. */
const DEEPEST = 32;

export async function walkTree(
  store: Pick<Store, 'list'>,
  root: string,
  enters: (name: string) => boolean = () => true,
): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  for (let [level, depth] = [[root], 0]; level.length > 0; depth++) {
    if (depth > DEEPEST) {
      const reason = `its folders are more than ${DEEPEST} deep, or a link in it leads back.`;
      throw storeError('FAILED_FILE_ACCESS', { action: 'list', url: root, reason });
    }
    const entries = (await mapConcurrently(level, (folder) => store.list(folder))).flat();
    for (const entry of entries) if (entry.kind === 'file') files.push(entry);
    level = entries.filter(({ kind, url }) => kind === 'folder' && enters(nameOf(url))).map(({ url }) => url);
  }
  return files;
}

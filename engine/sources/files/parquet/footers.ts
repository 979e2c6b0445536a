/** The footers of Parquet files, in whichever store. */
import { present } from '../../../errors/error.ts';
import { mapConcurrently } from '../../../stores/concurrency.ts';
import type { StoredFile } from '../../../stores/store.ts';
import type { FileAccess } from '../format.ts';

/** It has most footers, and the whole of a small file. */
const TAIL_BYTES = 64 * 1024;
/** How many files one query of the kernel's takes. */
const FILES_AT_ONCE = 256;

async function withFooter(file: StoredFile, access: FileAccess): Promise<string> {
  const { url, bytes } = file;
  const path = await access.localPath(file, [[Math.max(0, bytes - TAIL_BYTES), bytes]]);
  if (path === url || bytes <= TAIL_BYTES) return path;

  // The file ends with the size of its footer, and four letters.
  const end = await access.bytes(file, [bytes - 8, bytes]);
  const size = end.toString('latin1', 4) === 'PAR1' ? end.readUInt32LE() + 8 : 0;
  return size > TAIL_BYTES && size <= bytes ? access.localPath(file, [[bytes - size, bytes]]) : path;
}

/** The items a few hundred at a time, each with a local file that has at least its file's footer. */
export async function* withFooters<Item>(
  items: readonly Item[],
  fileOf: (item: Item) => StoredFile,
  access: FileAccess,
) {
  for (let start = 0; start < items.length; start += FILES_AT_ONCE) {
    const some = items.slice(start, start + FILES_AT_ONCE);
    const paths = await mapConcurrently(some, (item) => withFooter(fileOf(item), access));
    yield {
      paths: [...new Set(paths)],
      located: some.map((item, index) => ({ item, path: present(paths[index], 'path') })),
    };
  }
}

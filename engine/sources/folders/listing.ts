import { glob, readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import { messageOf, unsupported } from '../../errors/error.ts';
import type { StoredFile } from '../../stores/index.ts';
import { fileError } from '../files/errors.ts';

export function localPath(path: string): string {
  if (path === '') throw fileError('INVALID_EMPTY_LOCATION', {});
  if (path.startsWith('file:')) return fileURLToPath(path);
  const scheme = /^(\w[\w+.-]+):\/\//.exec(path)?.[1];
  if (scheme) throw unsupported(`The file system ${scheme}://`);
  return resolve(path);
}

export async function statIfPresent(path: string) {
  try {
    return await stat(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw fileError('FAILED_FILE_ACCESS', { reason: messageOf(error) });
  }
}

/** As in Spark, names that start with `_` or `.` are markers and work in progress, not data. */
function isData(path: string): boolean {
  return !/^[_.]/.test(basename(path));
}

async function filesAt(path: string, depth = 0): Promise<StoredFile[]> {
  const stats = await statIfPresent(path);
  if (!stats) throw fileError('PATH_NOT_FOUND', { path });
  if (!stats.isDirectory())
    return [
      {
        kind: 'file',
        url: path,
        bytes: stats.size,
        modifiedMs: stats.mtimeMs,
        version: `${stats.mtimeMs}-${stats.size}`,
      },
    ];
  if (depth > 0) throw unsupported(`Reading a folder within a folder, such as ${path},`);

  const names = (await readdir(path)).filter(isData).sort();
  return (await Promise.all(names.map((name) => filesAt(join(path, name), depth + 1)))).flat();
}

/** A path is a pattern only if nothing has that very name. */
async function matches(path: string): Promise<string[]> {
  if (!/[*?[{]/.test(path) || (await statIfPresent(path))) return [path];
  const found = (await Array.fromAsync(glob(path))).filter(isData).sort();
  return found.length > 0 ? found : [path];
}

/** The files that paths name: each a file, a folder of files, or a pattern. Empty files hold no rows, and are left out. */
export async function listFiles(paths: readonly string[]): Promise<StoredFile[]> {
  const roots = (await Promise.all(paths.map((path) => matches(localPath(path))))).flat();
  return (await Promise.all(roots.map((root) => filesAt(root)))).flat().filter(({ bytes }) => bytes > 0);
}

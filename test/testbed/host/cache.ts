import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from './lock.ts';
import { cacheDirectory } from './paths.ts';
import { step } from './progress.ts';

/** Gives the cache's folder for this key, filling it first if need be. An interrupted build leaves no entry. */
export async function cached(key: string, build: (directory: string) => Promise<unknown>): Promise<string> {
  const entry = join(cacheDirectory, key);
  if (existsSync(entry)) return entry;

  await withLock(`${entry}.lock`, async () => {
    if (existsSync(entry)) return;

    const partial = `${entry}.partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial);
    await step(`Building ${key}, once for this machine`, () => build(partial));
    renameSync(partial, entry);
  });
  return entry;
}

/** The part of a key that changes when the testbed's own input to a build does. */
export function fingerprint(directory: string): string {
  const hash = createHash('sha256');
  const files = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();

  for (const file of files) hash.update(file.slice(directory.length)).update(readFileSync(file));
  return hash.digest('hex').slice(0, 8);
}

/** Hadoop's patterns: `*`, `?` and `[a-z]` within one name, and `{a,b}` for choices. */
import { posix } from 'node:path';

import { mapConcurrently } from '../../stores/concurrency.ts';
import { storeError } from '../../stores/errors.ts';
import type { Store, StoreEntry } from '../../stores/store.ts';
import { byUrl, nameOf, parentOf } from '../../stores/urls.ts';

const MOST_CHOICES = 10_000;

type NameTest = (name: string) => boolean;

export function isPattern(url: string): boolean {
  return /[*?[{]/.test(url);
}

function choicesOf(pattern: string): string[] {
  const [done, open] = [new Set<string>(), [pattern]];
  for (let tried = 0, next = open.pop(); next !== undefined; next = open.pop()) {
    if (++tried > MOST_CHOICES) {
      throw storeError('INVALID_LOCATION', { url: pattern, problem: `it has more than ${MOST_CHOICES} choices` });
    }
    const braces = /\{([^{}]*)\}/.exec(next);
    if (!braces) done.add(next);
    for (const choice of braces?.[1]?.split(',') ?? []) open.push(next.replace(braces?.[0] ?? '', () => choice));
  }
  return [...done];
}

export function fitsPattern(name: string, pattern: string): boolean {
  return posix.matchesGlob(name, pattern);
}

/** Only the folders that the pattern can lead through are listed. */
async function matchesOf(store: Store, pattern: string, isVisible: NameTest): Promise<StoreEntry[]> {
  if (!isPattern(pattern) || parentOf(pattern) === pattern) return [(await store.stat(pattern)) ?? []].flat();

  const folders = (await matchesOf(store, parentOf(pattern), isVisible)).filter(({ kind }) => kind === 'folder');
  const entries = await mapConcurrently(folders, ({ url }) => store.list(url));
  return entries.flat().filter(({ url }) => isVisible(nameOf(url)) && fitsPattern(nameOf(url), nameOf(pattern)));
}

/** From its first wildcard on, it matches only names that are visible. */
export async function expandPattern(store: Store, pattern: string, isVisible: NameTest): Promise<StoreEntry[]> {
  const found = (await mapConcurrently(choicesOf(pattern), (choice) => matchesOf(store, choice, isVisible))).flat();
  return [...new Map(found.map((entry) => [entry.url, entry])).values()].sort(byUrl);
}

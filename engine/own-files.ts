import { extname } from 'node:path';

/** The checkout, or `dist`. The build puts shared code in `dist/engine`, so this file is one folder deep in both. */
export const ownRoot = new URL('..', import.meta.url);

/** One of the build's entry points, as source or as built, whichever is running. */
export function entryPoint(
  path: 'cli/main' | 'engine/api/index' | 'engine/kernel/evaluator-thread' | 'engine/threads/main',
): URL {
  return new URL(path + extname(import.meta.url), ownRoot);
}

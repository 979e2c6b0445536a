import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Public test data, which is kept beside the checkout and never in it. */
export const corpus = process.env.RINGSIDE_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));

/** Whether tests that need the corpus can run. Without it they fail in CI, and elsewhere say that they are skipped. */
export function hasCorpus(suite: string): boolean {
  if (existsSync(corpus)) return true;
  const problem = `${suite} needs the public test data in ${corpus} (or RINGSIDE_CORPUS), which is not there.`;
  if (process.env.CI) throw new Error(problem);
  process.stderr.write(`\n*** SKIPPED: ${problem} ***\n\n`);
  return false;
}

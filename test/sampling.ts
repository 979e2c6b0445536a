/** `make test` must stay under half an hour, so it takes a sample of the slow suites. `make test-full` runs them whole. */
import { describe, it } from '@jest/globals';

export const isFullRun = Boolean(process.env.RINGSIDE_TEST_FULL);

export const slow = isFullRun ? it : it.skip;

export const slowSuite = isFullRun ? describe : describe.skip;

/** The first of every `step` items, or in a full run all. */
export function sampled<Item>(items: readonly Item[], step: number): Item[] {
  return items.filter((_item, index) => isFullRun || index % step === 0);
}

/** Every statement whose answer Spark has recorded: none may give another answer silently, and no fewer may match. */
import { readFileSync } from 'node:fs';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { hasCorpus } from './corpus.ts';
import { exampleSuites, goldenSuites } from './golden-files.ts';
import { runSuite, startDriver } from './judge.ts';
import { isKnownDifference } from './known-differences.ts';

const floors = JSON.parse(readFileSync(new URL('matches.json', import.meta.url), 'utf8'));
const available = hasCorpus("The comparison with Spark's recorded answers");

(available ? describe : describe.skip)("Spark's recorded answers", () => {
  const suites = available ? [...exampleSuites(), ...goldenSuites()] : [];
  let driver;
  beforeAll(async () => (driver = await startDriver()));
  afterAll(() => driver.stop());

  test('include every file that has had a match', () => {
    expect(suites.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(floors)));
  });

  for (const suite of suites) {
    test(
      suite.name,
      async () => {
        const judgements = await runSuite(driver, suite);
        const faults = judgements.filter(({ verdict }) => verdict === 'wrong' || verdict === 'crashed');

        expect(faults.filter((fault) => !isKnownDifference(suite.name, fault))).toEqual([]);
        expect(judgements.filter(({ verdict }) => verdict === 'match').length).toBeGreaterThanOrEqual(
          floors[suite.name] ?? 0,
        );
      },
      300_000,
    );
  }
});

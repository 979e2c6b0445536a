/** Every statement whose answer Spark has recorded: none may give another answer silently, and none may stop matching. */
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { sampled } from '../sampling.ts';
import { hasCorpus } from './corpus.ts';
import { exampleSuites, goldenSuites } from './golden-files.ts';
import { runSuite, startDriver } from './judge.ts';
import { knownDifference } from './known-differences.ts';
import { matchingPlaces, readRecords } from './ratchet.ts';

const records = readRecords();
const available = hasCorpus("The comparison with Spark's recorded answers");

(available ? describe : describe.skip)("Spark's recorded answers", () => {
  const suites = available ? [...exampleSuites(), ...goldenSuites()] : [];
  let driver;
  beforeAll(async () => (driver = await startDriver()));
  afterAll(() => driver.stop());

  test('are the ones that the docs count', () => {
    expect(Object.fromEntries(suites.map(({ name, cases }) => [name, cases.length]))).toEqual(
      Object.fromEntries(Object.entries(records).map(([name, { statements }]) => [name, statements])),
    );
  });

  for (const suite of sampled(suites, 6)) {
    test(
      suite.name,
      async () => {
        const judgements = await runSuite(driver, suite);
        const faults = judgements.filter(({ verdict }) => verdict === 'wrong' || verdict === 'crashed');

        expect(faults.filter((fault) => !knownDifference(suite.name, fault))).toEqual([]);
        const recorded = matchingPlaces(records[suite.name]).map((place) => judgements[place]);
        expect(recorded.filter(({ verdict }) => verdict !== 'match')).toEqual([]);
      },
      300_000,
    );
  }
});

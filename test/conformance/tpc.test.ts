/** The queries derived from TPC-H and TPC-DS, at scale 1, on two executor processes that shuffle between them. */
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { advise } from '../../engine/advisor/advise.ts';
import { Settings } from '../../engine/config/settings.ts';
import { Driver } from '../../engine/driver/driver.ts';
import { terminalLog } from '../../engine/driver/log.ts';
import { parseMaster } from '../../engine/driver/master.ts';
import { sampled } from '../sampling.ts';
import { hasCorpus } from './corpus.ts';
import { compareQuery, queryNames, tpcSession } from './tpc/queries.ts';

const available = hasCorpus('The TPC queries');

(available ? describe : describe.skip).each([
  ['tpch', 22],
  ['tpcds', 103],
] as const)('%s', (benchmark, count) => {
  const names = available ? queryNames(benchmark) : [];
  const chosen = sampled(names, benchmark === 'tpch' ? 1 : 6);
  let driver, session;
  let shuffles = 0;

  beforeAll(async () => {
    driver = await Driver.start(parseMaster('local-cluster[2,1,2048]'), Settings.defaults, terminalLog);
    session = await tpcSession(driver, benchmark);

    const submit = driver.dispatcher.submit.bind(driver.dispatcher);
    driver.dispatcher.submit = (run, admitted) => {
      if (run.taskCount > 1 && run.spec(admitted).writesShuffle) shuffles++;
      submit(run, admitted);
    };
  }, 1_200_000);
  afterAll(() => driver.stop());

  for (const name of chosen) {
    test(`${name} gives Spark's answer`, async () => {
      const { actual, expected } = await compareQuery(session, benchmark, name);
      expect(actual).toEqual(expected);
    }, 600_000);
  }

  if (benchmark === 'tpch') {
    test('the advisor finds nothing wrong with them', () => expect(advise(driver.events.state)).toEqual([]));
  }

  test(`${chosen.length} of all ${count} ran, with stages of several tasks that wrote shuffle files`, () => {
    expect(names).toHaveLength(count);
    expect(shuffles).toBeGreaterThan(chosen.length);
  });
});

/** However a query is optimized, divided and joined, its answer is the one that Spark gives. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { Session } from '../../engine/api/index.ts';
import { optimizerRules } from '../../engine/config/planner.ts';
import { seeded } from '../../engine/seeded.fixture.ts';
import { ringsideAnswer, sparkAnswers } from '../spark/answers.ts';
import { layouts, randomQuery, tableStatements } from './random-queries.ts';

const queries = await fc.sample(randomQuery, seeded(30));
const dir = mkdtempSync(join(tmpdir(), 'invariance-'));
const comparable = ({ seconds: _seconds, ...answer }) => answer;
let expected;

beforeAll(async () => {
  const settings = { 'spark.sql.shuffle.partitions': '1', 'spark.sql.codegen.wholeStage': 'false' };
  const answers = await sparkAnswers([...tableStatements, ...queries], settings, dir);
  expected = answers.slice(tableStatements.length).map(comparable);
}, 1_200_000);

afterAll(() => rmSync(dir, { recursive: true }));

test('many of the queries have rows, and none is a mistake', () => {
  expect(expected.filter(({ rows }) => !rows)).toEqual([]);
  expect(expected.filter(({ rows }) => rows.length > 0).length).toBeGreaterThan(queries.length / 3);
});

describe.each(['local[1]', 'local-cluster[2,1,512]', 'local-cluster[3,2,512]'])('on %s', (master) => {
  let spark;
  beforeAll(async () => {
    spark = await Session.builder().master(master).getOrCreate();
    for (const statement of tableStatements) await spark.sql(statement);
  });
  afterAll(() => spark.stop());

  async function expectAnswer(index, settings) {
    for (const [key, value] of Object.entries(settings)) spark.conf.set(key, value);
    const answer = comparable(await ringsideAnswer(spark, queries[index]));
    expect({ query: queries[index], settings, ...answer }).toEqual({
      query: queries[index],
      settings,
      ...expected[index],
    });
  }

  test('with any number of partitions, way of joining, and choice of rules', async () => {
    const chosen = await fc.sample(layouts, {
      seed: master.length + Number(/\d/.exec(master)),
      numRuns: queries.length,
    });
    for (const [index, layout] of chosen.entries()) await expectAnswer(index, layout);
  }, 1_200_000);

  if (master === 'local[1]') {
    test.each(Object.keys(optimizerRules))(
      'with %s off',
      async (rule) => {
        for (let index = rule.length % 3; index < queries.length; index += 3)
          await expectAnswer(index, { 'spark.sql.optimizer.excludedRules': rule });
      },
      1_200_000,
    );
  }
});

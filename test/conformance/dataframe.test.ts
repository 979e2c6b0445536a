import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { builderWith } from '../integration/builder.ts';
import { pysparkAnswers, ringsideAnswer, settings, textOf } from './dataframe-answers.ts';
import { programs } from './dataframe-programs.ts';
import { executorLayouts } from './executor-layouts.ts';

const dir = mkdtempSync(join(tmpdir(), 'dataframe-'));

/** In these programs, one engine knows of a column that cannot be NULL and the other does not. */
const otherNullability = /F\.(encode|from_unixtime|from_csv|window)|unionByName|na\.(fill|replace)|crosstab/;

function comparable(text, { nullable, rows, value, ...rest }) {
  return {
    ...rest,
    value: typeof value === 'number' ? value.toPrecision(12) : value,
    nullable: otherNullability.test(text) ? undefined : nullable,
    rows: /\.orderBy\(.*\.limit\(/.test(text) ? rows : rows?.map((row) => JSON.stringify(row)).sort(),
  };
}

let answers;
beforeAll(async () => (answers = await pysparkAnswers(dir)), 900_000);
afterAll(() => rmSync(dir, { recursive: true }));

describe.each(executorLayouts)("PySpark's answer, on %s", (_layout, layout) => {
  let spark;
  beforeAll(async () => {
    spark = await builderWith({ ...settings, ...layout }).getOrCreate();
  });
  afterAll(() => spark.stop());

  test.each(programs.map((program, index) => [textOf(program, 'javascript'), index]))('%s', async (text, index) => {
    expect(comparable(text, await ringsideAnswer(spark, programs[index]))).toEqual(comparable(text, answers[index]));
  });
});

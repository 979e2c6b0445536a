import { expect, test } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { scratchFolder } from '../scratch.ts';

const { path } = scratchFolder();

test("the extremes of Parquet's floating-point columns are those of the values, and not of the statistics", async () => {
  const spark = await Session.builder().master('local[1]').getOrCreate();
  const rows = await spark.sql("VALUES (1.5F, 1.5D, 1.5D), (2.5F, 2.5D, double('NaN')) AS t(f, d, odd)");
  await rows.write.parquet(path('numbers'));

  const stored = await spark.read.parquet(path('numbers'));
  const extremes = [];
  for (const call of ['max(f)', 'max(d)', 'max(odd)', 'min(f)', 'min(d)', 'min(odd)'])
    extremes.push(...(await stored.selectExpr(call).collect({ arrays: true })).flat());
  await spark.stop();
  expect(extremes).toEqual([2.5, 2.5, NaN, 1.5, 1.5, 1.5]);
});

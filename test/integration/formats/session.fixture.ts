import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { afterAll, beforeAll, beforeEach, jest } from '@jest/globals';

import { isFullRun } from '../../sampling.ts';
import { builderWith } from '../builder.ts';

/** How many times as many cases the property tests try. */
export const EFFORT = isFullRun ? 10 : 1;

/** A session for the file's tests, with the warnings that each test's queries have printed. */
export function formatSession(master = 'local[2]', settings: Record<string, string> = {}) {
  const state = { spark: undefined, warnings: [] as string[] };
  const write = process.stderr.write.bind(process.stderr);

  beforeAll(async () => {
    jest
      .spyOn(process.stderr, 'write')
      .mockImplementation((text: string) =>
        String(text).startsWith('Warning: ')
          ? state.warnings.push(text.slice('Warning: '.length, -1)) > 0
          : write(text),
      );
    state.spark = await builderWith({ 'spark.sql.session.timeZone': 'UTC', ...settings })
      .master(master)
      .getOrCreate();
  });
  beforeEach(() => void (state.warnings = []));
  afterAll(async () => {
    await state.spark.stop();
    jest.restoreAllMocks();
  });
  return state;
}

export async function withSettings(spark, settings: Record<string, string | number>, action) {
  for (const [key, value] of Object.entries(settings)) spark.conf.set(key, value);
  try {
    return await action();
  } finally {
    for (const key of Object.keys(settings)) spark.conf.unset(key);
  }
}

export const arrays = async (df) => (await df).collect({ arrays: true });

/** The rows when the files are cut into pieces of this size, and how many tasks had any. */
export function inPieces(spark, bytes: number, df): Promise<{ rows: unknown[][]; tasks: number }> {
  const settings = { 'spark.sql.files.maxPartitionBytes': bytes, 'spark.sql.files.openCostInBytes': bytes };
  return withSettings(spark, settings, async () => {
    const rows = await arrays((await df).selectExpr('spark_partition_id()', '*'));
    return { rows: rows.map((row) => row.slice(1)), tasks: new Set(rows.map(([task]) => task)).size };
  });
}

export function partsIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => name.startsWith('part-'));
  return names.sort().map((name) => join(folder, name));
}

export const textIn = (folder: string) =>
  partsIn(folder)
    .map((path) => readFileSync(path, 'utf8'))
    .join('');

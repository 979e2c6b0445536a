/** The same statements on Apache Spark and on Ringside, with answers in one form. */
import { join } from 'node:path';

import { exec } from '../testbed/host/exec.ts';
import { sparkEnvironment } from './install.ts';

/** Every value is cast to text by the engine that computed it. */
export type Answer = { columns: string[]; rows: (string | null)[][]; seconds: number } | { condition: string };

/** Spark leaves files in its working folder, `cwd`. */
export async function sparkAnswers(
  statements: string[],
  settings: Record<string, string>,
  cwd: string,
): Promise<Answer[]> {
  const script = new URL('answer.py', import.meta.url).pathname;
  const pairs = Object.entries({ 'spark.local.dir': join(cwd, 'spark'), ...settings }).map((pair) => pair.join('='));
  const options = { cwd, env: await sparkEnvironment(), input: JSON.stringify(statements) };
  return JSON.parse(await exec(['python3', script, ...pairs], options));
}

export async function ringsideAnswer(spark, statement: string): Promise<Answer> {
  const started = performance.now();
  try {
    const result = await spark.sql(statement);
    const names = result.columns.map((_name, index) => `c${index}`);
    const texts = result.toDF(...names).selectExpr(...names.map((name) => `CAST(${name} AS STRING)`));
    return {
      columns: result.schema.fields.map((field) => `${field.name}: ${field.dataType.simpleString()}`),
      rows: names.length > 0 ? await texts.collect({ arrays: true }) : [],
      seconds: (performance.now() - started) / 1000,
    };
  } catch (error) {
    return { condition: error.condition === 'INTERNAL_ERROR' ? error.message : (error.condition ?? error.stack) };
  }
}

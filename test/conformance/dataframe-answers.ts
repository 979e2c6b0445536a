/** The programs of dataframe-programs.ts on PySpark and on Ringside, with answers in one form. */
import { join } from 'node:path';

import { DataFrame, functions, Window } from '../../engine/api/index.ts';
import { sparkEnvironment } from '../spark/install.ts';
import { exec } from '../testbed/host/exec.ts';
import { type Program, programs, tables } from './dataframe-programs.ts';

export const settings = { 'spark.sql.session.timeZone': 'America/Los_Angeles', 'spark.sql.shuffle.partitions': '3' };

const AsyncFunction = (async () => undefined).constructor;

export function textOf(program: Program, language: 'python' | 'javascript'): string {
  return typeof program === 'string' ? program : program[language];
}

/** Spark leaves files in its working folder, `cwd`. */
export async function pysparkAnswers(cwd: string) {
  const request = {
    settings: { ...settings, 'spark.local.dir': join(cwd, 'spark') },
    tables,
    programs: programs.map((program) => textOf(program, 'python')),
  };
  const script = new URL('dataframe.py', import.meta.url).pathname;
  return JSON.parse(
    await exec(['python3', script], { cwd, env: await sparkEnvironment(), input: JSON.stringify(request) }),
  );
}

async function described(result) {
  if (!(result instanceof DataFrame)) return { value: result };
  const numbered = result.columns.map((_name, index) => `c${index}`);
  const texts = result.toDF(numbered).selectExpr(numbered.map((name) => `CAST(${name} AS STRING)`));
  return {
    columns: result.dtypes.map((column) => column.join(': ')),
    nullable: result.schema.fields.map(({ nullable }) => nullable),
    rows: await texts.collect({ arrays: true }),
  };
}

export async function ringsideAnswer(spark, program: Program) {
  const names = { spark, F: functions, Window };
  for (const [name, query] of Object.entries(tables)) names[name] = await spark.sql(query);

  const { log } = console;
  let printed = '';
  console.log = (text) => (printed += `${text}\n`);
  try {
    const run = AsyncFunction(...Object.keys(names), `return (${textOf(program, 'javascript')});`);
    const result = await run(...Object.values(names));
    return result === undefined ? { printed } : await described(result);
  } catch (error) {
    return { condition: error.condition === 'INTERNAL_ERROR' ? error.message : (error.condition ?? error.stack) };
  } finally {
    console.log = log;
  }
}

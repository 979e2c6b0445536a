/** Runs Spark's recorded statements, and compares. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { Settings } from '../../engine/config/settings.ts';
import { Driver } from '../../engine/driver/driver.ts';
import { terminalLog } from '../../engine/driver/log.ts';
import { parseMaster } from '../../engine/driver/master.ts';
import { RingsideError } from '../../engine/errors/error.ts';
import { columnsOf } from '../../engine/plan/analyzer/relation.ts';
import { typeName } from '../../engine/plan/types.ts';
import { NO_PARAMETERS } from '../../engine/session/analysis.ts';
import { completed } from '../../engine/session/commands/dynamic.ts';
import { SessionState } from '../../engine/session/state.ts';
import { execute } from '../../engine/session/statements.ts';
import { parseStatement } from '../../engine/sql/parse.ts';
import { findZone } from '../../engine/values/zone.ts';
import { Divergence } from './divergence.ts';
import type { Case, Suite } from './golden-files.ts';
import { BINARY_STYLE, lineOf, masked, printed, suppliedTables } from './harness.ts';
import { differOnlyInTies, isOrdered } from './row-order.ts';

/**
 * `match` is the same names, types and rows, or an error with the same condition. `refused` is any other error that has a
 * name. `wrong` is another answer with no error, and `crashed` an error with no name. `skipped` is another answer where
 * one is to be expected: a plan, or what depends on a statement or a setting that was refused. Only `match` counts.
 */
export type Verdict = 'match' | 'refused' | 'skipped' | 'wrong' | 'crashed';

export interface Judgement extends Case {
  verdict: Verdict;
  actual: string;
}

const RECORDED_ZONE = 'America/Los_Angeles';
const quietLog = { ...terminalLog, warn: () => undefined };

/** No two runs give the same value for the examples of these, so only its name and type are compared. */
export const unrepeatableFunctions = [
  ...['curdate', 'current_date', 'current_time', 'current_timestamp', 'current_timezone', 'localtimestamp', 'now'],
  ...[
    'unix_timestamp',
    'rand',
    'randn',
    'random',
    'shuffle',
    'uuid',
    'current_user',
    'session_user',
    'user',
    'version',
  ],
];

/** A seed, or a time to convert, makes a call repeatable. */
function isUnrepeatable({ name: suite }: Suite, { sql }: Case): boolean {
  const [, name = '', args = ''] = /^SELECT (\w+)(?:\((.*)\))?;$/.exec(sql) ?? [];
  const unseeded = args === '' || name === 'shuffle' || name === 'current_time';
  return suite.startsWith('examples/') && unrepeatableFunctions.includes(name) && unseeded;
}

/** The harness runs these files with `spark.sql.legacy.interval.enabled`, which shows only in the type of an interval. */
function hasLegacyInterval({ name }: Suite, { schema }: Case): boolean {
  return name.startsWith('postgreSQL/') && /:interval[,>]/.test(schema);
}

/** The examples record cells without their margins. */
function sameLines(actual: string, expected: string, ordered: boolean): boolean {
  const tidy = (text: string) => {
    const lines = text.split('\n').map((line) => line.trim());
    return (ordered ? lines : lines.sort()).filter(Boolean).join('\n');
  };
  return tidy(actual) === tidy(expected);
}

async function answer(session: SessionState, suite: Suite, expected: Case): Promise<Judgement> {
  const [statement] = completed(parseStatement(expected.sql), session, NO_PARAMETERS);
  const result = await execute(session, statement);
  const fields = columnsOf(result);
  const values = fields.length === 0 ? [] : await session.allRows(result);

  const style = {
    zone: findZone(session.settings.get('spark.sql.session.timeZone')),
    binary: suite.settings[BINARY_STYLE],
  };
  const print = (row) => {
    const cells = row.map((value, index) => printed(value, fields[index].type, style));
    return masked(lineOf(cells, row, statement), session.settings.get('spark.sql.warehouse.dir'));
  };
  const rows = values.map(print);
  const ordered = isOrdered(statement);
  const sameRows = async () =>
    isUnrepeatable(suite, expected) ||
    sameLines(rows.join('\n'), expected.output, ordered) ||
    (ordered && (await differOnlyInTies(session, result, [rows, expected.output.split('\n')], print)));

  const schema = typeName({ kind: 'struct', fields });
  const bare = (text: string) => text.replace(/\s+/g, '');
  const same = expected.condition === undefined && bare(schema) === bare(expected.schema) && (await sameRows());
  // Plans are each engine's own, and so is what it says about a function.
  const miss = statement.kind === 'explain' || statement.kind === 'describe-function' ? 'skipped' : 'wrong';
  return { ...expected, verdict: same ? 'match' : miss, actual: [schema, ...rows].join('\n') };
}

function failure(expected: Case, error): Judgement {
  const named = error instanceof RingsideError && error.condition !== 'INTERNAL_ERROR';
  const verdict = !named ? 'crashed' : error.condition === expected.condition ? 'match' : 'refused';
  return { ...expected, verdict, actual: named ? error.message : String(error.stack) };
}

export function startDriver(): Promise<Driver> {
  return Driver.start(parseMaster('local[1]'), Settings.defaults, quietLog);
}

/** A supplied table is made only for a suite that names it, and has no view of its own by that name from the start. */
async function prepare(session: SessionState, suite: Suite, divergence: Divergence): Promise<void> {
  for (const [name, query] of Object.entries(suppliedTables)) {
    const first = suite.cases.find(({ sql }) => sql.toLowerCase().includes(name));
    if (first && !new RegExp(`view\\s+${name}\\b`, 'i').test(first.sql)) {
      await execute(session, parseStatement(`CREATE TABLE ${name} AS ${query}`));
    }
  }
  for (const [key, value] of Object.entries(suite.settings)) {
    try {
      session.configure({ [key]: value });
    } catch {
      divergence.refuseSetting(key);
    }
  }
}

export async function runSuite(driver: Driver, suite: Suite): Promise<Judgement[]> {
  const warehouse = mkdtempSync(join(tmpdir(), 'ringside-warehouse-'));
  const settings = { 'spark.sql.session.timeZone': RECORDED_ZONE, 'spark.sql.warehouse.dir': warehouse };
  const session = new SessionState(driver, Settings.defaults.with(settings));
  const divergence = new Divergence();
  const judgements: Judgement[] = [];

  try {
    await prepare(session, suite, divergence);
    for (const expected of suite.cases) {
      const answered = await answer(session, suite, expected).catch((error: unknown) => ({ error }));
      const failed = 'error' in answered;
      const judgement = failed ? failure(expected, answered.error) : answered;
      const excused =
        judgement.verdict === 'wrong' && (divergence.affects(expected.sql) || hasLegacyInterval(suite, expected));
      judgements.push(excused ? { ...judgement, verdict: 'skipped' } : judgement);
      if (!failed || expected.condition === undefined)
        divergence.follow(expected.sql, !failed && expected.condition === undefined);
    }
  } finally {
    rmSync(warehouse, { recursive: true, force: true });
  }
  return judgements;
}

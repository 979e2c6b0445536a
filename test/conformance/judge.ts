/** Runs Spark's recorded statements, and compares. */
import { Settings } from '../../engine/config/settings.ts';
import { Driver } from '../../engine/driver/driver.ts';
import { terminalLog } from '../../engine/driver/log.ts';
import { parseMaster } from '../../engine/driver/master.ts';
import { RingsideError } from '../../engine/errors/error.ts';
import { columnsOf } from '../../engine/plan/analyzer/relation.ts';
import { type DataType, typeName } from '../../engine/plan/types.ts';
import { SessionState } from '../../engine/session/state.ts';
import { execute } from '../../engine/session/statements.ts';
import { parseStatement } from '../../engine/sql/parse.ts';
import { formatValue } from '../../engine/values/text.ts';
import { findZone } from '../../engine/values/zone.ts';
import { type Case, IRRELEVANT_SETTING, type Suite } from './golden-files.ts';

/**
 * `match` is the same names, types and rows, or an error with the same condition. `refused` is any other error that has a
 * name. `wrong` is another answer with no error, and `crashed` an error with no name.
 */
export type Verdict = 'match' | 'refused' | 'skipped' | 'wrong' | 'crashed';

export interface Judgement extends Case {
  verdict: Verdict;
  actual: string;
}

const RECORDED_ZONE = 'America/Los_Angeles';

/** A value as Spark's test harness prints it. */
function printed(value, type: DataType, zone, nested = false): string {
  if (value === null) return nested ? 'null' : 'NULL';
  const part = (item, itemType) => printed(item, itemType, zone, true);
  switch (type.kind) {
    case 'string':
      return nested ? `"${value}"` : value;
    case 'array':
      return `[${value.map((element) => part(element, type.element)).join(',')}]`;
    case 'map':
      return `{${value
        .map(([key, entry]) => `${part(key, type.key)}:${part(entry, type.value)}`)
        .sort()
        .join(',')}}`;
    case 'struct':
      return `{${type.fields.map((field, index) => `"${field.name}":${part(value[index], field.type)}`).join(',')}}`;
    default:
      return formatValue(value, type, { zone, purpose: 'cast' });
  }
}

/** Spark's harness sorts the rows of a query that does not, and the examples record cells without their margins. */
function sameRows(actual: string[], { sql, output }: Case): boolean {
  const tidy = (text: string) =>
    text
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  const [ours, theirs] = [tidy(actual.join('\n')), tidy(output)];
  const unordered = !/order\s+by/i.test(sql) || theirs.join() === theirs.toSorted().join();
  return unordered
    ? ours.toSorted().join('\n') === theirs.toSorted().join('\n')
    : ours.join('\n') === theirs.join('\n');
}

async function judge(session: SessionState, expected: Case): Promise<Judgement> {
  try {
    const statement = parseStatement(expected.sql);
    const result = await execute(session, statement);
    const fields = columnsOf(result);
    const zone = findZone(session.settings.get('spark.sql.session.timeZone'));
    const values = fields.length === 0 ? [] : await session.allRows(result);
    const rows = values.map((row) => row.map((value, index) => printed(value, fields[index].type, zone)).join('\t'));

    const schema = typeName({ kind: 'struct', fields });
    const same =
      expected.condition === undefined &&
      schema.replace(/\s+/g, '') === expected.schema.replace(/\s+/g, '') &&
      sameRows(rows, expected);
    // Plans are each engine's own, and so are the rows that describe a table.
    const miss = statement.kind === 'explain' || statement.kind === 'describe' ? 'skipped' : 'wrong';
    return { ...expected, verdict: same ? 'match' : miss, actual: [schema, ...rows].join('\n') };
  } catch (error) {
    const named = error instanceof RingsideError && error.condition !== 'INTERNAL_ERROR';
    const verdict = !named ? 'crashed' : error.condition === expected.condition ? 'match' : 'refused';
    return { ...expected, verdict, actual: named ? error.message : String(error.stack) };
  }
}

export function startDriver(): Promise<Driver> {
  return Driver.start(parseMaster('local[1]'), Settings.defaults, terminalLog);
}

async function newSession(driver: Driver, suite: Suite): Promise<SessionState | undefined> {
  let session;
  try {
    session = new SessionState(
      driver,
      Settings.defaults.with({ 'spark.sql.session.timeZone': RECORDED_ZONE, ...suite.settings }),
    );
  } catch {
    return undefined;
  }
  const testData = 'SELECT CAST(id AS INT) AS key, CAST(id AS STRING) AS value FROM range(1, 101)';
  await execute(session, parseStatement(`CREATE TEMP VIEW testdata AS ${testData}`));
  return session;
}

/** Once a setting is refused, what follows would run under other rules than it was recorded with, so it is skipped. */
export async function runSuite(driver: Driver, suite: Suite): Promise<Judgement[]> {
  let session = await newSession(driver, suite);
  const judgements: Judgement[] = [];

  for (const expected of suite.cases) {
    const judgement = session
      ? await judge(session, expected)
      : { ...expected, verdict: 'skipped' as const, actual: '' };
    judgements.push(judgement);
    if (!session || judgement.verdict !== 'refused' || expected.condition !== undefined) continue;

    const setting = /^\s*set\s+(?!var)(\S+)/i.exec(expected.sql)?.[1];
    if (setting && !IRRELEVANT_SETTING.test(setting)) session = undefined;
    const stale = /^\s*(?:create\s+or\s+replace\s.*?view|alter\s+view)\s+(\w+)/is.exec(expected.sql)?.[1];
    if (stale) session?.catalog.dropView({ kind: 'table', name: [stale] }, true);
  }
  return judgements;
}

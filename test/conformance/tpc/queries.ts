/** Runs the queries derived from TPC-H and TPC-DS, and compares with Spark's recorded answers. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { Settings } from '../../../engine/config/settings.ts';
import type { Driver } from '../../../engine/driver/driver.ts';
import { columnsOf } from '../../../engine/plan/analyzer/relation.ts';
import { typeName } from '../../../engine/plan/types.ts';
import { SessionState } from '../../../engine/session/state.ts';
import { execute } from '../../../engine/session/statements.ts';
import { parseStatement } from '../../../engine/sql/parse.ts';
import { formatValue } from '../../../engine/values/text.ts';
import { UTC } from '../../../engine/values/zone.ts';
import { corpus } from '../corpus.ts';
import { differOnlyInTies, isOrdered } from '../row-order.ts';
import { type Benchmark, tpcData } from './data.ts';

export interface Answer {
  schema: string;
  rows: string[][];
}

export function queryNames(benchmark: Benchmark): string[] {
  return readdirSync(join(corpus, benchmark, 'queries'))
    .map((file) => file.replace('.sql', ''))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

export function queryText(benchmark: Benchmark, name: string): string {
  return readFileSync(join(corpus, benchmark, 'queries', `${name}.sql`), 'utf8');
}

/** A statement for each table, which makes a view of its file. Spark takes them too. */
export async function viewStatements(benchmark: Benchmark): Promise<string[]> {
  const dir = await tpcData(benchmark);
  return readdirSync(dir)
    .filter((file) => !file.startsWith('dbgen'))
    .map(
      (file) =>
        `CREATE OR REPLACE TEMP VIEW ${file.replace('.parquet', '')} AS SELECT * FROM parquet.\`${join(dir, file)}\``,
    );
}

export function recordedAnswer(benchmark: Benchmark, name: string): Answer {
  const text = readFileSync(join(corpus, benchmark, 'answers-sf1', `${name}.sql.out`), 'utf8');
  const [, schema, output] = text.split(/^-- !query (?:schema|output)\n/m);
  const lines = output.replace(/\n$/, '');
  return { schema: schema.trim(), rows: lines === '' ? [] : lines.split('\n').map((line) => line.split('\t')) };
}

/** A sum of doubles depends on the order in which they are added, so only their first ten digits count. */
function lineOf(cells: string[], fields): string {
  const isDouble = (index) => fields[index]?.type.kind === 'double' && cells[index] !== 'NULL';
  return cells.map((cell, index) => (isDouble(index) ? Number(cell).toPrecision(10) : cell)).join('\t');
}

/** Ringside's answer and Spark's, which are equal if Ringside is right. Rows that tie in ORDER BY may come in any order. */
export async function compareQuery(session: SessionState, benchmark: Benchmark, name: string) {
  const started = performance.now();
  const statement = parseStatement(queryText(benchmark, name));
  const result = await execute(session, statement);
  const rows = await session.allRows(result);
  const seconds = (performance.now() - started) / 1000;

  const fields = columnsOf(result);
  const text = (value, index) =>
    value === null ? 'NULL' : formatValue(value, fields[index].type, { zone: UTC, purpose: 'cast' });
  const print = (row) => lineOf(row.map(text), fields);

  const recorded = recordedAnswer(benchmark, name);
  const [ours, theirs] = [rows.map(print), recorded.rows.map((cells) => lineOf(cells, fields))];
  if (!isOrdered(statement)) for (const lines of [ours, theirs]) lines.sort();
  const tied =
    ours.join('\n') !== theirs.join('\n') && (await differOnlyInTies(session, result, [ours, theirs], print));
  return {
    actual: { schema: typeName({ kind: 'struct', fields }), rows: tied ? theirs : ours },
    expected: { schema: recorded.schema, rows: theirs },
    seconds,
  };
}

/** A session on the tables of a benchmark. */
export async function tpcSession(driver: Driver, benchmark: Benchmark, settings = {}): Promise<SessionState> {
  const session = new SessionState(
    driver,
    Settings.defaults.with({ 'spark.sql.session.timeZone': 'UTC', ...settings }),
  );
  for (const statement of await viewStatements(benchmark)) await execute(session, parseStatement(statement));
  return session;
}

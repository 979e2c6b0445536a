/** Runs the queries derived from TPC-H and TPC-DS, and compares with Spark's recorded answers. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { columnsOf } from '../../../engine/plan/analyzer/relation.ts';
import { typeName } from '../../../engine/plan/types.ts';
import type { SessionState } from '../../../engine/session/state.ts';
import { execute } from '../../../engine/session/statements.ts';
import { parseStatement } from '../../../engine/sql/parse.ts';
import type { Query } from '../../../engine/sql/syntax.ts';
import { formatValue } from '../../../engine/values/text.ts';
import { UTC } from '../../../engine/values/zone.ts';
import { corpus } from '../corpus.ts';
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
    .map((file) => `CREATE OR REPLACE TEMP VIEW ${file.replace('.parquet', '')} AS SELECT * FROM parquet.\`${join(dir, file)}\``);
}

export function recordedAnswer(benchmark: Benchmark, name: string): Answer {
  const text = readFileSync(join(corpus, benchmark, 'answers-sf1', `${name}.sql.out`), 'utf8');
  const [, schema, output] = text.split(/^-- !query (?:schema|output)\n/m);
  const lines = output.replace(/\n$/, '');
  return { schema: schema.trim(), rows: lines === '' ? [] : lines.split('\n').map((line) => line.split('\t')) };
}

function withoutLimit(query: Query): Query {
  if (query.kind === 'with') return { ...query, body: withoutLimit(query.body) };
  return query.kind === 'limit' ? query.input : query;
}

async function answerOf(session: SessionState, statement): Promise<Answer> {
  const result = await execute(session, statement);
  const fields = columnsOf(result);
  const text = (value, index) => (value === null ? 'NULL' : formatValue(value, fields[index].type, { zone: UTC, purpose: 'cast' }));
  return { schema: typeName({ kind: 'struct', fields }), rows: (await session.allRows(result)).map((row) => row.map(text)) };
}

/** Sums of doubles depend on the order in which they are added, so only their first ten digits count. */
function comparable({ schema, rows }: Answer): Answer {
  const types = [...schema.matchAll(/:(\w+)(?:\(\d+,\d+\))?[,>]/g)].map(([, type]) => type);
  const rounded = (cell, index) => (types[index] === 'double' && cell !== 'NULL' ? Number(cell).toPrecision(10) : cell);
  return { schema, rows: rows.map((row) => row.map(rounded)) };
}

/**
 * Ringside's answer and Spark's, which are equal if Ringside is right. Where ORDER BY leaves ties, any order of the tied rows
 * is right, and any cut among them. So when the answers differ, the query is run again with its keys beside its rows and no
 * LIMIT, and each of Spark's rows must be one of those that tie with ours at that place.
 */
export async function compareQuery(session: SessionState, benchmark: Benchmark, name: string) {
  const statement = parseStatement(queryText(benchmark, name));
  const started = performance.now();
  const actual = comparable(await answerOf(session, statement));
  const seconds = (performance.now() - started) / 1000;

  const expected = comparable(recordedAnswer(benchmark, name));
  if (JSON.stringify(actual) === JSON.stringify(expected) || actual.rows.length !== expected.rows.length) {
    return { actual, expected, seconds };
  }
  return { actual: { ...actual, rows: await amongTies(session, statement, actual, expected) }, expected, seconds };
}

/** What Tab offers in the SQL shell. */
import { setTimeout as sleep } from 'node:timers/promises';

import { declaredSettings } from '../../engine/config/settings.ts';
import { functionNames } from '../../engine/functions/registry.ts';
import { columnsOf } from '../../engine/plan/analyzer/relation.ts';
import type { SessionState } from '../../engine/session/state.ts';
import { execute } from '../../engine/session/statements.ts';
import { spelled } from '../../engine/sql/column-types.ts';
import { parseQuery, parseStatement } from '../../engine/sql/parse.ts';
import { K } from '../../engine/sql/tokens.ts';
import { tablesMentioned } from './sql-text.ts';

/** The keyboard is dead while a look-up lasts, as when a ring does not answer. */
const PATIENCE_MS = 3000;

/** The grammar of commands reads these as plain words. */
const COMMAND_WORDS = `ALTER ANALYZE CACHE CATALOGS COLUMNS CREATE DATABASE DATABASES DECLARE DESCRIBE DIRECTORY DROP
  EXPLAIN EXTENDED FORMATTED FUNCTIONS IF INSERT INTO NAMESPACES OPTIONS OVERLAY OVERWRITE PARTITIONED PARTITIONS
  QUERY REFRESH REPLACE RESET SET SHOW TABLES TBLPROPERTIES TEMP TEMPORARY TRUNCATE UNCACHE USE VIEWS`.split(/\s+/);

const KEYWORDS = [...Object.keys(K), ...COMMAND_WORDS];

/** A name that cannot be looked up has nothing to offer. */
function orNothing(names: Promise<string[]>): Promise<string[]> {
  return Promise.race([names.catch(() => []), sleep(PATIENCE_MS, [], { ref: false })]);
}

async function shown(session: SessionState, what: string, column: number): Promise<string[]> {
  const rows = await session.allRows(await execute(session, parseStatement(`SHOW ${what}`)));
  return rows.map((row) => spelled(row[column] as string));
}

async function columnNames(session: SessionState, table: string): Promise<string[]> {
  return columnsOf(await session.analyze(parseQuery(`TABLE ${table}`))).map(({ name }) => spelled(name));
}

/** The look-ups for a word that follows `before`. `qualifier` is the word up to its last dot. */
function lookUps(session: SessionState, before: string, qualifier: string, statement: string): Promise<string[]>[] {
  const wantsTable = /\b(from|join|into|table|view|describe|desc|use|in|overwrite)\s+$/i.test(before);
  const mentions = tablesMentioned(statement);

  if (wantsTable && qualifier === '')
    return [shown(session, 'TABLES', 1), shown(session, 'DATABASES', 0), shown(session, 'CATALOGS', 0)];
  if (wantsTable) return [shown(session, `TABLES IN ${qualifier}`, 1), shown(session, `NAMESPACES IN ${qualifier}`, 0)];

  const meant = mentions.filter(({ table, alias }) =>
    ['', alias, table, table.split('.').at(-1)].some((name) => name?.toLowerCase() === qualifier.toLowerCase()),
  );
  return meant.map(({ table }) => columnNames(session, table));
}

function fixedWords(word: string): string[] {
  if (word === '' || word.includes('.')) return [];
  const isLower = word === word.toLowerCase();
  return [
    ...KEYWORDS.map((keyword) => (isLower ? keyword.toLowerCase() : keyword)),
    ...functionNames.map((name) => (isLower ? name : name.toUpperCase())),
  ];
}

/** The word that ends at the cursor, and all that it could become. `left` and `right` are the text on each side. */
export async function complete(session: SessionState, left: string, right: string): Promise<[string[], string]> {
  const word = left.slice(left.length - (/(?<![\w.])[\w.]*$/.exec(left)?.[0].length ?? 0));
  const before = left.slice(0, left.length - word.length);
  const prefix = word.slice(0, word.lastIndexOf('.') + 1);
  const fitting = (names: readonly string[]) =>
    [...new Set(names)].filter((name) => name.toLowerCase().startsWith(word.toLowerCase())).sort();

  if (/(^|;)\s*(re)?set\s+$/i.test(before)) return [fitting([...declaredSettings.keys()]), word];

  const found = await Promise.all(lookUps(session, before, prefix.slice(0, -1), `${before} ${right}`).map(orNothing));
  const names = fitting(found.flat().map((name) => prefix + name));
  const isTablePlace = /\b(from|join)\s+$/i.test(before) && names.length > 0;
  return [isTablePlace ? names : fitting([...names, ...fixedWords(word)]), word];
}

/** What commands give. */
import { hasSecretWord, HIDDEN, isSecretKey, withoutSecrets } from '../config/secrets.ts';
import { type Relation, relationOf } from '../plan/analyzer/relation.ts';
import { literal, newAttribute } from '../plan/expressions.ts';
import { type DataType, STRING } from '../plan/types.ts';
import type { Value } from '../values/value.ts';

export type TextRow = readonly (string | null)[];

export function resultTable(
  columns: Readonly<Record<string, DataType>>,
  rows: readonly (readonly Value[])[],
): Relation {
  const output = Object.entries(columns).map(([name, type]) => newAttribute({ name, type, nullable: true }));
  const values = rows.map((row) => output.map(({ type }, index) => literal(row[index] ?? null, type)));
  return relationOf({ kind: 'values', output, rows: values });
}

export function textTable(names: readonly string[], rows: readonly TextRow[]): Relation {
  return resultTable(Object.fromEntries(names.map((name) => [name, STRING])), rows);
}

/** As in Spark, a value is hidden if it, or its key, has a word in it that secrets go by. */
export function redacted(key: string, value: string): string {
  return isSecretKey(key) || hasSecretWord(value) ? HIDDEN : withoutSecrets(value);
}

/** In the order of their keys, and fit to be shown. */
export function shownPairs(pairs: Readonly<Record<string, string>>): [string, string][] {
  const sorted = Object.entries(pairs).sort(([a], [b]) => (a < b ? -1 : 1));
  return sorted.map(([key, value]) => [key, redacted(key, value)]);
}

/** Of what DESCRIBE gives. */
export const COLUMN_HEADINGS = ['col_name', 'data_type', 'comment'];

export function section(title: string, rows: readonly TextRow[]): TextRow[] {
  return rows.length === 0 ? [] : [['', '', ''], [title, '', ''], ...rows];
}

import { unsupported } from '../errors/error.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { sameName } from '../plan/analyzer/scope.ts';
import type { TableName } from '../sql/syntax.ts';
import { catalogError } from './errors.ts';

export const CATALOG = 'spark_catalog';
export const DEFAULT_DATABASE = 'default';
export const GLOBAL_DATABASE = 'global_temp';

const LONGEST_NAME = 128;

/** A database, or a table or a view in one, in lower case. */
export type DatabaseKey = readonly [database: string];
export type TableKey = readonly [database: string, table: string];
export type Key = DatabaseKey | TableKey;

export function fullName(key: Key): string[] {
  return [CATALOG, ...key];
}

/** A name that passes is safe as a file's, on any file system. */
export function isStorable(name: string): boolean {
  return /^[a-z\d_]+$/.test(name) && name.length <= LONGEST_NAME;
}

export function checkStorable(key: Key): void {
  const odd = key.find((name) => !isStorable(name));
  if (odd === undefined) return;
  throw catalogError('INVALID_SCHEMA_OR_RELATION_NAME', { name: quotedName([odd]), longest: LONGEST_NAME });
}

/** The parts after the catalog's name, if that is there. */
function withinCatalog({ name, position }: TableName, most: number): string[] {
  const [first = '', ...rest] = name;
  const parts = sameName(first, CATALOG) && rest.length > 0 ? rest : name;
  if (parts.length <= most) return parts.map((part) => part.toLowerCase());
  if (sameName(first, 'cassandra')) throw unsupported("This use of a name in Cassandra's catalog", position);
  throw catalogError('REQUIRES_SINGLE_PART_NAMESPACE', { name: quotedName(name) }, { position });
}

export function databaseKey(database: TableName): DatabaseKey {
  return [withinCatalog(database, 1).join()];
}

export function tableKey(table: TableName, currentDatabase: string): TableKey {
  const [name = '', database = currentDatabase] = withinCatalog(table, 2).reverse();
  return [database, name];
}

export function checkDistinct(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.toLowerCase())) throw catalogError('COLUMN_ALREADY_EXISTS', { name: quotedName([name]) });
    seen.add(name.toLowerCase());
  }
}

/** Making, filling and dropping the warehouse's tables. */
import { relative } from 'node:path';

import type { StoredTable } from '../../catalog/catalog.ts';
import { columnsFor, fieldsOf } from '../../catalog/declared.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { catalogError } from '../../catalog/errors.ts';
import { locationFor, locationOf } from '../../catalog/location.ts';
import { checkDistinct, checkStorable, fullName, type TableKey } from '../../catalog/names.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { columnsOf, type Relation, relationOf, visiblePlan } from '../../plan/analyzer/relation.ts';
import { sameName } from '../../plan/analyzer/scope.ts';
import { newAttribute } from '../../plan/expressions.ts';
import { TIMESTAMP_KEYWORD, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { localPath } from '../../sources/folders/listing.ts';
import { type ColumnType, mapLeaves } from '../../sql/column-types.ts';
import type { Column, ColumnDefinition, CreateTable } from '../../sql/statements.ts';
import { defaultOf, withDefaults } from '../defaults.ts';
import type { SessionState } from '../state.ts';
import { insert, save, tableTarget, targetOf } from '../write.ts';
import type { Handlers } from './handlers.ts';

export function typeInSession(type: ColumnType, { settings }: SessionState): ColumnType {
  const zoneless = settings.get('spark.sql.timestampType') === 'TIMESTAMP_NTZ';
  return mapLeaves(type, (leaf) => (zoneless && leaf === TIMESTAMP_KEYWORD ? TIMESTAMP_NTZ : leaf));
}

export function declaredColumns(definitions: readonly ColumnDefinition[], session: SessionState): Column[] {
  return definitions.map(({ notNull, ...written }) => {
    const column = { ...written, type: typeInSession(written.type, session) };
    if (notNull)
      session.warn(`NOT NULL on ${quotedName([column.name])} has no effect: as in Spark, files can hold NULL.`);
    defaultOf(column, session.environment);
    return column;
  });
}

/** Has the table's source check its columns and options. A write that never begins touches nothing. */
export async function checkTable(session: SessionState, table: StoredTable): Promise<void> {
  const { columns } = table.entry;
  checkDistinct(columns.map(({ name }) => name));
  const { format, options, paths } = locationFor('writing', session.catalog.locate(table));
  const request = { options, path: paths[0], mode: 'append', fields: fieldsOf(columns), inputs: [] } as const;
  await (await session.driver.sources.get(format)).planWrite(request, session.settings);
}

export async function checkNameFree({ catalog }: SessionState, key: TableKey): Promise<void> {
  checkStorable(key);
  await catalog.database([key[0]]);
  catalog.warehouse.checkWritable();
  if (await catalog.warehouse.table(key))
    throw catalogError('TABLE_OR_VIEW_ALREADY_EXISTS', { name: quotedName(fullName(key)) });
}

/** Files that were left there would become the table's rows, and go when it is dropped. */
export async function checkFolderFree({ catalog }: SessionState, { key, entry }: StoredTable): Promise<void> {
  const path = entry.location ?? catalog.warehouse.folder(key);
  if ((await catalog.warehouse.contents(path)).length > 0)
    throw catalogError('LOCATION_ALREADY_EXISTS', { name: quotedName(fullName(key)), path });
}

/** A table without its columns. */
function outline(statement: CreateTable, model?: TableEntry): TableEntry {
  const { format = model?.format ?? 'parquet', location, comment, properties } = statement;
  const given = { ...(statement.format === undefined && model?.options), ...statement.options };
  const { paths, ...storage } = locationOf(format, given, location === undefined ? [] : [location]);
  const [path, ...others] = paths;
  if (storage.format === 'cassandra') throw unsupported('CREATE TABLE with USING cassandra');
  if (others.length > 0)
    throw new RingsideError('MULTIPLE_PATHS_UNSUPPORTED', 'Give LOCATION or the option "path", not both.');

  const remarks = { comment, properties, createdAt: new Date().toISOString() };
  return {
    kind: 'table',
    columns: [],
    ...storage,
    location: path === undefined ? undefined : localPath(path),
    ...remarks,
  };
}

async function entryOf(session: SessionState, statement: CreateTable, rows: Relation | undefined): Promise<TableEntry> {
  const { catalog, settings } = session;
  const { columns, like } = statement;
  const found = like && (await catalog.get(like));
  if (found?.kind === 'table') return { ...outline(statement, found.entry), columns: found.entry.columns };

  const entry = outline(statement);
  if (columns) return { ...entry, columns: declaredColumns(columns, session) };
  const model = like ? await session.analyze(like) : rows;
  if (model) return { ...entry, columns: columnsFor(visiblePlan(model)) };

  if (entry.location === undefined) {
    throw new RingsideError('UNABLE_TO_INFER_SCHEMA', 'Give the table a list of columns, a query or a LOCATION.');
  }
  const files = await catalog.open(locationFor('reading', { ...entry, paths: [entry.location] }), settings);
  return { ...entry, columns: columnsOf(files).map(({ name, type }) => ({ name, type })) };
}

/**
 * The rows are written before the table gets its name, so a query that fails leaves no table. `replaced` is a table of that
 * name, which stays as it is until then.
 */
export async function createTable(
  session: SessionState,
  statement: CreateTable,
  rows?: Relation,
  replaced?: TableEntry,
): Promise<void> {
  const { warehouse } = session.catalog;
  const key = session.catalog.keyOf(statement.table);
  if (statement.ifNotExists && (await warehouse.table(key))) return;

  const entry = await entryOf(session, statement, rows);
  const table = { kind: 'table', key, entry } as const;
  const { location } = entry;
  const writes = location === undefined || rows !== undefined;
  if (!replaced) await checkNameFree(session, key);
  if (writes && (!replaced || replaced.location !== location)) await checkFolderFree(session, table);
  if (writes) await checkTable(session, table);
  else checkDistinct(entry.columns.map(({ name }) => name));

  if (rows) {
    // Of two jobs that fill one new table, the second must fail before its files join those of the first.
    const mode = replaced ? 'overwrite' : location === undefined ? 'errorifexists' : 'append';
    if (mode === 'errorifexists') await warehouse.removeIfEmpty(warehouse.folder(key));
    await insert(session, rows, tableTarget(session, table), { target: statement.table, byName: false }, mode);
  } else if (writes) {
    await warehouse.makeFolder(key);
  }

  if (replaced) {
    await warehouse.replace(key, entry);
    const movedOut = location !== undefined && relative(warehouse.folder(key), location).startsWith('..');
    if (replaced.location === undefined && movedOut) await warehouse.removeFolder(key);
  } else if (!(await warehouse.create(key, entry)) && !statement.ifNotExists) {
    throw catalogError('TABLE_OR_VIEW_ALREADY_EXISTS', { name: quotedName(fullName(key)) });
  }
}

/** The name goes first: a drop that is cut short leaves files with no table, never a table with some of its files. */
export async function dropStored({ catalog }: SessionState, key: TableKey): Promise<void> {
  const entry = await catalog.warehouse.table(key);
  await catalog.warehouse.remove(key);
  if (entry?.kind === 'table' && entry.location === undefined) await catalog.warehouse.removeFolder(key);
  catalog.noteWrite();
}

export const tableHandlers = {
  'create-table': async (statement, session, parameters) =>
    createTable(session, statement, statement.query && (await session.analyze(statement.query, parameters))),

  async insert(statement, session, parameters) {
    const target = await targetOf(session, statement.target);
    const listed = statement.columns?.map((name) => target.columns.find((column) => sameName(column.name, name)));
    const query = withDefaults(statement.query, (index) => {
      const column = statement.byName ? undefined : (listed ?? target.columns)[index];
      return column && { kind: 'resolved', expr: defaultOf(column, session.environment) };
    });
    await insert(
      session,
      await session.analyze(query, parameters),
      target,
      statement,
      statement.overwrite ? 'overwrite' : 'append',
    );
  },

  async 'insert-directory'({ query, format, options, path }, session, parameters) {
    const plan = session.planOf(await session.analyze(query, parameters));
    await save(session, plan, locationOf(format, options, [path]), 'overwrite');
  },

  async truncate({ table: name }, session) {
    const table = await session.catalog.table(name);
    if (table.entry.location !== undefined) {
      const message = `${quotedName(name.name)} has a LOCATION, so its files are not the warehouse's to delete.`;
      throw new RingsideError('OPERATION_NOT_ALLOWED', message);
    }
    const noRows = relationOf({ kind: 'values', rows: [], output: fieldsOf(table.entry.columns).map(newAttribute) });
    await insert(session, noRows, tableTarget(session, table), { target: name, byName: false }, 'overwrite');
  },

  async refresh({ table }, { catalog }) {
    await catalog.get(table);
    catalog.noteWrite();
  },

  async drop({ object, target, ifExists }, session) {
    const { catalog } = session;
    if (catalog.dropView(target.name)) return;

    const key = catalog.keyOf(target);
    const found = await (ifExists ? catalog.find(target) : catalog.get(target));
    if (!found) return;
    const name = quotedName(found.name);
    if (found.kind === 'source') throw unsupported(`Dropping ${name}, which is not in the warehouse,`);
    if (found.kind === 'table' && object === 'view') throw catalogError('WRONG_COMMAND_FOR_OBJECT_TYPE', { name });
    await dropStored(session, key);
  },
} satisfies Handlers;

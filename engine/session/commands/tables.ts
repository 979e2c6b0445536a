/** Making, filling and dropping the warehouse's tables. */
import { layoutOf, type StoredTable } from '../../catalog/catalog.ts';
import { columnsFor, fieldsOf } from '../../catalog/declared.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { catalogError } from '../../catalog/errors.ts';
import { locationFor, locationOf } from '../../catalog/location.ts';
import { checkDistinct, checkStorable, fullName, type TableKey } from '../../catalog/names.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { whereaboutsOf } from '../../sources/whereabouts.ts';
import { columnsOf, type Relation, visiblePlan } from '../../plan/analyzer/relation.ts';
import { sameName } from '../../plan/analyzer/scope.ts';
import { nodesOf } from '../../plan/traversal.ts';
import { TIMESTAMP_KEYWORD, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { newWriteId } from '../../sources/folders/commit/journal.ts';
import { checkedLayout } from '../../sources/folders/write/layout.ts';
import type { FileLayout } from '../../sources/layout.ts';
import { type ColumnType, mapLeaves } from '../../sql/column-types.ts';
import type { Column, ColumnDefinition, CreateTable } from '../../sql/statements.ts';
import type { TableName } from '../../sql/syntax.ts';
import { relativeTo, resolveUrl } from '../../stores/urls.ts';
import { defaultOf, withDefaults } from '../defaults.ts';
import type { SessionState } from '../state.ts';
import { insert, save, tableTarget, targetOf } from '../write.ts';
import type { Handlers } from './handlers.ts';
import { narrowed, wholly } from './partitions.ts';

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
  const layout = layoutOf(table.entry);
  const request = { options, path: paths[0], mode: 'ignore', fields: fieldsOf(columns), layout, inputs: [] } as const;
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
  if (await catalog.warehouse.holdsFiles(path))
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
    location: path === undefined ? undefined : resolveUrl(path),
    ...remarks,
  };
}

/** As in Spark, the columns of partitions become the last. */
function laidOut(entry: TableEntry, given: readonly Column[], layout: Partial<FileLayout>): TableEntry {
  const { partitionBy, buckets } = checkedLayout(
    { partitionBy: layout.partitionBy ?? [], buckets: layout.buckets },
    fieldsOf(given),
  );
  const columns = given.toSorted((a, b) => partitionBy.indexOf(a.name) - partitionBy.indexOf(b.name));
  return { ...entry, columns, partitionBy: partitionBy.length > 0 ? partitionBy : undefined, buckets };
}

async function entryOf(session: SessionState, statement: CreateTable, rows: Relation | undefined): Promise<TableEntry> {
  const { catalog, settings } = session;
  const { columns, like } = statement;
  const found = like && (await catalog.get(like));
  if (found?.kind === 'table') return laidOut(outline(statement, found.entry), found.entry.columns, found.entry);

  const entry = outline(statement);
  if (columns) return laidOut(entry, declaredColumns(columns, session), statement);
  const model = like ? await session.analyze(like) : rows;
  if (model) return laidOut(entry, columnsFor(visiblePlan(model)), statement);

  if (entry.location === undefined) {
    throw new RingsideError('UNABLE_TO_INFER_SCHEMA', 'Give the table a list of columns, a query or a LOCATION.');
  }
  const files = await catalog.open(locationFor('reading', { ...entry, paths: [entry.location] }), settings);
  const discovered = nodesOf(files.plan).find((node) => node.kind === 'scan')?.table.layout?.partitionBy;
  const layout = { partitionBy: statement.partitionBy ?? discovered, buckets: statement.buckets };
  return laidOut(
    entry,
    columnsOf(files).map(({ name, type }) => ({ name, type })),
    layout,
  );
}

/** `replaced` describes the files that are there now. */
async function fill(
  session: SessionState,
  table: StoredTable,
  name: TableName,
  rows: Relation,
  replaced: TableEntry | undefined,
) {
  const { warehouse } = session.catalog;
  const { key, entry } = table;
  const matching = { target: name, byName: false, columns: columnsOf(rows).map((column) => column.name) };
  const target = { ...tableTarget(session, table), id: newWriteId() };

  // Of two jobs that fill one new table, the second must fail before its files join those of the first.
  const mode = replaced ? 'overwrite' : entry.location === undefined ? 'errorifexists' : 'append';
  if (mode === 'errorifexists') await warehouse.removeIfEmpty(warehouse.folder(key));
  if (!replaced || replaced.location !== entry.location) return insert(session, rows, target, matching, mode);

  // The commit of the files changes the entry too, at the same instant.
  await warehouse.replace(key, { ...replaced, successor: { write: target.id, table: entry } });
  try {
    await insert(session, rows, wholly(target), matching, mode);
  } catch (error) {
    const left = await warehouse.table(key);
    if (left?.kind === 'table' && left.successor) await warehouse.replace(key, { ...left, successor: undefined });
    throw error;
  }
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

  if (rows) await fill(session, table, statement.table, rows, replaced);
  else if (writes) await warehouse.makeFolder(key);

  if (replaced) {
    await warehouse.replace(key, entry);
    const movedOut = location !== undefined && relativeTo(warehouse.folder(key), location) === undefined;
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
  catalog.noteWrite(entry?.kind === 'table' ? catalog.locate({ kind: 'table', key, entry }) : undefined, {
    isGone: true,
  });
}

export const tableHandlers = {
  'create-table': async (statement, session, parameters) =>
    createTable(session, statement, statement.query && (await session.analyze(statement.query, parameters))),

  async insert(statement, session, parameters) {
    const target = await narrowed(session, await targetOf(session, statement.target), statement.partition, parameters);
    const open = target.columns.filter(({ name }) => !target.within?.has(name));
    const listed = statement.columns?.map((name) => target.columns.find((column) => sameName(column.name, name)));
    const query = withDefaults(statement.query, (index) => {
      const column = statement.byName ? undefined : (listed ?? open)[index];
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

  async refresh({ table }, session) {
    for (const node of nodesOf((await session.analyze(table)).plan)) {
      session.catalog.noteWrite(node.kind === 'scan' ? whereaboutsOf(node.table) : undefined);
    }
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

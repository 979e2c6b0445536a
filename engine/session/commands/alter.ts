/** ALTER TABLE and ALTER VIEW. */
import type { Found, StoredTable } from '../../catalog/catalog.ts';
import type { TableEntry, ViewEntry } from '../../catalog/entries.ts';
import { catalogError } from '../../catalog/errors.ts';
import { fullName, tableKey } from '../../catalog/names.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { columnTypeText } from '../../sql/column-types.ts';
import type { Alter, Change, Column } from '../../sql/statements.ts';
import type { TableName } from '../../sql/syntax.ts';
import type { Parameters } from '../analysis.ts';
import { columnNamed } from '../assignment.ts';
import type { SessionState } from '../state.ts';
import type { Handlers } from './handlers.ts';
import { checkFolderFree, checkNameFree, checkTable, declaredColumns, typeInSession } from './tables.ts';
import { defined } from './views.ts';

type Stored = Extract<Found, { kind: 'table' | 'view' }>;
type ChangeOf<Kind> = Extract<Change, { kind: Kind }>;

/** Between its steps the table has both names, and its files under one of them. */
async function rename(session: SessionState, { key, entry }: Stored, to: TableName): Promise<void> {
  const { warehouse } = session.catalog;
  const newKey = tableKey(to, key[0]);
  if (newKey[0] !== key[0]) throw unsupported('Renaming into another database', to.position);

  const managed = entry.kind === 'table' && entry.location === undefined;
  await checkNameFree(session, newKey);
  if (managed) await warehouse.checkMovable();
  if (managed) await checkFolderFree(session, { kind: 'table', key: newKey, entry });
  if (!(await warehouse.create(newKey, entry))) {
    throw catalogError('TABLE_OR_VIEW_ALREADY_EXISTS', { name: quotedName(fullName(newKey)) });
  }
  if (managed) await warehouse.moveFolder(key, newKey);
  await warehouse.remove(key);
  session.catalog.noteWrite(managed ? session.catalog.locate({ kind: 'table', key, entry }) : undefined, {
    isGone: true,
  });
}

async function withColumnsAdded(
  session: SessionState,
  table: StoredTable,
  added: readonly Column[],
): Promise<TableEntry> {
  const { columns, partitionBy = [] } = table.entry;
  const entry = { ...table.entry, columns: columns.toSpliced(columns.length - partitionBy.length, 0, ...added) };
  await checkTable(session, { ...table, entry });
  const [path = ''] = session.catalog.locate(table).paths;
  if (await session.catalog.warehouse.holdsFiles(path)) throw unsupported('Adding a column to a table that has files');
  return entry;
}

function withColumnChanged(session: SessionState, columns: readonly Column[], change: ChangeOf<'column'>): Column[] {
  const changed = columnNamed(change.name, columns);
  const { type = changed.type, comment = changed.comment } = change;
  if (columnTypeText(typeInSession(type, session), 'stored') !== columnTypeText(changed.type, 'stored')) {
    const message = `The files of a table fix the type of column ${quotedName([changed.name])}.`;
    throw new RingsideError('NOT_SUPPORTED_CHANGE_COLUMN', message);
  }
  return columns.map((column) => (column === changed ? { ...column, comment } : column));
}

/** As in Spark, the property `comment` is the comment. */
function withProperties(
  { entry }: Stored,
  change: ChangeOf<'set-properties' | 'unset-properties'>,
): TableEntry | ViewEntry {
  const all: Record<string, string> = {
    ...(entry.comment !== undefined && { comment: entry.comment }),
    ...entry.properties,
  };
  const { comment, ...properties } =
    change.kind === 'set-properties'
      ? { ...all, ...change.properties }
      : Object.fromEntries(Object.entries(all).filter(([key]) => !change.keys.includes(key)));
  return { ...entry, comment, properties };
}

async function alterTemporary(
  session: SessionState,
  found: Extract<Found, { kind: 'temporary' }>,
  change: Change,
  parameters: Parameters,
) {
  const { catalog } = session;
  const { name, view } = found;
  if (change.kind === 'rename') {
    const { name: to } = change.to;
    if (to.length > 1) throw catalogError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', { name: quotedName(to) });
    catalog.createView([...name.slice(0, -1), ...to], view, false);
    catalog.dropView(name);
  } else if (change.kind === 'query' && 'entry' in view) {
    const entry = { ...view.entry, ...(await defined(session, { ...change, name, permanent: false }, parameters)) };
    catalog.createView(name, { entry, query: change.query, parameters }, true);
  } else {
    throw catalogError('EXPECT_PERMANENT_VIEW_NOT_TEMP', { name: quotedName(name) });
  }
}

function checkObject({ kind, name: parts }: Found, { object, change }: Alter): void {
  const name = quotedName(parts);
  const advice = change.kind === 'rename' || change.kind.endsWith('properties');
  if (object === 'view' && kind === 'table') {
    throw catalogError(`EXPECT_VIEW_NOT_TABLE.${advice ? 'USE_ALTER_TABLE' : 'NO_ALTERNATIVE'}`, { name });
  }
  // ALTER TABLE may also rename a view.
  if (object === 'table' && kind !== 'table' && change.kind !== 'rename') {
    throw catalogError(`EXPECT_TABLE_NOT_VIEW.${advice ? 'USE_ALTER_VIEW' : 'NO_ALTERNATIVE'}`, { name });
  }
}

async function changed(
  session: SessionState,
  found: Stored,
  change: Exclude<Change, { kind: 'rename' }>,
  parameters: Parameters,
) {
  const { entry, name } = found;
  switch (change.kind) {
    case 'set-properties':
    case 'unset-properties':
      return withProperties(found, change);
    case 'add-columns':
      return withColumnsAdded(session, found as StoredTable, declaredColumns(change.columns, session));
    case 'column':
      return { ...entry, columns: withColumnChanged(session, entry.columns, change) };
    case 'schema-mode':
      return { ...entry, schemaMode: change.schemaMode };
    case 'query':
      return { ...entry, ...(await defined(session, { ...change, name, permanent: true }, parameters)) };
  }
}

export const alterHandlers = {
  async alter(statement, session, parameters) {
    const { target, change } = statement;
    const found = await session.catalog.get(target);
    if (found.kind === 'source')
      throw unsupported(`Altering ${quotedName(found.name)}, which is not in the warehouse,`);
    checkObject(found, statement);

    if (found.kind === 'temporary') await alterTemporary(session, found, change, parameters);
    else if (change.kind === 'rename') await rename(session, found, change.to);
    else await session.catalog.warehouse.replace(found.key, await changed(session, found, change, parameters));
  },
} satisfies Handlers;

import { columnsFor, fieldsOf } from '../../catalog/declared.ts';
import type { ViewEntry } from '../../catalog/entries.ts';
import { catalogError } from '../../catalog/errors.ts';
import { locationFor, locationOf } from '../../catalog/location.ts';
import { checkDistinct, checkStorable, fullName, GLOBAL_DATABASE } from '../../catalog/names.ts';
import { errorTable } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { columnsOf, visiblePlan } from '../../plan/analyzer/relation.ts';
import type { Column, CreateSourceView, CreateView, ViewQuery } from '../../sql/statements.ts';
import { partsOf } from '../../sql/table-names.ts';
import type { Parameters } from '../analysis.ts';
import type { SessionState } from '../state.ts';
import type { Handlers } from './handlers.ts';
import { declaredColumns } from './tables.ts';

const arity = (p: { name: string; names: number; columns: number }) =>
  `The view ${p.name} has ${p.names} names for the ${p.columns} columns of its query.`;

const viewError = errorTable({
  'CREATE_VIEW_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS': arity,
  'CREATE_VIEW_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS': arity,
  INVALID_TEMP_OBJ_REFERENCE: (p: { name: string; used: string }) =>
    `The view ${p.name} would outlive ${p.used}, which is temporary. Make it a TEMPORARY VIEW.`,
  'UNSUPPORTED_FEATURE.PARAMETER_MARKER_IN_UNEXPECTED_STATEMENT': (p: { name: string }) =>
    `The view ${p.name} is stored as text, so it cannot have parameters.`,
  CREATE_PERMANENT_VIEW_WITHOUT_ALIAS: (p: { name: string }) =>
    `Give each computed column of view ${p.name} a name, with AS or in a list after the view's own.`,
});

/** The name that the analyzer makes up for a computed column may change, and a stored view finds its columns by name. */
function hasUnnamedColumn({ query, text }: ViewQuery, columns: readonly Column[]): boolean {
  const items = partsOf(query).flatMap((part) => (part.kind === 'select' ? part.items : []));
  const computes = items.some(({ kind }) => ['function', 'operator', 'cast', 'subquery'].includes(kind));
  return computes && columns.some(({ name }) => name.includes('(') && !text.includes(quotedName([name])));
}

interface Definition extends ViewQuery, Pick<CreateView, 'columns'> {
  readonly name: readonly string[];
  readonly permanent: boolean;
}

/** The part of a view's entry that follows from its query. */
export async function defined(session: SessionState, definition: Definition, parameters: Parameters) {
  const { query, text, columns: listed, permanent } = definition;
  const name = quotedName(definition.name);
  if (permanent && partsOf(query).some(({ kind }) => kind === 'parameter')) {
    throw viewError('UNSUPPORTED_FEATURE.PARAMETER_MARKER_IN_UNEXPECTED_STATEMENT', { name });
  }

  const analysis = session.analysis();
  const given = columnsFor(visiblePlan(await analysis.query(query, parameters, definition.name)));
  const [used] = analysis.temporaries;
  if (permanent && used !== undefined) throw viewError('INVALID_TEMP_OBJ_REFERENCE', { name, used });
  if (permanent && !listed && hasUnnamedColumn(definition, given))
    throw viewError('CREATE_PERMANENT_VIEW_WITHOUT_ALIAS', { name });
  if (listed && listed.length !== given.length) {
    const subclass = listed.length < given.length ? 'TOO_MANY_DATA_COLUMNS' : 'NOT_ENOUGH_DATA_COLUMNS';
    throw viewError(`CREATE_VIEW_COLUMN_ARITY_MISMATCH.${subclass}`, {
      name,
      names: listed.length,
      columns: given.length,
    });
  }

  const columns = given.map((column, index) => ({
    name: listed?.[index]?.name ?? column.name,
    type: column.type,
    comment: listed?.[index]?.comment ?? column.comment,
  }));
  checkDistinct(columns.map((column) => column.name));
  const reading = { database: session.catalog.currentDatabase, settings: session.settings.meaning() };
  return { columns, text, queryColumns: given.map((column) => column.name), ...reading };
}

function temporaryName({ view: { name, position }, lifetime }: CreateView | CreateSourceView): readonly string[] {
  if (name.length > 1)
    throw catalogError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', { name: quotedName(name) }, { position });
  return lifetime === 'global' ? [GLOBAL_DATABASE, ...name] : name;
}

async function entryOf(
  session: SessionState,
  statement: CreateView,
  name: readonly string[],
  parameters: Parameters,
): Promise<ViewEntry> {
  const { comment, properties, columns, schemaMode = 'COMPENSATION' } = statement;
  const permanent = statement.lifetime === 'permanent';
  return {
    kind: 'view',
    ...(await defined(session, { ...statement, name, permanent }, parameters)),
    // Names that were given stay, so only the types can follow the query.
    schemaMode: !permanent ? 'BINDING' : columns && schemaMode === 'EVOLUTION' ? 'TYPE EVOLUTION' : schemaMode,
    comment,
    properties,
    createdAt: new Date().toISOString(),
  };
}

async function createPermanent(statement: CreateView, session: SessionState, parameters: Parameters): Promise<void> {
  const { catalog } = session;
  const key = catalog.keyOf(statement.view);
  const name = quotedName(fullName(key));
  const existing = await catalog.warehouse.table(key);
  if (existing && statement.ifNotExists) return;

  const entry = await entryOf(session, statement, fullName(key), parameters);
  checkStorable(key);
  await catalog.database([key[0]]);
  if (statement.replace) {
    if (existing?.kind === 'table') throw catalogError('EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE', { name });
    await catalog.warehouse.replace(key, entry);
  } else if (!(await catalog.warehouse.create(key, entry)) && !statement.ifNotExists) {
    throw catalogError('TABLE_OR_VIEW_ALREADY_EXISTS', { name });
  }
}

export const viewHandlers = {
  async 'create-view'(statement, session, parameters) {
    if (statement.lifetime === 'permanent') return createPermanent(statement, session, parameters);
    const name = temporaryName(statement);
    const entry = await entryOf(session, statement, name, parameters);
    session.catalog.createView(name, { entry, query: statement.query, parameters }, statement.replace);
  },

  /** It is opened now as well, so that a mistake shows at this statement. */
  async 'create-source-view'(statement, session) {
    const { catalog, settings } = session;
    const location = locationOf(statement.format, statement.options);
    const declared = statement.columns && declaredColumns(statement.columns, session);
    const rows = await catalog.open(locationFor('reading', location), settings, declared && fieldsOf(declared));
    const columns = declared ?? (location.format === 'csv' ? columnsOf(rows) : undefined);
    catalog.createView(temporaryName(statement), { location, columns }, statement.replace);
  },
} satisfies Handlers;

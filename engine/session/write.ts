import { type Found, layoutOf, type StoredTable } from '../catalog/catalog.ts';
import { catalogError } from '../catalog/errors.ts';
import { type Location, locationFor } from '../catalog/location.ts';
import { errorTable, present } from '../errors/error.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { aliased, columnsOf, type Relation } from '../plan/analyzer/relation.ts';
import { assign, literal } from '../plan/expressions.ts';
import { type Plan, project } from '../plan/nodes.ts';
import { nodesOf } from '../plan/traversal.ts';
import type { FileWriting, SaveMode } from '../sources/source.ts';
import { plainType } from '../sql/column-types.ts';
import type { Column } from '../sql/statements.ts';
import type { TableName } from '../sql/syntax.ts';
import { columnNamed, fitted, matched, type Matching, storedAs } from './assignment.ts';
import { defaultOf } from './defaults.ts';
import { arrangedForFiles, fileBytesFor } from './file-layout.ts';
import type { SessionState } from './state.ts';
import { checkUnique, withAftermath } from './write-guards.ts';

const writeError = errorTable({
  EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE: () => 'Cannot write rows that have no columns.',
  MULTIPLE_PATHS_UNSUPPORTED: () => 'A write takes one path, not both an argument and the option "path".',
  LAYOUT_NOT_SUPPORTED: (p: { format: string }) => `partitionBy and bucketBy are for files, which ${p.format} is not.`,
});

/** Writes rows to a location, whose columns they are matched with by name. */
export function save(
  session: SessionState,
  plan: Plan,
  location: Location,
  mode: SaveMode,
  files: FileWriting = {},
): Promise<void> {
  const { driver, settings } = session;
  const { format, options, paths } = location;
  if (plan.output.length === 0) throw writeError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', {});
  if (paths.length > 1) throw writeError('MULTIPLE_PATHS_UNSUPPORTED', {});
  const isGrouped =
    files.layout !== undefined && (files.layout.partitionBy.length > 0 || files.layout.buckets !== undefined);

  return driver.busy(async () => {
    const source = await driver.sources.get(format);
    const inputs = nodesOf(plan).flatMap((node) => (node.kind === 'scan' ? [node.table] : []));
    const fields = plan.output.map(({ name, type, nullable }) => ({ name, type, nullable }));
    const fileBytes = paths.length > 0 ? await fileBytesFor(plan, isGrouped, settings) : undefined;
    const job = await source.planWrite(
      { options, path: paths[0], mode, fields, inputs, ...files, fileBytes },
      settings,
    );
    if (!job) return;
    if (isGrouped && !job.layout) throw writeError('LAYOUT_NOT_SUPPORTED', { format });

    const stored = job.fields.map(({ name, type }, index) =>
      assign(name, storedAs(present(plan.output[index], 'column'), type, name)),
    );
    const rows = project(plan, stored);
    if (job.uniqueKey) await checkUnique(session, rows, job.uniqueKey);

    await using query = driver.query(settings);
    const arranged = job.layout ? arrangedForFiles(rows, job.layout, settings) : rows;
    try {
      await query.write(arranged, format, job);
    } catch (error) {
      throw withAftermath(error, job);
    } finally {
      session.catalog.noteWrite(location);
    }
  });
}

/** What rows can be inserted into. */
export interface Target extends FileWriting {
  readonly location: Location;
  readonly columns: readonly Column[];
  readonly table?: StoredTable;
}

function sourceOf(found: Found): Location | undefined {
  if (found.kind === 'source') return found.location;
  return found.kind === 'temporary' && 'location' in found.view ? found.view.location : undefined;
}

export function tableTarget(session: SessionState, table: StoredTable): Target {
  return {
    location: session.catalog.locate(table),
    columns: table.entry.columns,
    layout: layoutOf(table.entry),
    table,
  };
}

export async function targetOf(session: SessionState, name: TableName): Promise<Target> {
  const found = await session.driver.busy(() => session.catalog.get(name));
  if (found.kind === 'table') return tableTarget(session, found);

  const location = sourceOf(found);
  if (!location) throw catalogError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', { name: quotedName(found.name) });
  const rows = await session.analyze(name);
  const scan = nodesOf(rows.plan).find((node) => node.kind === 'scan');
  return { location, columns: columnsOf(rows), layout: scan?.table.layout };
}

/** Statistics go before the rows change, so that they never describe other rows than the table's. */
async function forgetStatistics({ catalog }: SessionState, { key, entry }: StoredTable): Promise<void> {
  if (entry.statistics) await catalog.warehouse.replace(key, { ...entry, statistics: undefined });
}

/** Every file of a table has all of its columns, in its order and with its types. Cassandra takes just those that are given. */
function rowsFor(
  session: SessionState,
  rows: Relation,
  { location, columns, within }: Target,
  matching: Matching,
): Plan {
  const plan = session.planOf(rows);
  const toFiles = location.paths.length > 0;
  if (!toFiles && matching.byName) return plan;
  if (!toFiles && matching.columns?.length === plan.output.length)
    return session.planOf(aliased(rows, [], matching.columns));

  const listed = matching.columns?.find((name) => within?.has(columnNamed(name, columns).name));
  if (listed) throw catalogError('STATIC_PARTITION_COLUMN_IN_INSERT_COLUMN_LIST', { name: quotedName([listed]) });

  const values = matched(
    plan.output,
    columns.filter(({ name }) => !within?.has(name)),
    matching,
  );
  const valueOf = (column: Column) => {
    const fixed = within?.get(column.name);
    if (fixed !== undefined) return literal(fixed, plainType(column.type));
    return values.get(column) ?? defaultOf(column, session.environment);
  };
  return project(
    plan,
    columns.map((column) => assign(column.name, toFiles ? fitted(valueOf(column), column) : valueOf(column))),
  );
}

export async function insert(
  session: SessionState,
  rows: Relation,
  target: Target,
  matching: Matching,
  mode: SaveMode,
): Promise<void> {
  const plan = rowsFor(session, rows, target, matching);
  if (target.table) await forgetStatistics(session, target.table);
  const { location, layout, within, id } = target;
  await save(session, plan, locationFor('writing', location), mode, { layout, within, id });
}

import type { Location } from '../catalog/catalog.ts';
import { errorTable, present } from '../errors/error.ts';
import { quotedType } from '../functions/signatures.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { aliased, columnsOf, type Relation, visiblePlan } from '../plan/analyzer/relation.ts';
import { sameName } from '../plan/analyzer/scope.ts';
import { canStore } from '../plan/coercion.ts';
import { assign, cast } from '../plan/expressions.ts';
import { nodesOf, type Plan, project } from '../plan/nodes.ts';
import type { Field } from '../plan/types.ts';
import type { SaveMode } from '../sources/source.ts';
import type { Insert } from '../sql/statements.ts';
import type { SessionState } from './state.ts';

interface Arity {
  table: string;
  columns: readonly string[];
  given: number;
}

const arity = ({ table, columns, given }: Arity) =>
  `Cannot write to ${table}: the query gives ${given} columns for its ${columns.length} (${columns.join(', ')}).`;

const writeError = errorTable({
  'INSERT_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS': arity,
  'INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS': arity,
  'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST': (p: { name: string; from: string; to: string }) =>
    `Cannot safely store ${p.from} in column \`${p.name}\`, which is ${p.to}. Cast it.`,
  'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA': (p: { table: string; columns: readonly string[] }) =>
    `A write to the files of ${p.table} must give its columns and no others: ${p.columns.join(', ')}.`,
  EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE: () => 'Cannot write rows that have no columns.',
  MULTIPLE_PATHS_UNSUPPORTED: () => 'A write takes one path, not both an argument and the option "path".',
});

/** The plan's columns, by position, as these fields. */
function storedAs(plan: Plan, fields: readonly Field[]): Plan {
  const columns = fields.map(({ name, type }, index) => {
    const column = present(plan.output[index], 'column');
    if (canStore(column.type, type)) return assign(name, cast(column, type));
    const types = { from: quotedType(column.type), to: quotedType(type) };
    throw writeError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST', { name, ...types });
  });
  return project(plan, columns);
}

/** Writes rows to a location, whose columns they are matched with by name. */
export function save(
  session: SessionState,
  plan: Plan,
  { format, options, paths }: Location,
  mode: SaveMode,
): Promise<void> {
  const { driver, settings } = session;
  if (plan.output.length === 0) throw writeError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', {});
  if (paths.length > 1) throw writeError('MULTIPLE_PATHS_UNSUPPORTED', {});

  return driver.busy(async () => {
    const source = await driver.sources.get(format);
    const inputs = nodesOf(plan).flatMap((node) => (node.kind === 'scan' ? [node.table] : []));
    const fields = plan.output.map(({ name, type, nullable }) => ({ name, type, nullable }));
    const job = await source.planWrite({ options, path: paths[0], mode, fields, inputs }, settings);
    if (!job) return;

    await using query = driver.query(settings);
    await query.write(storedAs(plan, job.fields), format, job);
  });
}

/** Every file of a table must have the table's columns, in its order and with its types. */
function shapedAs(named: Plan, fields: readonly Field[], table: string): Plan {
  const ordered = fields.flatMap(({ name }) => named.output.filter((column) => sameName(column.name, name)));
  if (ordered.length !== fields.length || named.output.length !== fields.length) {
    throw writeError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA', {
      table,
      columns: fields.map(({ name }) => name),
    });
  }
  return storedAs(
    project(
      named,
      ordered.map((column) => assign(column.name, column)),
    ),
    fields,
  );
}

/** Columns are matched by position with the statement's list of columns, or else with the table's, unless it says BY NAME. */
export async function insert(
  session: SessionState,
  rows: Relation,
  statement: Omit<Insert, 'kind' | 'query'>,
): Promise<void> {
  const { target, overwrite, byName } = statement;
  const location = await session.driver.busy(() => session.catalog.locate(target));
  const fields = columnsOf(await session.analyze(target));
  const table = quotedName(target.name);

  const given = columnsOf(rows).length;
  const columns = byName ? undefined : (statement.columns ?? fields.map(({ name }) => name));
  if (columns && columns.length !== given) {
    const subclass = given > columns.length ? 'TOO_MANY_DATA_COLUMNS' : 'NOT_ENOUGH_DATA_COLUMNS';
    throw writeError(
      `INSERT_COLUMN_ARITY_MISMATCH.${subclass}`,
      { table, columns, given },
      { position: target.position },
    );
  }

  const named = visiblePlan(aliased(rows, [], columns));
  const toFiles = location.paths.length > 0;
  const { inferschema: _onlyForReading, ...options } = location.options;
  await save(
    session,
    toFiles ? shapedAs(named, fields, table) : named,
    { ...location, options },
    overwrite ? 'overwrite' : 'append',
  );
}

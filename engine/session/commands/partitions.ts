/** Statements that name some of a table's partitions. */
import type { StoredTable } from '../../catalog/catalog.ts';
import { fieldsOf } from '../../catalog/declared.ts';
import { catalogError } from '../../catalog/errors.ts';
import { checkDistinct } from '../../catalog/names.ts';
import { present, RingsideError } from '../../errors/error.ts';
import { zoneOf } from '../../functions/time-zone.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { resolveExpression } from '../../plan/analyzer/expression.ts';
import { relationOf } from '../../plan/analyzer/relation.ts';
import { sameName } from '../../plan/analyzer/scope.ts';
import { assign, cast, newAttribute } from '../../plan/expressions.ts';
import { oneRow, project } from '../../plan/nodes.ts';
import { listFiles } from '../../sources/folders/listing.ts';
import { discoverPartitions } from '../../sources/folders/partitions/discovery.ts';
import { folderName } from '../../sources/folders/partitions/names.ts';
import { partitionText } from '../../sources/folders/partitions/values.ts';
import { plainType } from '../../sql/column-types.ts';
import type { PartitionSpec } from '../../sql/statements.ts';
import type { TableName } from '../../sql/syntax.ts';
import type { Value } from '../../values/value.ts';
import type { Parameters } from '../analysis.ts';
import { columnNamed, fitted } from '../assignment.ts';
import { textTable } from '../results.ts';
import type { SessionState } from '../state.ts';
import { insert, tableTarget, type Target } from '../write.ts';
import type { Handlers } from './handlers.ts';

/** The target, narrowed to the partitions that have these values. As in Spark, text is cast to its column's type. */
export async function narrowed(
  session: SessionState,
  target: Target,
  spec: PartitionSpec = [],
  parameters: Parameters,
): Promise<Target> {
  checkDistinct(spec.map(({ column }) => column));
  const environment = { ...session.environment, parameters };

  const values = spec.flatMap(({ column: name, value }) => {
    if (!target.layout?.partitionBy.some((own) => sameName(own, name))) {
      throw catalogError('NON_PARTITION_COLUMN', { name: quotedName([name]) });
    }
    const column = columnNamed(name, target.columns);
    const given = value && resolveExpression(value, { environment, scopes: [] }).expr;
    return given ? [assign(column.name, fitted(cast(given, plainType(column.type)), column))] : [];
  });
  if (values.length === 0) return target;

  const [row = []] = await session.allRows(relationOf(project(oneRow, values)));
  return { ...target, within: new Map(values.map(({ attribute }, index) => [attribute.name, row[index] ?? null])) };
}

/** The names of those that have files. */
async function partitionsIn(
  { settings }: SessionState,
  { location, columns, layout, within }: Target,
  table: TableName,
) {
  if (!layout?.partitionBy.length) throw catalogError('NOT_A_PARTITIONED_TABLE', { name: quotedName(table.name) });
  const listed = await listFiles(location.paths, settings, { mayBeMissing: true });
  const { fields, all } = discoverPartitions(
    listed,
    { schema: fieldsOf(columns), columns: layout.partitionBy },
    settings,
  );

  const nameOf = (index: number, value: Value) => {
    const { name, type } = present(fields[index], 'partition column');
    return folderName({ column: name, text: partitionText(value, type, zoneOf(settings)) });
  };
  const wanted = fields.flatMap(({ name }, index) =>
    within?.has(name) ? [nameOf(index, within.get(name) ?? null)] : [],
  );
  const names = all
    .map(({ values }) => values.map((value, index) => nameOf(index, value)))
    .filter((folders) => wanted.every((folder) => folders.includes(folder)));
  return [...new Set(names.map((folders) => folders.join('/')))].sort();
}

async function managedTable({ catalog }: SessionState, name: TableName): Promise<StoredTable> {
  const table = await catalog.table(name);
  if (table.entry.location === undefined) return table;
  const message = `${quotedName(name.name)} has a LOCATION, so its files are not the warehouse's to delete.`;
  throw new RingsideError('OPERATION_NOT_ALLOWED', message);
}

async function partitionOf(
  session: SessionState,
  table: StoredTable,
  spec: PartitionSpec | undefined,
  parameters: Parameters,
) {
  const open = spec?.find(({ value }) => !value);
  if (open) throw new RingsideError('EMPTY_PARTITION_VALUE', `Give a value for ${quotedName([open.column])}.`);
  return narrowed(session, tableTarget(session, table), spec, parameters);
}

/** A write that replaces all that the target holds, whatever the session's mode of overwriting partitions. */
export function wholly(target: Target): Target {
  const { location } = target;
  return { ...target, location: { ...location, options: { ...location.options, partitionoverwritemode: 'STATIC' } } };
}

async function empty(session: SessionState, target: Target, name: TableName): Promise<void> {
  const output = fieldsOf(target.columns.filter((column) => !target.within?.has(column.name))).map(newAttribute);
  const noRows = relationOf({ kind: 'values', rows: [], output });
  await insert(session, noRows, wholly(target), { target: name, byName: false }, 'overwrite');
}

export const partitionHandlers = {
  async truncate({ table, partition }, session, parameters) {
    await empty(session, await partitionOf(session, await managedTable(session, table), partition, parameters), table);
  },

  async 'drop-partitions'({ table: name, partitions, ifExists }, session, parameters) {
    const table = await managedTable(session, name);
    const targets = [];
    for (const spec of partitions) {
      const target = await partitionOf(session, table, spec, parameters);
      if ((await partitionsIn(session, target, name)).length > 0) targets.push(target);
      else if (!ifExists) throw catalogError('PARTITIONS_NOT_FOUND', { name: quotedName(name.name) });
    }
    for (const target of targets) await empty(session, target, name);
  },

  async 'show-partitions'({ table, partition }, session, parameters) {
    const target = await partitionOf(session, await session.catalog.table(table), partition, parameters);
    const names = await partitionsIn(session, target, table);
    return textTable(
      ['partition'],
      names.map((name) => [name]),
    );
  },
} satisfies Handlers;

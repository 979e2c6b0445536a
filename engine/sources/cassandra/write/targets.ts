/** Matches the columns of the rows with those of the table. */
import type { Settings } from '../../../config/settings.ts';
import type { Field } from '../../../plan/types.ts';
import { shownName } from '../names.ts';
import { type Column, isKey, partitionKeyOf, type TableSchema } from '../schema.ts';
import { columnNamed, pairByName } from './columns.ts';
import { writeError } from './errors.ts';
import type { CollectionChange, WriteOptions } from './options.ts';

/** One of the rows' columns, and the table's column that it goes to. */
export interface Target extends Column {
  readonly field: number;
  readonly change: CollectionChange | 'add';
}

export interface Context {
  readonly schema: Pick<TableSchema, 'keyspace' | 'table' | 'columns' | 'declarations'>;
  readonly options: WriteOptions;
  readonly settings: Settings;
}

export function refuse({ schema }: Context, problem: string): never {
  throw writeError('CASSANDRA_INVALID_WRITE', { table: shownName(schema), problem });
}

function changedColumn(column: Column, change: Target['change'], context: Context): Column {
  if (change === 'overwrite' || change === 'add') return column;
  const { name, type } = column;
  const kinds = change === 'prepend' ? ['list'] : ['list', 'set', 'map'];
  if (!kinds.includes(type.kind) || isKey(column)) {
    refuse(context, `${change} is for a ${kinds.join(' or ')} outside the primary key, which "${name}" is not`);
  }
  return change === 'remove' && type.kind === 'map' ? { ...column, type: { kind: 'set', element: type.key } } : column;
}

/** A field that an option names, such as the TTL's, is written too only if the table has a column of its name. */
export function targetsOf(given: readonly Field[], named: readonly (Field | undefined)[], context: Context): Target[] {
  const { schema, options } = context;
  const table = shownName(schema);
  const isColumn = ({ name }: Field) =>
    schema.columns.some((column) => column.name.toLowerCase() === name.toLowerCase());
  const pairs = pairByName(
    given.filter((field) => !named.includes(field) || isColumn(field)),
    schema.columns,
    table,
  );

  const written = pairs.map(({ target }) => target);
  const changes = new Map(
    [...options.collections].map(([name, change]) => [columnNamed(name, written, `the rows for ${table}`), change]),
  );
  return pairs.map(({ field, target }) => {
    const change = changes.get(target) ?? (target.type.kind === 'counter' ? 'add' : 'overwrite');
    return { ...changedColumn(target, change, context), field: given.indexOf(field), change };
  });
}

/** Static columns need only the partition key. A delete of rows may stop at any clustering column. */
export function checkKey(
  targets: readonly Target[],
  deleted: readonly Column[] | undefined,
  { schema }: Context,
): void {
  const key = schema.columns.filter(isKey);
  const has = ({ name }: Column) => targets.some((target) => target.name === name);
  const touched = deleted ?? targets.filter((target) => !isKey(target));
  const clustered = key.findLastIndex(has) + 1;
  const partitionLength = partitionKeyOf(key).length;

  const staticOnly = touched.length > 0 && touched.every(({ role }) => role === 'static');
  const mayStop = deleted?.length === 0 || (staticOnly && clustered <= partitionLength);
  const needed = mayStop ? key.slice(0, Math.max(partitionLength, clustered)) : key;
  const missing = needed.filter((column) => !has(column)).map(({ name }) => name);
  if (missing.length > 0) {
    throw writeError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA', { table: shownName(schema), missing });
  }
}

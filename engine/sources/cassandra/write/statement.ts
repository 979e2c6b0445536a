/** Decides, from the rows' columns and the options, which CQL statement each row becomes. */
import type { Settings } from '../../../config/settings.ts';
import { present } from '../../../errors/error.ts';
import { BIGINT, type DataType, type Field, INT, isIntegral, typeName } from '../../../plan/types.ts';
import { cqlName, quote, shownName } from '../names.ts';
import { type Column, isKey, partitionKeyOf, type TableSchema } from '../schema.ts';
import type { CqlType } from '../types/cql-type.ts';
import { castField, columnNamed, pairByName } from './columns.ts';
import { writeError } from './errors.ts';
import type { CollectionChange, WriteOptions } from './options.ts';

/** What one `?` stands for. `field` is a position among the columns of the rows. */
export type Binding =
  | {
      readonly kind: 'column';
      readonly field: number;
      readonly name: string;
      readonly type: CqlType;
      readonly onNull: 'fail' | 'delete' | 'skip' | 'no-elements';
    }
  | { readonly kind: 'ttl' | 'writetime'; readonly field: number; readonly name: string }
  | { readonly kind: 'fixed-ttl'; readonly seconds: number }
  | { readonly kind: 'fixed-writetime'; readonly microseconds: number }
  | { readonly kind: 'now' };

export interface RowStatement {
  readonly cql: string;
  readonly bindings: readonly Binding[];
  /** The positions in `bindings` of the partition key, in its own order. */
  readonly partitionKey: readonly number[];
  readonly kind: 'plain' | 'counter' | 'conditional';
  /** Whether applying it twice leaves the table as applying it once does. */
  readonly idempotent: boolean;
}

export interface Mutation {
  readonly statement: RowStatement;
  /** The given fields, with the types to cast them to. */
  readonly fields: Field[];
  /** The names of those that belong to the primary key. */
  readonly key: string[];
}

/** One of the rows' columns, and the table's column that it goes to. */
interface Target extends Column {
  readonly field: number;
  readonly change: CollectionChange | 'add';
}

/** A piece of a statement with one `?` in it. */
interface Clause {
  readonly cql: string;
  readonly binding: Binding;
}

interface Context {
  readonly schema: Pick<TableSchema, 'keyspace' | 'table' | 'columns'>;
  readonly options: WriteOptions;
  readonly settings: Settings;
}

function refuse({ schema }: Context, problem: string): never {
  throw writeError('CASSANDRA_INVALID_WRITE', { table: shownName(schema), problem });
}

const joined = (clauses: readonly Clause[], separator: string) => clauses.map(({ cql }) => cql).join(separator);

function changedColumn(column: Column, change: Target['change'], context: Context): Column {
  if (change === 'overwrite' || change === 'add') return column;
  const { name, type } = column;
  const kinds = change === 'prepend' ? ['list'] : ['list', 'set', 'map'];
  if (!kinds.includes(type.kind) || isKey(column)) {
    refuse(context, `${change} is for a ${kinds.join(' or ')} outside the primary key, which "${name}" is not`);
  }
  return change === 'remove' && type.kind === 'map' ? { ...column, type: { kind: 'set', element: type.key } } : column;
}

/** A field that gives a TTL or a write time is written too only if the table has a column of its name. */
function targetsOf(given: readonly Field[], stamps: readonly (Field | undefined)[], context: Context): Target[] {
  const { schema, options } = context;
  const table = shownName(schema);
  const isColumn = ({ name }: Field) =>
    schema.columns.some((column) => column.name.toLowerCase() === name.toLowerCase());
  const pairs = pairByName(
    given.filter((field) => !stamps.includes(field) || isColumn(field)),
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
function checkKey(targets: readonly Target[], deleted: readonly Column[] | undefined, { schema }: Context): void {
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

/** A TIMESTAMP is kept as it is: it counts microseconds, and a cast would give seconds. */
function stampType(field: Field, option: 'ttl' | 'writetime', context: Context): DataType {
  const { kind } = field.type;
  if (option === 'writetime' && kind === 'timestamp') return field.type;
  if (isIntegral(field.type) || kind === 'void') return option === 'ttl' ? INT : BIGINT;
  return refuse(
    context,
    `the ${option} column "${field.name}" is ${typeName(field.type)}, and must hold one whole number a row`,
  );
}

function ttlClauses(field: number, { options, settings }: Context): Clause[] {
  const seconds = settings.get('spark.cassandra.output.ttl');
  if (options.ttlColumn !== undefined)
    return [{ cql: 'TTL ?', binding: { kind: 'ttl', field, name: options.ttlColumn } }];
  return seconds > 0 ? [{ cql: 'TTL ?', binding: { kind: 'fixed-ttl', seconds } }] : [];
}

function writetimeBinding(field: number, { options, settings }: Context): Binding {
  const microseconds = settings.get('spark.cassandra.output.timestamp');
  if (options.writetimeColumn !== undefined) return { kind: 'writetime', field, name: options.writetimeColumn };
  return microseconds > 0 ? { kind: 'fixed-writetime', microseconds } : { kind: 'now' };
}

function kindOf(targets: readonly Target[], ttl: readonly Clause[], writetime: Binding, context: Context) {
  const { schema, options, settings } = context;
  const isCounter = schema.columns.some(({ type }) => type.kind === 'counter');
  const isTimed = writetime.kind !== 'now';

  if (isCounter && (ttl.length > 0 || isTimed)) refuse(context, 'counters take no TTL and no write time');
  if (options.deleted && ttl.length > 0) refuse(context, 'a delete takes no TTL');
  if (!settings.get('spark.cassandra.output.ifNotExists')) return isCounter ? 'counter' : 'plain';

  if (isCounter || options.deleted || targets.some(({ change }) => change !== 'overwrite')) {
    refuse(context, 'ifNotExists is only for inserts, and not for counters, deletes or changes to collections');
  }
  if (isTimed) refuse(context, 'with ifNotExists, Cassandra chooses the write time');
  return 'conditional';
}

/** Cassandra 5.0 fails with a ClassCastException when what is to be appended to a list is left unset. */
function nullRuleOf(target: Target, { settings }: Context) {
  if (isKey(target)) return 'fail';
  if (target.change === 'overwrite') return settings.get('spark.cassandra.output.ignoreNulls') ? 'skip' : 'delete';
  return target.change === 'add' ? 'skip' : 'no-elements';
}

function clauseOf(target: Target, context: Context): Clause {
  const { field, name, type, change } = target;
  const column = quote(name);
  const value = {
    overwrite: '?',
    add: `${column} + ?`,
    append: `${column} + ?`,
    prepend: `? + ${column}`,
    remove: `${column} - ?`,
  };
  const onNull = nullRuleOf(target, context);
  return { cql: `${column} = ${value[change]}`, binding: { kind: 'column', field, name, type, onNull } };
}

/** The statement's text, and its clauses in the order in which they stand in it. */
function compose(
  targets: readonly Target[],
  deleted: readonly Column[] | undefined,
  stamps: readonly Clause[],
  kind: RowStatement['kind'],
  context: Context,
): { cql: string; clauses: Clause[] } {
  const table = cqlName(context.schema);
  const names = (columns: readonly Column[]) => columns.map(({ name }) => quote(name)).join(', ');
  const clausesOf = (chosen: readonly Target[]) => chosen.map((target) => clauseOf(target, context));
  const using = stamps.length > 0 ? ` USING ${joined(stamps, ' AND ')}` : '';
  const values = targets.filter((target) => !isKey(target));
  const [key, set] = [clausesOf(targets.filter(isKey)), clausesOf(values)];

  if (deleted) {
    if (values.length > 0) refuse(context, `the rows of a delete are keys alone, but they have ${names(values)}`);
    return {
      cql: `DELETE ${names(deleted)} FROM ${table}${using} WHERE ${joined(key, ' AND ')}`,
      clauses: [...stamps, ...key],
    };
  }
  if (kind === 'counter' || targets.some(({ change }) => change !== 'overwrite')) {
    if (values.length === 0) refuse(context, 'the rows have none of its counters');
    return {
      cql: `UPDATE ${table}${using} SET ${joined(set, ', ')} WHERE ${joined(key, ' AND ')}`,
      clauses: [...stamps, ...set, ...key],
    };
  }
  const condition = kind === 'conditional' ? ' IF NOT EXISTS' : '';
  return {
    cql: `INSERT INTO ${table} (${names(targets)}) VALUES (${targets.map(() => '?').join(', ')})${condition}${using}`,
    clauses: [...clausesOf(targets), ...stamps],
  };
}

function accumulates({ change, type }: Target): boolean {
  return change === 'add' || (type.kind === 'list' && (change === 'append' || change === 'prepend'));
}

export function mutationOf(given: readonly Field[], context: Context): Mutation {
  const { schema, options } = context;
  const table = shownName(schema);
  const [ttlField, writetimeField] = [options.ttlColumn, options.writetimeColumn].map((name) =>
    name === undefined ? undefined : columnNamed(name, given, `the rows for ${table}`),
  );
  const targets = targetsOf(given, [ttlField, writetimeField], context);
  const deleted = options.deleted?.map((name) => columnNamed(name, schema.columns, table));
  checkKey(targets, deleted, context);

  const fields = given.map((field, index) => {
    const target = targets.find((candidate) => candidate.field === index);
    const stored = target ? castField(field, target, table) : field;
    const stamp = field === ttlField ? 'ttl' : field === writetimeField ? 'writetime' : undefined;
    const type = stamp && stampType(stored, stamp, context);
    return type && !target ? { ...stored, type } : stored;
  });

  const ttl = ttlClauses(
    given.findIndex((field) => field === ttlField),
    context,
  );
  const writetime = writetimeBinding(
    given.findIndex((field) => field === writetimeField),
    context,
  );
  const kind = kindOf(targets, ttl, writetime, context);
  const stamps = kind === 'plain' ? [...ttl, { cql: 'TIMESTAMP ?', binding: writetime }] : ttl;
  const { cql, clauses } = compose(targets, deleted, stamps, kind, context);

  const bindings = clauses.map(({ binding }) => binding);
  const partitionKey = partitionKeyOf(schema.columns).map(({ name }) =>
    bindings.findIndex((binding) => binding.kind === 'column' && binding.name === name),
  );
  return {
    statement: { cql, bindings, partitionKey, kind, idempotent: !targets.some(accumulates) },
    fields,
    key: targets.filter(isKey).map(({ field }) => present(fields[field], 'field').name),
  };
}

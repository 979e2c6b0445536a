/** Decides, from the rows' columns and the options, which CQL statement each row becomes. */
import { present } from '../../../errors/error.ts';
import { BIGINT, type DataType, type Field, INT, isIntegral, STRING, typeName } from '../../../plan/types.ts';
import { cqlName, quote, shownName } from '../names.ts';
import { type Column, isKey, partitionKeyOf } from '../schema.ts';
import type { CqlType } from '../types/cql-type.ts';
import { castField, columnNamed } from './columns.ts';
import { checkKey, type Context, refuse, type Target, targetsOf } from './targets.ts';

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
  /** The column of the rows that names, for each row, the columns whose null is left unset. */
  readonly unset?: { readonly field: number; readonly name: string } | undefined;
  readonly kind: 'plain' | 'counter' | 'conditional';
  /** Whether applying it twice leaves the table as applying it once does. */
  readonly idempotent: boolean;
  /** If a second attempt needs a later write time: the position of that in `bindings`. */
  readonly restamps?: number | undefined;
}

export interface Mutation {
  readonly statement: RowStatement;
  /** The given fields, with the types to cast them to. */
  readonly fields: Field[];
  /** The names of those that belong to the primary key. */
  readonly key: string[];
}

/** A piece of a statement with one `?` in it. */
interface Clause {
  readonly cql: string;
  readonly binding: Binding;
}

const joined = (clauses: readonly Clause[], separator: string) => clauses.map(({ cql }) => cql).join(separator);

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

/**
 * Overwriting a list deletes only what is older, and gives the elements new places. Done twice with one write time, it
 * leaves every element twice.
 */
function repetitionOf(
  targets: readonly Target[],
  bindings: readonly Binding[],
  kind: RowStatement['kind'],
  { schema }: Context,
): Pick<RowStatement, 'idempotent' | 'restamps'> {
  if (targets.some(accumulates)) return { idempotent: false };
  const setsList = ({ name, change }: Target) =>
    change === 'overwrite' && schema.declarations[name]?.type.startsWith('list<');
  if (kind === 'conditional' || !targets.some(setsList)) return { idempotent: true };

  const now = bindings.findIndex((binding) => binding.kind === 'now');
  return now < 0 ? { idempotent: false } : { idempotent: true, restamps: now };
}

export function mutationOf(given: readonly Field[], context: Context): Mutation {
  const { schema, options } = context;
  const table = shownName(schema);
  const [ttlField, writetimeField, unsetField] = [options.ttlColumn, options.writetimeColumn, options.unsetColumn].map(
    (name) => (name === undefined ? undefined : columnNamed(name, given, `the rows for ${table}`)),
  );
  const targets = targetsOf(given, [ttlField, writetimeField, unsetField], context);
  const unset = unsetField && { field: given.indexOf(unsetField), name: unsetField.name };
  if (unset && targets.some(({ field }) => field === unset.field)) {
    refuse(context, `the option unset names "${unset.name}", which is a column of the table`);
  }
  const deleted = options.deleted?.map((name) => columnNamed(name, schema.columns, table));
  checkKey(targets, deleted, context);

  const fields = given.map((field, index) => {
    if (field === unsetField) return { ...field, type: { kind: 'array', element: STRING } as const };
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
    statement: { cql, bindings, partitionKey, unset, kind, ...repetitionOf(targets, bindings, kind, context) },
    fields,
    key: targets.filter(isKey).map(({ field }) => present(fields[field], 'field').name),
  };
}

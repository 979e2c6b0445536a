import { z } from 'zod';

import type { Settings } from '../../config/settings.ts';
import type { Connection } from './connection.ts';
import { cassandraError } from './errors.ts';
import { findByName, shownName, type TableName } from './names.ts';
import { excludes, type Replication } from './topology/placement.ts';
import type { CqlType } from './types/cql-type.ts';
import { parseCqlType } from './types/parse.ts';

export interface Column {
  readonly name: string;
  readonly type: CqlType;
  readonly role: 'partition_key' | 'clustering' | 'static' | 'regular';
}

/** A secondary index on the whole value of a column. */
export interface Index {
  readonly name: string;
  readonly column: string;
  readonly kind: 'sai' | 'legacy' | 'custom';
  /** False if it may find other values than the one that is asked for, as one that ignores case does. */
  readonly isExact: boolean;
}

/** A table or a materialized view, under the exact names that Cassandra has for it. */
export interface TableSchema extends TableName {
  /** The ID of the table that holds the rows: for a view, that of its base table. */
  readonly baseId: string;
  readonly isView: boolean;
  /** The partition key, the clustering columns, then the others by name. */
  readonly columns: readonly Column[];
  /** By column: its type as CQL spells it, and whether it is a clustering column in descending order. */
  readonly declarations: Readonly<Record<string, { readonly type: string; readonly isDescending: boolean }>>;
  readonly indexes: readonly Index[];
  readonly replication: Replication;
  readonly partitioner: string;
}

const localRow = z.object({ partitioner: z.string() });
const keyspaceRow = z.object({ name: z.string(), replication: z.record(z.string(), z.string()) });
const tableRow = z.object({ name: z.string(), id: z.coerce.string() });
const typeRow = z.object({ name: z.string(), field_names: z.array(z.string()), field_types: z.array(z.string()) });
const columnRow = z.object({
  name: z.string(),
  type: z.string(),
  kind: z.enum(['partition_key', 'clustering', 'static', 'regular']),
  position: z.number(),
  clustering_order: z.string(),
});
const indexRow = z.object({ name: z.string(), options: z.record(z.string(), z.string()) });

const ANALYZER_OPTIONS = ['case_sensitive', 'normalize', 'ascii', 'index_analyzer'];

function indexOf({ name, options }: z.output<typeof indexRow>): Index {
  const { target = '', class_name: className } = options;
  const column = target.startsWith('"') ? target.slice(1, -1).replaceAll('""', '"') : target;
  const kind = !className ? 'legacy' : /^sai$|StorageAttachedIndex$/i.test(className) ? 'sai' : 'custom';
  return { name, column, kind, isExact: kind !== 'custom' && !ANALYZER_OPTIONS.some((option) => option in options) };
}

const ROLE_ORDER = { partition_key: 0, clustering: 1, static: 2, regular: 2 };

export function isKey(column: Column): boolean {
  return column.role === 'partition_key' || column.role === 'clustering';
}

export function partitionKeyOf(columns: readonly Column[]): Column[] {
  return columns.filter((column) => column.role === 'partition_key');
}

export function clusteringOf(columns: readonly Column[]): Column[] {
  return columns.filter(({ role }) => role === 'clustering');
}

/** Reads a table's definition afresh, so that no client has to follow the schema of the whole ring. */
export async function describeTable(
  wanted: TableName,
  connection: Connection,
  settings: Settings,
): Promise<TableSchema> {
  const select = async <Row>(row: z.ZodType<Row>, cql: string, ...values: string[]): Promise<Row[]> => {
    const rows = await connection.rows(
      { action: `read the definition of ${shownName(wanted)}`, cql, values },
      settings,
    );
    return rows.map((found) => row.parse(found));
  };
  const find = <Item extends { name: string }>(items: Item[], name: string, reason: string): Item => {
    const item = findByName(items, name);
    if (item) return item;
    const candidates = items.map((candidate) => candidate.name);
    throw cassandraError('TABLE_OR_VIEW_NOT_FOUND', { table: shownName(wanted), reason, name, candidates });
  };

  const keyspaces = await select(keyspaceRow, 'SELECT keyspace_name AS name, replication FROM system_schema.keyspaces');
  const { name: keyspace, replication } = find(keyspaces, wanted.keyspace, `there is no keyspace "${wanted.keyspace}"`);
  if (excludes(replication, connection.datacenter)) {
    throw cassandraError('CASSANDRA_DATACENTER', {
      problem: `Keyspace "${keyspace}" has no replicas in datacenter "${connection.datacenter}"`,
    });
  }

  const inKeyspace = 'WHERE keyspace_name = ?';
  const [tables, views, userTypes, local] = await Promise.all([
    select(tableRow, `SELECT table_name AS name, id FROM system_schema.tables ${inKeyspace}`, keyspace),
    select(tableRow, `SELECT view_name AS name, base_table_id AS id FROM system_schema.views ${inKeyspace}`, keyspace),
    select(
      typeRow,
      `SELECT type_name AS name, field_names, field_types FROM system_schema.types ${inKeyspace}`,
      keyspace,
    ),
    select(localRow, "SELECT partitioner FROM system.local WHERE key = 'local'"),
  ]);
  const table = find([...tables, ...views], wanted.table, `keyspace "${keyspace}" has no table "${wanted.table}"`);

  const inTable = `${inKeyspace} AND table_name = ?`;
  const selection = 'column_name AS name, type, kind, position, clustering_order';
  const [columns, indexes] = await Promise.all([
    select(columnRow, `SELECT ${selection} FROM system_schema.columns ${inTable}`, keyspace, table.name),
    select(indexRow, `SELECT index_name AS name, options FROM system_schema.indexes ${inTable}`, keyspace, table.name),
  ]);
  // Cassandra gives the columns by name, the sort is stable, and outside the key every position is -1.
  columns.sort((a, b) => ROLE_ORDER[a.kind] - ROLE_ORDER[b.kind] || a.position - b.position);

  const exact = settings.get('spark.cassandra.exactTypes');
  const definitions = new Map(
    userTypes.map((type) => [type.name, { names: type.field_names, types: type.field_types }]),
  );
  return {
    keyspace,
    table: table.name,
    baseId: table.id,
    isView: views.includes(table),
    columns: columns.map(({ name, type, kind }) => ({
      name,
      type: parseCqlType(type, definitions, exact),
      role: kind,
    })),
    declarations: Object.fromEntries(
      columns.map(({ name, type, clustering_order: order }) => [name, { type, isDescending: order === 'desc' }]),
    ),
    indexes: indexes.map(indexOf),
    replication,
    partitioner: localRow.parse(local[0]).partitioner,
  };
}

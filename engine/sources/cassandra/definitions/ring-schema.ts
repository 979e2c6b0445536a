import { z } from 'zod';

import type { Settings } from '../../../config/settings.ts';
import type { Connection } from '../connection.ts';
import { cqlName, quote, shownName, type TableName } from '../names.ts';
import { describeTable, type TableSchema } from '../schema.ts';
import {
  columnCql,
  createTableCql,
  keyspaceOptionsCql,
  optionsCql,
  type Properties,
  type TableDefinition,
} from './cql.ts';

const keyspaceRow = z.object({
  name: z.string(),
  durable_writes: z.boolean(),
  replication: z.record(z.string(), z.string()),
});
const nameRow = z.object({ name: z.string() });

/** Of a table's row in `system_schema`, these are not options. */
const NOT_OPTIONS = /^(keyspace_name|table_name|view_name|base_table_.*|id|flags|extensions)$/;

export interface Keyspace {
  readonly name: string;
  readonly properties: Properties;
}

function optionText(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  return `{${Object.entries(value)
    .map((pair) => pair.join('='))
    .join(', ')}}`;
}

/** Lists and changes the keyspaces and tables of one ring. Names are exact. A change returns when the nodes agree on it. */
export class RingSchema {
  readonly #connection: Connection;
  readonly #settings: Settings;

  constructor(connection: Connection, settings: Settings) {
    this.#connection = connection;
    this.#settings = settings;
  }

  #run(action: string, cql: string, ...values: string[]) {
    return this.#connection.rows({ action, cql, values }, this.#settings);
  }

  async keyspaces(): Promise<Keyspace[]> {
    const cql = 'SELECT keyspace_name AS name, durable_writes, replication FROM system_schema.keyspaces';
    return (await this.#run('list keyspaces', cql))
      .map((row) => keyspaceRow.parse(row))
      .map(({ name, replication, durable_writes: durable }) => ({
        name,
        properties: { ...replication, durable_writes: String(durable) },
      }));
  }

  async tables(keyspace: string): Promise<{ name: string; isView: boolean }[]> {
    const listed = ['table', 'view'].map(async (kind) => {
      const cql = `SELECT ${kind}_name AS name FROM system_schema.${kind}s WHERE keyspace_name = ?`;
      const rows = await this.#run(`list the tables of "${keyspace}"`, cql, keyspace);
      return rows.map((row) => ({ ...nameRow.parse(row), isView: kind === 'view' }));
    });
    return (await Promise.all(listed)).flat();
  }

  /** As in a query, the name may be in another case. */
  describe(table: TableName): Promise<TableSchema> {
    return describeTable(table, this.#connection, this.#settings);
  }

  /** In the form that `createTable` takes. */
  async properties(schema: TableSchema): Promise<Properties> {
    const kind = schema.isView ? 'view' : 'table';
    const cql = `SELECT * FROM system_schema.${kind}s WHERE keyspace_name = ? AND ${kind}_name = ?`;
    const [row = {}] = await this.#run(`describe ${shownName(schema)}`, cql, schema.keyspace, schema.table);
    const options = Object.entries(row).filter(([name, value]) => value !== null && !NOT_OPTIONS.test(name));
    const clustering = schema.columns
      .filter(({ role }) => role === 'clustering')
      .map(({ name }) => `${name}.${schema.declarations[name]?.isDescending ? 'desc' : 'asc'}`);
    return {
      ...Object.fromEntries(options.map(([name, value]) => [name, optionText(value)])),
      ...(clustering.length > 0 && { clustering_key: clustering.join(', ') }),
    };
  }

  /** Cassandra's own CQL for the table and its indexes. */
  async createStatement(schema: TableSchema): Promise<string> {
    const cql = `DESCRIBE ${schema.isView ? 'MATERIALIZED VIEW' : 'TABLE'} ${cqlName(schema)}`;
    return (await this.#run(`describe ${shownName(schema)}`, cql))
      .map((row) => String(row.create_statement))
      .join('\n');
  }

  async createKeyspace(name: string, properties: Properties): Promise<void> {
    await this.#run(
      `create the keyspace "${name}"`,
      `CREATE KEYSPACE ${quote(name)} WITH ${keyspaceOptionsCql(properties, true)}`,
    );
  }

  async alterKeyspace(name: string, properties: Properties): Promise<void> {
    await this.#run(
      `alter the keyspace "${name}"`,
      `ALTER KEYSPACE ${quote(name)} WITH ${keyspaceOptionsCql(properties, false)}`,
    );
  }

  async dropKeyspace(name: string): Promise<void> {
    await this.#run(`drop the keyspace "${name}"`, `DROP KEYSPACE IF EXISTS ${quote(name)}`);
  }

  async createTable(table: TableName, definition: TableDefinition): Promise<void> {
    await this.#run(`create ${shownName(table)}`, createTableCql(table, definition));
  }

  async addColumns(table: TableName, fields: TableDefinition['fields']): Promise<void> {
    await this.#alter(table, `ADD (${fields.map((field) => columnCql(field)).join(', ')})`);
  }

  async setProperties(table: TableName, properties: Properties): Promise<void> {
    await this.#alter(table, `WITH ${optionsCql(properties).join(' AND ')}`);
  }

  async truncate(table: TableName): Promise<void> {
    await this.#run(`truncate ${shownName(table)}`, `TRUNCATE ${cqlName(table)}`);
  }

  async dropTable(table: TableName, isView = false): Promise<void> {
    await this.#run(
      `drop ${shownName(table)}`,
      `DROP ${isView ? 'MATERIALIZED VIEW' : 'TABLE'} IF EXISTS ${cqlName(table)}`,
    );
  }

  #alter(table: TableName, change: string) {
    return this.#run(`alter ${shownName(table)}`, `ALTER TABLE ${cqlName(table)} ${change}`);
  }
}

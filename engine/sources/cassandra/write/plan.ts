import type { Settings } from '../../../config/settings.ts';
import { unsupported } from '../../../errors/error.ts';
import type { WriteJob, WriteRequest } from '../../source.ts';
import type { Connection, Connections } from '../connection.ts';
import { consistencyCodes } from '../consistency.ts';
import { cassandraError } from '../errors.ts';
import { cqlName, quote, shownName } from '../names.ts';
import { refusePath, writeOptions } from '../options.ts';
import { describeTable, partitionKeyOf, type TableSchema } from '../schema.ts';
import { CassandraTable } from '../table.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { matchColumns } from './columns.ts';
import type { CassandraWrite } from './send.ts';

/** Makes every check that needs no row. It changes nothing: an overwrite empties the table only in `begin`. */
export async function planWrite(
  request: WriteRequest,
  sessionSettings: Settings,
  connections: Connections,
): Promise<WriteJob<CassandraWrite> | undefined> {
  refusePath(request.path);
  const options = writeOptions(request.options);
  const settings = sessionSettings.with(options.overrides);
  const connection = await connections.get(settings);
  const schema = await describeTable(options, connection, settings);
  const table = shownName(schema);

  if (schema.isView) throw unsupported(`Writing to the materialized view ${table}`);
  if (schema.columns.some(({ type }) => type.kind === 'counter'))
    throw unsupported(`Writing to the counter table ${table}`);
  partitionerNamed(schema.partitioner);
  const { columns, fields } = matchColumns(request.fields, schema.columns, table);

  if (request.mode === 'overwrite') {
    if (!options.confirmTruncate) throw cassandraError('CASSANDRA_TRUNCATE_NOT_CONFIRMED', { table });
    if (request.inputs.some((input) => input instanceof CassandraTable && input.schema.baseId === schema.baseId)) {
      throw cassandraError('UNSUPPORTED_OVERWRITE.TABLE', { table });
    }
  } else if (request.mode !== 'append' && (await holdsRows(schema, connection, settings))) {
    if (request.mode === 'ignore') return undefined;
    throw cassandraError('TABLE_OR_VIEW_ALREADY_EXISTS', { table });
  }

  return {
    write: {
      keyspace: schema.keyspace,
      table: schema.table,
      partitioner: schema.partitioner,
      replication: schema.replication,
      columns,
      partitionKey: partitionKeyOf(schema.columns).map((column) => columns.indexOf(column)),
      overrides: options.overrides,
    },
    fields,
    async begin() {
      if (request.mode !== 'overwrite') return;
      await connection.rows({ action: `truncate ${table}`, cql: `TRUNCATE ${cqlName(schema)}` }, settings);
    },
    // Cassandra has no transaction: a row is there as soon as it is written, and stays.
    commit: () => Promise.resolve(),
    abort: () => Promise.resolve(),
  };
}

async function holdsRows(schema: TableSchema, connection: Connection, settings: Settings): Promise<boolean> {
  const key = partitionKeyOf(schema.columns).map((column) => quote(column.name));
  const statement = {
    action: `tell whether ${shownName(schema)} is empty`,
    cql: `SELECT ${key.join(', ')} FROM ${cqlName(schema)} LIMIT 1`,
    consistency: consistencyCodes[settings.get('spark.cassandra.input.consistency.level')],
  };
  return (await connection.rows(statement, settings)).length > 0;
}

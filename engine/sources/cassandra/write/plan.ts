import { randomUUID } from 'node:crypto';

import type { Settings } from '../../../config/settings.ts';
import { unsupported } from '../../../errors/error.ts';
import type { WriteJob, WriteRequest } from '../../source.ts';
import type { Connection, Connections } from '../connection.ts';
import { consistencyCodes } from '../consistency.ts';
import { cqlName, quote, shownName } from '../names.ts';
import { refusePath } from '../options.ts';
import { describeTable, partitionKeyOf, type TableSchema } from '../schema.ts';
import { CassandraTable } from '../table.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { writeError } from './errors.ts';
import { writeOptions } from './options.ts';
import type { CassandraWrite } from './send.ts';
import { prepare } from './sender.ts';
import { mutationOf, type RowStatement } from './statement.ts';

interface Effect {
  readonly statement: RowStatement;
  readonly truncates: boolean;
  readonly deletes: boolean;
  readonly readsTable: boolean;
}

/** Cassandra has no transaction: a row is there as soon as it is written, and stays. */
function aftermathOf({ statement, truncates, deletes, readsTable }: Effect): string {
  const again = 'Running the write again';
  if (truncates) return `The table may have been emptied, and may hold some of the rows. ${again} is safe.`;

  const left = `Some rows may already ${deletes ? 'have been deleted' : 'be in the table'}.`;
  if (!statement.idempotent) {
    return `${left} ${again} is not safe: it would add to ${statement.kind === 'counter' ? 'counters' : 'lists'} twice.`;
  }
  if (readsTable)
    return `${left} ${again} is safe only if that does not change the query's result: it reads the table.`;
  return `${left} ${again} is safe.`;
}

function appendOf({ statement, truncates, readsTable }: Effect, table: string): string | undefined {
  if (truncates) return undefined;
  if (!statement.idempotent) return `add to ${statement.kind === 'counter' ? 'counters' : 'lists'} of ${table}`;
  return readsTable ? `change ${table} by what it reads there` : undefined;
}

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
  partitionerNamed(schema.partitioner);
  const { statement, fields, key } = mutationOf(request.fields, { schema, options, settings });
  await prepare({ connection, table, statement }, settings);

  const effect = {
    statement,
    truncates: request.mode === 'overwrite',
    deletes: options.deleted !== undefined,
    readsTable: request.inputs.some(
      (input) => input instanceof CassandraTable && input.schema.baseId === schema.baseId,
    ),
  };
  if (effect.deletes && request.mode !== 'append') {
    throw writeError('CASSANDRA_INVALID_WRITE', {
      table,
      problem: `a delete takes the mode append, not ${request.mode}`,
    });
  }
  if (effect.truncates) {
    if (!options.confirmTruncate) throw writeError('CASSANDRA_TRUNCATE_NOT_CONFIRMED', { table });
    if (effect.readsTable) throw writeError('UNSUPPORTED_OVERWRITE.TABLE', { table });
  } else if (request.mode !== 'append' && (await holdsRows(schema, connection, settings))) {
    if (request.mode === 'ignore') return undefined;
    throw writeError('TABLE_OR_VIEW_ALREADY_EXISTS', { table });
  }

  let begun = false;
  return {
    write: {
      id: randomUUID(),
      keyspace: schema.keyspace,
      table: schema.table,
      partitioner: schema.partitioner,
      replication: schema.replication,
      statement,
      overrides: options.overrides,
    },
    fields,
    speculable: statement.idempotent,
    append: appendOf(effect, table),
    uniqueKey: options.checkDuplicateKeys ? key : undefined,
    aftermath: () => (begun ? aftermathOf(effect) : undefined),
    async begin() {
      begun = true;
      if (!effect.truncates) return;
      await connection.rows({ action: `truncate ${table}`, cql: `TRUNCATE ${cqlName(schema)}` }, settings);
    },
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

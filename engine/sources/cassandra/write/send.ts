import type { RecordBatch } from 'apache-arrow';
import { types } from 'cassandra-driver';

import { MAX_BATCH_ROWS } from '../../../config/cassandra.ts';
import type { Settings } from '../../../config/settings.ts';
import type { TaskContext } from '../../source.ts';
import type { Connection, Connections } from '../connection.ts';
import { consistencyCodes } from '../consistency.ts';
import { cassandraError } from '../errors.ts';
import { cqlName, quote, shownName, type TableName } from '../names.ts';
import type { Overrides } from '../options.ts';
import { retrying, unlessAborted } from '../retry.ts';
import type { Column } from '../schema.ts';
import { taskScope } from '../task-scope.ts';
import { placeReplicas, replicasOf, type Replication } from '../topology/placement.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { type Batch, Batcher, type BatchLimits } from './batcher.ts';
import { routingKey, rowEncoder } from './rows.ts';
import { RequestWindow } from './window.ts';
import { nextWriteTime } from './write-time.ts';

export interface CassandraWrite extends TableName {
  readonly partitioner: string;
  readonly replication: Replication;
  /** In the order of the columns of the rows. */
  readonly columns: readonly Column[];
  /** The positions in `columns` of the partition key, in its own order. */
  readonly partitionKey: readonly number[];
  readonly overrides: Overrides;
}

/** The values to bind for one row: bytes, null or `types.unset`, which cassandra-driver all passes on as they are. */
type Bound = (object | null)[];

export async function writeRows(
  write: CassandraWrite,
  input: AsyncIterable<RecordBatch>,
  task: TaskContext,
  connections: Connections,
): Promise<void> {
  const settings = task.settings.with(write.overrides);
  const connection = await unlessAborted(connections.get(settings), task.signal);
  const absent = settings.get('spark.cassandra.output.ignoreNulls') ? types.unset : null;
  const batcher = new Batcher<Bound>(limitsOf(settings));
  const window = new RequestWindow(settings.get('spark.cassandra.output.concurrent.writes'));

  const scope = taskScope(task.signal);
  const send = batchSender(write, connection, { ...task, settings, signal: scope.signal });
  try {
    for await (const rows of input) {
      task.signal.throwIfAborted();
      const encode = rowEncoder(rows, write.columns, shownName(write));
      for (let row = 0; row < rows.numRows; row++) {
        const values = encode(row);
        const bytes = values.reduce((sum, value) => sum + (value?.length ?? 0), 0);
        const bound = [...values.map((value) => value ?? absent), nextWriteTime()];
        for (const batch of batcher.add(routingKey(values, write.partitionKey), bound, bytes)) {
          await window.start(() => send(batch));
        }
      }
    }
    for (const batch of batcher.drain()) await window.start(() => send(batch));
    await window.finish();
  } finally {
    scope.end();
  }
}

function limitsOf(settings: Settings): BatchLimits {
  const rows = settings.get('spark.cassandra.output.batch.size.rows');
  const open = settings.get('spark.cassandra.output.batch.grouping.buffer.size');
  return rows === 'auto'
    ? { rows: MAX_BATCH_ROWS, bytes: settings.get('spark.cassandra.output.batch.size.bytes'), open }
    : { rows, bytes: Infinity, open };
}

function statementOf(write: CassandraWrite): string {
  const names = write.columns.map((column) => quote(column.name));
  return `INSERT INTO ${cqlName(write)} (${names.join(', ')}) VALUES (${names.map(() => '?').join(', ')}) USING TIMESTAMP ?`;
}

function batchSender(write: CassandraWrite, connection: Connection, { settings, signal, ...task }: TaskContext) {
  const { client } = connection;
  const query = statementOf(write);
  const ring = placeReplicas(
    connection.nodes(),
    write.replication,
    connection.datacenter,
    partitionerNamed(write.partitioner),
  );
  const retries = settings.get('spark.cassandra.query.retry.count');
  const options = {
    prepare: true,
    logged: false,
    consistency: consistencyCodes[settings.get('spark.cassandra.output.consistency.level')],
    readTimeout: settings.get('spark.cassandra.read.timeoutMS'),
  };
  let turn = task.partition;

  return async ({ key, rows }: Batch<Bound>): Promise<void> => {
    const token = BigInt(String(client.metadata.newToken(key).getValue()));
    const route = { replicas: replicasOf(token, ring), local: task.localReplicas, turn: turn++ };
    const attempt = (failures: number) => {
      const routed = { ...options, ...connection.target(route, failures), routingKey: key };
      return rows.length === 1
        ? client.execute(query, rows[0], routed)
        : client.batch(
            rows.map((params) => ({ query, params })),
            routed,
          );
    };

    await retrying(attempt, {
      retries,
      signal,
      failure: (reason, errorOptions) =>
        cassandraError('CASSANDRA_WRITE_FAILED', { table: shownName(write), reason }, errorOptions),
    });
    task.metrics.rowsWritten += rows.length;
  };
}

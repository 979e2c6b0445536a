import type { RecordBatch } from 'apache-arrow';

import { MAX_BATCH_ROWS } from '../../../config/cassandra.ts';
import type { Settings } from '../../../config/settings.ts';
import type { PermitService } from '../../../protocol/permits.ts';
import type { TaskContext } from '../../source.ts';
import type { Connection, Connections } from '../connection.ts';
import { shownName, type TableName } from '../names.ts';
import type { Overrides } from '../options.ts';
import { unlessAborted } from '../retry.ts';
import { taskScope } from '../task-scope.ts';
import { placeReplicas, replicasOf, type Replication } from '../topology/placement.ts';
import { routingKey } from '../topology/routing-key.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { Batcher, type BatchLimits } from './batcher.ts';
import { writeError } from './errors.ts';
import { rowEncoder } from './rows.ts';
import { batchSender, prepare } from './sender.ts';
import type { RowStatement } from './statement.ts';
import { RequestWindow } from './window.ts';

export interface CassandraWrite extends TableName {
  /** Tells this write from the driver's others. */
  readonly id: string;
  readonly partitioner: string;
  readonly replication: Replication;
  readonly statement: RowStatement;
  readonly overrides: Overrides;
}

/** A batch of one partition is one mutation. Of any other, Cassandra warns at 5 KiB and refuses 50, with its overheads. */
const AUTO_BYTES = { partition: 32 * 1024, replica_set: 1024, none: 1024 };
const HELD_BYTES = 16 * 2 ** 20;

/** A conditional batch applies all of its rows or none, so one row that exists would keep out the others. */
function limitsOf(settings: Settings, { kind }: RowStatement): BatchLimits {
  const grouping = settings.get('spark.cassandra.output.batch.grouping.key');
  const rows =
    kind === 'conditional' || grouping === 'none' ? 1 : settings.get('spark.cassandra.output.batch.size.rows');
  const bytes = settings.get('spark.cassandra.output.batch.size.bytes');
  const held = { open: settings.get('spark.cassandra.output.batch.grouping.buffer.size'), heldBytes: HELD_BYTES };
  return rows === 'auto'
    ? { rows: MAX_BATCH_ROWS, bytes: bytes === 'auto' ? AUTO_BYTES[grouping] : bytes, ...held }
    : { rows, bytes: Infinity, ...held };
}

function replicaFinder(write: CassandraWrite, connection: Connection): (key: Buffer) => readonly string[] {
  const partitioner = partitionerNamed(write.partitioner);
  const ring = placeReplicas(connection.nodes(), write.replication, connection.datacenter, partitioner);
  return (key) => replicasOf(partitioner.tokenOf(key), ring);
}

export async function writeRows(
  write: CassandraWrite,
  input: AsyncIterable<RecordBatch>,
  task: TaskContext,
  connections: Connections,
  permits: PermitService,
): Promise<void> {
  const { statement } = write;
  const table = shownName(write);
  const settings = task.settings.with(write.overrides);
  const connection = await unlessAborted(connections.get(settings), task.signal);
  const destination = { connection, table, statement };
  const prepared = await prepare(destination, settings, task.signal);

  const replicasFor = replicaFinder(write, connection);
  const byReplicas = settings.get('spark.cassandra.output.batch.grouping.key') === 'replica_set';
  const batcher = new Batcher(limitsOf(settings, statement), prepared.heading);
  const window = new RequestWindow(settings.get('spark.cassandra.output.concurrent.writes'));
  const scope = taskScope(task.signal);
  const send = batchSender(destination, prepared, { ...task, settings, signal: scope.signal });

  // The claim is made as late as can be: an attempt that fails before it has changed nothing, and another may follow.
  let maySend = statement.idempotent;
  const sendReady = async () => {
    for (const batch of batcher.ready.splice(0)) {
      maySend ||= await permits.claim({ name: `${write.id}/${task.partition}` });
      if (!maySend) throw writeError('CASSANDRA_WRITE_NOT_REPEATABLE', { table, task: task.partition });
      await window.start(() => send(batch, replicasFor(batch.key)));
    }
  };

  try {
    for await (const rows of input) {
      task.signal.throwIfAborted();
      const encode = rowEncoder(rows, statement, table);
      for (let row = 0; row < rows.numRows; row++) {
        const values = encode(row);
        for (const value of values) if (value === null) task.metrics.nullsWritten++;

        const key = routingKey(values, statement.partitionKey);
        batcher.add(byReplicas ? replicasFor(key).join() : key.toString('latin1'), key, values);
        if (batcher.ready.length > 0) await sendReady();
      }
    }
    batcher.closeAll();
    await sendReady();
    await window.finish();
  } finally {
    scope.end();
  }
}

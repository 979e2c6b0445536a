import type { Settings } from '../../../config/settings.ts';
import type { TaskContext } from '../../source.ts';
import type { Connection } from '../connection.ts';
import { consistencyCodes } from '../consistency.ts';
import { reasonOf, wasNotApplied } from '../driver-errors.ts';
import { TaskRequests } from '../requests.ts';
import { retrying } from '../retry.ts';
import type { Batch } from './batch.ts';
import { writeError } from './errors.ts';
import { PreparedWrite } from './raw-batches.ts';
import type { RowStatement } from './statement.ts';
import { nextWriteTime } from './write-time.ts';

interface Destination {
  readonly connection: Connection;
  /** As messages show it. */
  readonly table: string;
  readonly statement: RowStatement;
}

/** Cassandra checks the statement as it prepares it, so this is also the last of the checks before a write. */
export function prepare(
  { connection, table, statement }: Destination,
  settings: Settings,
  signal?: AbortSignal,
): Promise<PreparedWrite> {
  const consistency = consistencyCodes[settings.get('spark.cassandra.output.consistency.level')];
  return retrying(() => PreparedWrite.prepare(connection.client, statement, consistency), {
    retries: settings.get('spark.cassandra.query.retry.count'),
    signal,
    failure: (reason, options) => writeError('CASSANDRA_WRITE_FAILED', { table, reason }, options),
  });
}

/** Gives the way to send one batch to its replicas. What is not idempotent is sent again only if it surely had no effect. */
export function batchSender({ connection, table, statement }: Destination, prepared: PreparedWrite, task: TaskContext) {
  const { settings, signal, metrics } = task;
  const { bindings, idempotent, kind, restamps } = statement;
  const requests = new TaskRequests(connection, task, 'output');
  const readTimeout = settings.get('spark.cassandra.read.timeoutMS');
  const retries = settings.get('spark.cassandra.query.retry.count');
  const deadlineMs = settings.get('spark.cassandra.output.retry.deadline');
  const byPartition = settings.get('spark.cassandra.output.batch.grouping.key') === 'partition';
  let turn = task.partition;

  return async (batch: Batch, replicas: readonly string[]): Promise<void> => {
    // Transactions on one partition queue up on one coordinator, but undo each other's work on several.
    const route = { replicas, local: task.localReplicas, turn: kind === 'conditional' ? 0 : turn++ };
    const attempt = async (failures: number) => {
      if (failures > 0 && restamps !== undefined) batch.replace(restamps, bindings.length, nextWriteTime);
      try {
        return await requests.send({
          route,
          failures,
          bytes: batch.bytes,
          run: (target) => prepared.send(batch, { ...target, readTimeout }),
        });
      } catch (error) {
        if (idempotent || (wasNotApplied(error) && (byPartition || batch.rows === 1))) throw error;
        throw new Error(`${reasonOf(error)}; the request may have been applied, so it is not sent again`, {
          cause: error,
        });
      }
    };

    const result = await retrying(attempt, {
      retries,
      deadlineMs,
      signal,
      failure: (reason, { transient }) =>
        writeError('CASSANDRA_WRITE_FAILED', { table, reason }, { transient: transient && idempotent }),
    });
    if (kind !== 'conditional' || result.wasApplied()) metrics.rowsWritten += batch.rows;
  };
}

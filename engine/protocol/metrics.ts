/**
 * What is counted about a job, and what each count means. A row added here is summed by the driver, given by
 * `spark.metrics()` and shown in a Job's status. This file stands apart from the schemas, so that a local run does not
 * load zod for it.
 */

/** Those that a task adds to, through `TaskContext.metrics`. Only attempts that succeed are summed. */
export const taskCounters = {
  localBytes: "Bytes read from a replica on the executor's own node.",
  remoteBytes: 'Bytes read from Cassandra on another node.',
  rowsWritten: 'Rows written to tables and files. Rows with the same primary key are each counted.',
  malformedRecords: 'Records of files that did not fit their schema, and were dropped or read with NULL.',
  rowGroupsRead: 'Row groups of Parquet that were read.',
  rowGroupsSkipped: 'Row groups of Parquet that their statistics showed to have no wanted row.',
  nullsWritten: 'Nulls written to Cassandra, each of which leaves a tombstone.',
  requestsRetried: 'Requests to Cassandra that failed and were sent again.',
  throttledMs: "Milliseconds that tasks were held back by the ring's budget, by overload or by a rate limit.",
  filesRead: 'Files that scans read, in whole or in part.',
  filesSkipped: 'Files that scans left out for their partition or their bucket.',
  partitionsRead: 'Partitions of tables of files that scans read.',
  partitionsSkipped: 'Partitions of tables of files that scans left out.',
  fileRowsRead: 'Rows that scans read from files, before any filter.',
  fileRowsSkipped:
    'Rows in the row groups that were skipped. A file that is skipped is not opened, so its rows are not known.',
  filesWritten: 'Files with rows that were written.',
  fileBytesWritten: 'The size of those files.',
  storeBytesFetched: 'Bytes that tasks fetched from S3 or HDFS.',
  storeBytesCached: "Bytes of S3 or HDFS that tasks found in their executor's cache.",
  spilledBytes: 'Bytes that tasks wrote to disk because they had no room in memory.',
  cacheHits: 'Partitions that were read from the cache.',
  cacheMisses: 'Partitions that were to be cached, and had to be computed.',
} as const;

/** A task adds to these too, but only events carry them: a Job's status has little room. */
const detailCounters = {
  cassandraRowsRead: 'Rows that Cassandra gave.',
  tombstonesRead: 'Tombstones that Cassandra passed over, in the pages for which it warned of them.',
  fileBytesRead: 'The size of the parts of files that scans were given.',
  shuffleReadBytes: 'Bytes fetched from shuffle files.',
  rowsReturned: 'Rows of queries that were sent to the driver.',
} as const;

export const measuredCounters = { ...taskCounters, ...detailCounters } as const;

/** Those that the driver counts itself. */
const driverCounters = {
  tasksSucceeded: 'Tasks that succeeded, reruns included.',
  tasksFailed: 'Attempts at a task that failed.',
  shuffleBytes: 'Bytes written to shuffle files.',
  broadcastBytes: 'Bytes of broadcast variables sent to executors.',
} as const;

export const jobCounters = { ...driverCounters, ...taskCounters } as const;

export type TaskMetrics = Record<keyof typeof measuredCounters, number>;
export type JobMetrics = Record<keyof typeof jobCounters, number>;

/** Something made for each counter of a table. */
export function perCounter<Name extends string, Value>(
  counters: Readonly<Record<Name, string>>,
  make: (doc: string) => Value,
): Record<Name, Value> {
  const rows = Object.entries<string>(counters);
  return Object.fromEntries(rows.map(([name, doc]) => [name, make(doc)])) as Record<Name, Value>;
}

export const NO_METRICS: Readonly<JobMetrics> = perCounter(jobCounters, () => 0);

const NO_TASK_METRICS: Readonly<TaskMetrics> = { ...perCounter(measuredCounters, () => 0) };

export function newTaskMetrics(): TaskMetrics {
  return { ...NO_TASK_METRICS };
}

/** A task may count in fractions, as of a millisecond. Totals are whole. */
export function addMetrics(totals: Partial<TaskMetrics>, task: Readonly<TaskMetrics>): void {
  for (const name of Object.keys(measuredCounters) as (keyof TaskMetrics)[])
    if (totals[name] !== undefined) totals[name] += Math.round(task[name]);
}

import { cassandraAccessSettings } from './cassandra-access.ts';
import { bytes, flag, integer, milliseconds, oneOf, type SettingTable, text, type ValueKind } from './setting.ts';

const READ_LEVELS = ['ONE', 'TWO', 'THREE', 'QUORUM', 'ALL', 'LOCAL_ONE', 'LOCAL_QUORUM', 'EACH_QUORUM'] as const;

/** The protocol counts the statements of a batch in 16 bits. */
export const MAX_BATCH_ROWS = 65_535;

/** Twenty years. */
export const MAX_TTL_SECONDS = 630_720_000;

function orAuto(kind: ValueKind<number>): ValueKind<number | 'auto'> {
  return { expected: `${kind.expected}, or auto`, parse: (value) => oneOf('auto').parse(value) ?? kind.parse(value) };
}

const positive: ValueKind<number> = {
  expected: 'a number above 0',
  parse: (value) => (Number(value) > 0 && Number.isFinite(Number(value)) ? Number(value) : undefined),
};

function aboveZero(kind: ValueKind<number>): ValueKind<number> {
  return { expected: `${kind.expected}, above 0`, parse: (value) => positive.parse(String(kind.parse(value))) };
}

/** Keys are those of spark-cassandra-connector. So are most defaults, but retries are fewer and batches larger. */
export const cassandraSettings = {
  'spark.cassandra.connection.host': {
    kind: text,
    default: 'localhost',
    doc: 'Contact points, separated by commas, each with an optional `:port`.',
  },
  'spark.cassandra.connection.port': { kind: integer(1, 65_535), default: '9042', doc: 'The CQL port.' },
  'spark.cassandra.connection.localDC': {
    kind: text,
    aliases: ['spark.cassandra.connection.local_dc'],
    doc: 'The datacenter to use. That of the contact points if unset.',
  },
  ...cassandraAccessSettings,
  'spark.cassandra.connection.timeoutMS': {
    kind: integer(1),
    default: '5000',
    aliases: ['spark.cassandra.connection.timeout_ms'],
    doc: 'How long opening a connection may take, in milliseconds.',
  },
  'spark.cassandra.connection.reconnectionDelayMS.min': {
    kind: integer(1),
    default: '1000',
    aliases: ['spark.cassandra.connection.reconnection_delay_ms.min'],
    doc: 'The first pause before a lost node is dialled again, in milliseconds.',
  },
  'spark.cassandra.connection.reconnectionDelayMS.max': {
    kind: integer(1),
    default: '60000',
    aliases: ['spark.cassandra.connection.reconnection_delay_ms.max'],
    doc: 'The longest pause before a lost node is dialled again, in milliseconds.',
  },
  'spark.cassandra.read.timeoutMS': {
    kind: integer(1),
    default: '120000',
    aliases: ['spark.cassandra.read.timeout_ms'],
    doc: 'How long to wait for the answer to any one request, in milliseconds.',
  },
  'spark.cassandra.query.retry.count': {
    kind: integer(-1),
    default: '10',
    doc: 'How many times a request is sent again after a time-out, an overload or a lost node; -1 for no limit.',
  },
  'spark.cassandra.input.consistency.level': {
    kind: oneOf(...READ_LEVELS),
    default: 'LOCAL_ONE',
    doc: 'The consistency level of reads.',
  },
  'spark.cassandra.input.split.sizeInMB': {
    kind: integer(1),
    default: '512',
    aliases: ['spark.cassandra.input.split.size_in_mb'],
    doc: "About how much of a table one task reads, by Cassandra's size estimates.",
  },
  'spark.cassandra.input.fetch.sizeInRows': {
    kind: integer(1),
    default: '5000',
    aliases: ['spark.cassandra.input.fetch.size_in_rows'],
    doc: 'The most rows in one page. Large rows come in smaller pages.',
  },
  'spark.cassandra.input.readsPerSec': {
    kind: positive,
    aliases: ['spark.cassandra.input.reads_per_sec', 'spark.cassandra.input.join.throughput_query_per_sec'],
    doc: 'The most pages and look-ups that one task asks for in a second.',
  },
  'spark.cassandra.input.throughputMBPerSec': {
    kind: positive,
    doc: 'The most mebibytes that one task reads in a second.',
  },
  'spark.cassandra.output.consistency.level': {
    kind: oneOf('ANY', ...READ_LEVELS),
    default: 'LOCAL_QUORUM',
    doc: 'The consistency level of writes.',
  },
  'spark.cassandra.output.concurrent.writes': {
    kind: integer(1, 1024),
    default: '5',
    doc: 'How many batches one task has in flight.',
  },
  'spark.cassandra.output.batch.size.bytes': {
    kind: orAuto(integer(1)),
    default: 'auto',
    doc: 'The most bytes of values in one batch. A larger row is sent alone. `auto` is 32768, or 1024 for `replica_set`.',
  },
  'spark.cassandra.output.batch.size.rows': {
    kind: orAuto(integer(1, MAX_BATCH_ROWS)),
    default: 'auto',
    doc: 'The most rows in one batch. A number takes the place of the limit in bytes.',
  },
  'spark.cassandra.output.batch.grouping.key': {
    kind: oneOf('partition', 'replica_set', 'none'),
    default: 'partition',
    doc: 'What the rows of one batch have in common.',
  },
  'spark.cassandra.output.batch.grouping.buffer.size': {
    kind: integer(1),
    default: '20000',
    doc: 'How many batches one task keeps open. Together they hold 16 MiB at most.',
  },
  'spark.cassandra.output.retry.deadline': {
    kind: milliseconds('ms'),
    default: '5min',
    doc: 'A batch that has failed for this long is not sent again.',
  },
  'spark.cassandra.output.ttl': {
    kind: integer(0, MAX_TTL_SECONDS),
    default: '0',
    doc: "After how many seconds written values expire. 0 leaves that to the table's default.",
  },
  'spark.cassandra.output.timestamp': {
    kind: integer(0, Number.MAX_SAFE_INTEGER),
    default: '0',
    doc: 'The write time of every row, in microseconds since 1970. 0 is the time of writing.',
  },
  'spark.cassandra.output.ifNotExists': {
    kind: flag,
    default: 'false',
    doc: 'Whether a row is written only if its key is not there. Each row is then a lightweight transaction.',
  },
  'spark.cassandra.output.ignoreNulls': {
    kind: flag,
    default: 'false',
    doc: 'Whether a null leaves the stored value as it is, instead of deleting it.',
  },
  'spark.cassandra.output.throughputMBPerSec': {
    kind: positive,
    aliases: ['spark.cassandra.output.throughput_mb_per_sec'],
    doc: 'The most mebibytes that one task writes in a second.',
  },
  'spark.cassandra.budget.requestsInFlight': {
    kind: positive,
    doc: 'The most requests that all executors together have with one node. Below 1, a share of the time.',
  },
  'spark.cassandra.budget.bytesPerSecond': {
    kind: aboveZero(bytes()),
    doc: 'The most that all executors together read from and write to one node in a second.',
  },
  'spark.cassandra.budget.latencyTarget': {
    kind: aboveZero(milliseconds('ms')),
    doc: 'A node that takes longer than this over a point read is sent fewer requests, until it recovers.',
  },
} as const satisfies SettingTable;

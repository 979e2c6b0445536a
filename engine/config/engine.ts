import { bytes, integer, milliseconds, orOff, type SettingTable, text } from './setting.ts';

export const engineSettings = {
  'spark.app.name': { kind: text, default: 'ringside', doc: 'The name of the job in logs.' },
  'spark.master': {
    kind: text,
    default: 'local[*]',
    static: true,
    doc: 'Where executors run: `local[N]` or `local-cluster[EXECUTORS,CORES,MB]`. In a cluster the operator decides.',
  },
  'spark.local.dir': {
    kind: text,
    static: true,
    doc: "Where local executors keep shuffle and spill files. The system's temporary folder if unset.",
  },
  'spark.default.parallelism': {
    kind: integer(1, 100_000),
    doc: 'How many tasks a scan aims for. If unset, the cores of all the executors that the job may have.',
  },
  'spark.locality.wait': {
    kind: milliseconds('ms'),
    default: '3s',
    static: true,
    doc: "How long tasks wait for a slot on a replica's node before they run elsewhere.",
  },
  'spark.task.maxFailures': {
    kind: integer(1),
    default: '4',
    static: true,
    doc: 'How many times a task may fail before its query does.',
  },
  'spark.stage.maxConsecutiveAttempts': {
    kind: integer(1),
    default: '4',
    static: true,
    doc: 'How many times a task may find its shuffle input gone before its query fails.',
  },
  'spark.executor.heartbeatInterval': {
    kind: milliseconds('ms'),
    default: '2s',
    static: true,
    doc: 'How often an executor and its driver check on each other.',
  },
  'spark.network.timeout': {
    kind: milliseconds('s'),
    default: '60s',
    static: true,
    doc: 'How long an executor may stay silent before it counts as lost.',
  },
  'spark.driver.maxResultSize': {
    kind: bytes(),
    default: '1g',
    doc: 'The most that one query may return to the driver; 0 for no limit.',
  },
  'spark.sql.shuffle.partitions': {
    kind: integer(1, 10_000),
    default: '200',
    doc: 'Into how many partitions a shuffle divides its rows. While unset, it is a ceiling: small inputs get fewer.',
  },
  'spark.sql.adaptive.advisoryPartitionSizeInBytes': {
    kind: bytes(),
    default: '64m',
    doc: 'Neighbouring shuffle partitions are read by one task, up to this size.',
  },
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': {
    kind: bytes(),
    default: '1m',
    doc: 'Shuffle partitions are combined up to this size even when that leaves cores idle.',
  },
  'spark.sql.autoBroadcastJoinThreshold': {
    kind: orOff(bytes()),
    default: '10m',
    doc: 'A side of a join up to this size goes whole to every task of the other side; -1 shuffles both sides.',
  },
  'spark.sql.cteRecursionLevelLimit': {
    kind: orOff(integer(1)),
    default: '100',
    doc: 'How many rounds a recursive query may take before it fails; -1 for no limit.',
  },
  'spark.sql.cteRecursionRowLimit': {
    kind: orOff(integer(1)),
    default: '1000000',
    doc: 'How many rows a recursive query may give before it fails; -1 for no limit.',
  },
  'spark.sql.files.maxPartitionBytes': {
    kind: bytes(),
    default: '128m',
    doc: 'The most bytes of files that one task reads, unless a file cannot be split.',
  },
  'spark.sql.files.openCostInBytes': {
    kind: bytes(),
    default: '4m',
    doc: 'What opening a file counts as when files are packed into tasks; also the smallest split.',
  },
} as const satisfies SettingTable;

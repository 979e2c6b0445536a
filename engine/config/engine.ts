import { bytes, integer, milliseconds, type SettingTable, text } from './setting.ts';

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
    doc: "The folders, between commas, where local executors keep shuffle, spill and cache files. The system's temporary folder if unset.",
  },
  'spark.default.parallelism': {
    kind: integer(1, 100_000),
    doc: 'How many tasks a scan aims for, and how many partitions an RDD or its shuffle has. If unset, the cores of all the executors that the job may have.',
  },
  'spark.locality.wait': {
    kind: milliseconds('ms'),
    default: '3s',
    static: true,
    doc: "How long tasks wait for a slot on a replica's node, or beside their cached input, before they run elsewhere.",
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
  'spark.sql.files.maxPartitionBytes': {
    kind: bytes(),
    default: '128m',
    doc: 'The most bytes of files that one task reads, unless a file cannot be split. While unset, it counts only the Parquet columns that are read.',
  },
  'spark.sql.files.openCostInBytes': {
    kind: bytes(),
    default: '4m',
    doc: 'What opening a file counts as when files are packed into tasks; also the smallest split.',
  },
} as const satisfies SettingTable;

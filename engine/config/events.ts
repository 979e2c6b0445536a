import { flag, integer, type SettingTable, text, type ValueKind } from './setting.ts';

const pattern: ValueKind<RegExp> = {
  expected: 'a regular expression',
  parse(value) {
    try {
      return new RegExp(value.replace(/^\(\?i\)/, ''), 'i');
    } catch {
      return undefined;
    }
  },
};

function retained(what: string, most: number) {
  const doc = `How many ${what} the web UI and the advisor remember. The oldest are dropped.`;
  return { kind: integer(1), default: String(most), static: true, doc } as const;
}

export const eventSettings = {
  'spark.eventLog.enabled': {
    kind: flag,
    default: 'false',
    static: true,
    doc: 'Whether the driver writes an event log, which `ringside history` shows.',
  },
  'spark.eventLog.dir': {
    kind: text,
    default: '/tmp/spark-events',
    static: true,
    doc: 'The folder of event logs: on the disk, in S3 or in HDFS. In a cluster a path must be on a shared volume.',
  },
  'spark.redaction.regex': {
    kind: pattern,
    doc: 'Settings whose key or value matches, in any case, are hidden in the web UI and the event log. Passwords, tokens and keys always are.',
  },
  'spark.ui.showConsoleProgress': {
    kind: flag,
    default: 'true',
    static: true,
    doc: 'Whether `ringside run`, `sql` and `shell` show the progress of stages on standard error.',
  },
  'spark.ui.prometheus.enabled': {
    kind: flag,
    default: 'true',
    static: true,
    doc: "Whether a Job's pods serve metrics for Prometheus.",
  },
  'spark.ringside.metrics.port': {
    kind: integer(1, 65_535),
    static: true,
    doc: 'The port on loopback at which a local driver serves those metrics. If unset, it serves none.',
  },
  'spark.ui.retainedJobs': retained('jobs', 1000),
  'spark.ui.retainedStages': retained('stages', 1000),
  'spark.ui.retainedTasks': retained('attempts at tasks, over all stages,', 100_000),
  'spark.ui.retainedDeadExecutors': retained('executors that have gone', 100),
  'spark.sql.ui.retainedExecutions': retained('runs of queries', 1000),
} as const satisfies SettingTable;

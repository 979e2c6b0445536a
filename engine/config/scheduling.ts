import { flag, fraction, integer, milliseconds, oneOf, type SettingTable, text, type ValueKind } from './setting.ts';

const atLeastOne: ValueKind<number> = {
  expected: 'a number of 1 or more',
  parse: (value) => (Number(value) >= 1 && Number.isFinite(Number(value)) ? Number(value) : undefined),
};

export const schedulingSettings = {
  'spark.scheduler.mode': {
    kind: oneOf('FIFO', 'FAIR'),
    default: 'FIFO',
    static: true,
    doc: 'Whether the oldest job takes the free slots, or pools share them.',
  },
  'spark.scheduler.allocation.file': {
    kind: text,
    static: true,
    doc: "A file that defines the pools, in the form of Spark's `fairscheduler.xml`.",
  },
  'spark.speculation': {
    kind: flag,
    default: 'false',
    static: true,
    doc: 'Whether a task that is much slower than the rest of its stage is also started on another executor.',
  },
  'spark.speculation.quantile': {
    kind: fraction,
    default: '0.9',
    static: true,
    doc: "The share of a stage's tasks that must be done before any is speculated.",
  },
  'spark.speculation.multiplier': {
    kind: atLeastOne,
    default: '3',
    static: true,
    doc: 'How many times the median a task must have run to be speculated.',
  },
  'spark.speculation.minTaskRuntime': {
    kind: milliseconds('ms'),
    default: '100ms',
    static: true,
    doc: 'How long a task must have run to be speculated.',
  },
  'spark.excludeOnFailure.enabled': {
    kind: flag,
    default: 'false',
    static: true,
    doc: 'Whether a failed task is tried on another executor, and an executor that keeps failing tasks gets no more.',
  },
  'spark.excludeOnFailure.application.maxFailedTasksPerExecutor': {
    kind: integer(1),
    default: '2',
    static: true,
    doc: 'How many tasks may fail on an executor and succeed elsewhere before it is excluded.',
  },
  'spark.excludeOnFailure.timeout': {
    kind: milliseconds('ms'),
    default: '1h',
    static: true,
    doc: 'How long an executor stays excluded.',
  },
} as const satisfies SettingTable;

/**
 * All that a driver records of its work, which is also the content of an event log. The driver imports only the types, so
 * that a local run does not load zod.
 */
import { z } from 'zod';

const count = z.number().int().nonnegative();
const amount = z.number().nonnegative();
const settings = z.record(z.string(), z.string());
const failure = z.object({ condition: z.string(), message: z.string() });

/** How many of each thing the state keeps. */
const retention = z.object({ jobs: count, stages: count, tasks: count, executions: count, deadExecutors: count });

/** A condition on a table's columns that the engine tests because the table does not. */
const unpushedFilter = z.object({ filter: z.string(), reason: z.string(), change: z.string() });

/** A driver records a fifth of this. Those who walk a stage's operators rely on a bound. */
const MOST_OPERATORS = 1000;

/** One box in the drawing of a stage: a node of a query's plan, or an RDD. */
const operator = z.object({
  name: z.string(),
  details: z.string(),
  /** The operators that it reads, by their places in the stage's list. */
  children: z.array(count).max(MOST_OPERATORS),
  /** Set if it reads the shuffle output of this stage. */
  fromStage: count.optional(),
  /** Set if tasks measure what it reads: its key among the stage's `inputs`. */
  input: count.optional(),
  /** Set for an RDD and for a cached query. */
  dataset: count.optional(),
  /** The storage level of that dataset, if it has one. */
  level: z.string().optional(),
  /** Set for an RDD whose function seems only to reduce a list to one value. */
  folds: z.boolean().optional(),
  scan: z
    .object({
      source: z.string(),
      table: z.string(),
      unpushed: z.array(unpushedFilter).optional(),
    })
    .optional(),
  join: z
    .object({
      method: z.string(),
      /** The sides that this type of join could broadcast, by their places among `children`. */
      broadcastable: z.array(count),
    })
    .optional(),
});

/** What passed between one task and one Cassandra node. */
const traffic = z.object({
  hostId: z.string(),
  address: z.string(),
  localBytes: amount,
  remoteBytes: amount,
  writtenBytes: amount,
  throttledMs: amount,
});

const budget = z.object({
  requestsInFlight: amount.optional(),
  bytesPerSecond: amount.optional(),
  latencyTargetMs: amount.optional(),
});

/** `at` is in milliseconds since 1970, by the driver's clock. */
function event<Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, shape: Shape) {
  return z.object({ kind: z.literal(kind), at: z.number().min(0).max(8.64e15), ...shape });
}

export const applicationEvent = z.discriminatedUnion('kind', [
  event('application-started', {
    id: z.string(),
    name: z.string(),
    master: z.enum(['local', 'local-cluster', 'kubernetes']),
    maxExecutors: count,
    executorCores: count,
    executorMemoryBytes: amount,
    /** Those that were given, with secrets hidden. */
    settings,
    retention,
  }),
  /** The jobs that follow have these. */
  event('settings-changed', { settings }),
  event('application-ended', { failure: failure.optional() }),

  event('executor-added', { executor: z.string(), node: z.string(), cores: count }),
  event('executor-removed', { executor: z.string(), lost: z.boolean(), reason: z.string() }),
  event('load-changed', { backlog: count, running: count }),
  event('ring-placed', { replicaNodes: z.record(z.string(), z.string()), budget: budget.optional() }),

  event('execution-started', {
    execution: count,
    description: z.string(),
    sql: z.string().optional(),
    planningMs: amount,
  }),
  event('job-started', {
    job: count,
    description: z.string(),
    execution: count.optional(),
    group: z.string().optional(),
    pool: z.string().optional(),
  }),
  /** An execution ends with its job, unless another job takes that one's place. */
  event('job-ended', {
    job: count,
    status: z.enum(['succeeded', 'failed', 'cancelled']),
    failure: failure.optional(),
  }),

  event('stage-submitted', {
    stage: count,
    /** Absent for an RDD's shuffle, which runs for whichever job first needs it. */
    job: count.optional(),
    name: z.string(),
    engine: z.enum(['sql', 'rdd']),
    sink: z.enum(['shuffle', 'driver', 'write']),
    tasks: count,
    parents: z.array(count),
    /** The first is the root. */
    operators: z.array(operator).max(MOST_OPERATORS),
    /** What was decided from measured sizes, as sentences. */
    adaptations: z.array(z.string()),
  }),
  event('task-started', {
    attempt: count,
    stage: count,
    task: count,
    attemptNumber: count,
    executor: z.string(),
    slot: count,
  }),
  event('task-ended', {
    attempt: count,
    /** One that is `deferred` found that an earlier stage must run again first. */
    status: z.enum(['succeeded', 'failed', 'killed', 'deferred']),
    /** Set if the task had succeeded before, and its output was lost. */
    rerun: z.boolean().optional(),
    failure: failure.optional(),
    counts: z.record(z.string(), amount).optional(),
    inputs: z.array(z.object({ input: count, rows: amount.optional(), bytes: amount })).optional(),
    traffic: z.array(traffic).optional(),
  }),

  /** With no `held`, the executor no longer has the block. */
  event('block-changed', {
    dataset: count,
    partition: count,
    executor: z.string(),
    level: z.string(),
    held: z.object({ form: z.enum(['objects', 'bytes', 'table', 'disk']), bytes: amount }).optional(),
  }),
  event('dataset-unpersisted', { dataset: count }),
]);

export type ApplicationEvent = z.infer<typeof applicationEvent>;
export type EventOf<Kind extends ApplicationEvent['kind']> = Extract<ApplicationEvent, { kind: Kind }>;

export type Operator = z.infer<typeof operator>;
export type Retention = z.infer<typeof retention>;
export type Budget = z.infer<typeof budget>;
export type Fault = z.infer<typeof failure>;

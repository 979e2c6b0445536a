import { z } from 'zod';

import { briefFinding, MOST_FINDINGS } from '../../engine/protocol/advice.ts';
import { jobCounters, perCounter } from '../../engine/protocol/metrics.ts';
import { conditions, explanation } from './conditions.ts';
import { count, timestamp } from './fields.ts';

const phase = z.enum(['Waiting', 'Starting', 'Running', 'Retrying', 'Suspended', 'Complete', 'Failed']);

export type JobPhase = z.infer<typeof phase>;

/** Which of a Job's budgets of retries a failure is charged to. */
export type Blame = 'infrastructure' | 'error';

/** Every value of `status.reason`, with the phase that it belongs to. A failure with no `blame` is never retried. */
export const jobReasons = {
  RingNotFound: {
    phase: 'Waiting',
    doc: '`spec.ring` names no CassandraRing, or one that does not admit this namespace.',
  },
  DatacenterNotFound: { phase: 'Waiting', doc: 'The ring has no datacenter named `spec.datacenter`.' },
  RingNotReady: { phase: 'Waiting', doc: "The ring cannot be read. The message repeats the ring's own." },
  ConfigMapNotFound: { phase: 'Waiting', doc: "The script's ConfigMap, or its key, does not exist." },
  StorageClassNotFound: { phase: 'Waiting', doc: '`spec.shuffle.storageClass` does not exist.' },
  VolumeNotFound: { phase: 'Waiting', doc: 'A claim, a ConfigMap or a Secret of `spec.volumes` does not exist.' },
  DriverRefused: { phase: 'Waiting', doc: 'The API server refused the driver: a quota, a policy, or a name in use.' },
  DriverUnschedulable: { phase: 'Waiting', doc: 'No node can take the driver.' },
  ImageUnavailable: { phase: 'Waiting', doc: 'The image cannot be pulled.' },
  DriverCannotStart: {
    phase: 'Waiting',
    doc: "The kubelet cannot make the driver's container, as when a Secret is gone.",
  },
  SparkNotEnabled: { phase: 'Waiting', doc: 'It has `runtime: spark`, and the chart has no `spark.image`.' },
  BudgetTaken: { phase: 'Waiting', doc: "Other Spark Jobs hold too much of the ring's budget." },
  ReservingBudget: { phase: 'Starting', doc: "Other Jobs are being told of a Spark Job's part of the ring's budget." },
  EarlierAttemptEnding: { phase: 'Starting', doc: 'The pods of the last attempt have yet to stop.' },
  DriverStarting: { phase: 'Starting', doc: 'The driver is on its way.' },
  DriverRunning: { phase: 'Running', doc: 'All is well.' },
  DriverUnreachable: { phase: 'Running', doc: 'The operator cannot connect to the driver, so it adds no executors.' },
  ExecutorsPending: { phase: 'Running', doc: 'An executor cannot be created, scheduled or started.' },
  CannotSuspend: { phase: 'Running', doc: 'It has begun an append, which a new attempt would repeat, so it runs on.' },
  BackingOff: { phase: 'Retrying', doc: 'An attempt failed, and the next is due at `status.dueTime`.' },
  Suspended: { phase: 'Suspended', doc: '`spec.suspend` is set.' },
  Succeeded: { phase: 'Complete', doc: 'The program ended without an error.' },
  InvalidSpec: { phase: 'Failed', doc: 'A setting is unknown, has a wrong value or contradicts a field.' },
  HostPathNotAllowed: { phase: 'Failed', doc: "A host path is not in the operator's list." },
  SharesCassandraVolume: { phase: 'Failed', doc: "A claim or a host path of the Job's is one that Cassandra uses." },
  StartDeadlineExceeded: {
    phase: 'Failed',
    blame: 'infrastructure',
    doc: 'The driver was not running by `spec.startDeadline`.',
  },
  RunDeadlineExceeded: { phase: 'Failed', blame: 'error', doc: 'The driver ran for longer than `spec.runDeadline`.' },
  ProgramFailed: {
    phase: 'Failed',
    blame: 'error',
    doc: 'The SQL or the script failed. `status.errorCondition` names the error.',
  },
  InfrastructureFailed: {
    phase: 'Failed',
    blame: 'infrastructure',
    doc: 'The program failed because executors, Cassandra or a store did. `status.errorCondition` names the error.',
  },
  DriverOutOfMemory: { phase: 'Failed', blame: 'error', doc: 'The driver was killed for memory.' },
  DriverFailed: { phase: 'Failed', blame: 'error', doc: 'The driver ended without saying why.' },
  DriverLost: { phase: 'Failed', blame: 'infrastructure', doc: "The driver's pod was deleted or evicted." },
  ExecutorOutOfMemory: { phase: 'Failed', blame: 'error', doc: 'Executors kept being killed for memory.' },
  TooManyExecutorFailures: {
    phase: 'Failed',
    blame: 'error',
    doc: 'More executors failed than `spec.executors.maxFailures`. If the last was evicted or fell silent, it counts as `InfrastructureFailed` does.',
  },
} as const satisfies Record<string, { phase: JobPhase; blame?: Blame; doc: string }>;

export type JobReason = keyof typeof jobReasons;

/** Why a Job is in its phase. */
export interface Verdict {
  readonly reason: JobReason;
  readonly message: string;
  readonly errorCondition?: string;
  /** If it is not the one that goes with the reason. */
  readonly blame?: Blame | undefined;
}

const executorFailure = z.object({
  pod: z.string().describe("The executor's pod, which is then deleted."),
  node: z.string().optional().describe('Its node.'),
  time: timestamp.describe('When the failure was seen.'),
  cause: z.enum(['OutOfMemory', 'Crashed', 'CannotStart', 'Evicted', 'Silent']).describe('The kind of failure.'),
  message: z.string().describe('What happened.'),
});

export type ExecutorFailure = z.infer<typeof executorFailure>;

const executors = z.object({
  running: count.describe('Registered with the driver.'),
  pending: count.describe('Created and not yet registered.'),
  max: count.describe('The limit in force.'),
  peak: count.describe('The most that ran at once.'),
  created: count.describe('How many were created, which is also the highest ID.'),
  failed: count.describe('How many failed. A pod that someone deletes does not count.'),
  recentFailures: z.array(executorFailure).optional().describe('The last few failures, oldest first.'),
});

export type ExecutorCounts = z.infer<typeof executors>;

const metrics = z.object({
  // Each is optional, since a status that was stored before a counter existed must still be read.
  ...perCounter(jobCounters, (doc) => count.optional().describe(doc)),
  localReadPercent: count
    .optional()
    .describe('`localBytes` as a share of it and `remoteBytes`, rounded down. Absent until something is read.'),
});

const pastAttempt = z.object({
  attempt: count.describe('Its number.'),
  driverPod: z.string().optional().describe("Its driver's pod, which stays for its log if it ever ran."),
  endTime: timestamp.describe('When it ended.'),
  reason: z.string().describe('Why, in one word.'),
  message: z.string().describe('Why, in a sentence.'),
});

const retries = z.object({
  onInfrastructure: count.describe('After a failure of the infrastructure.'),
  onError: count.describe('After a failure of the program.'),
});

export const jobStatus = z
  .object({
    phase: phase.describe('`Waiting` needs something to be put right; the Job then goes on by itself.'),
    ...explanation,
    errorCondition: z.string().optional().describe("Spark's name for the program's error, such as `DIVIDE_BY_ZERO`."),
    conditions: conditions.describe('`Started`; `Suspended`, once it has been; and at the end `Complete` or `Failed`.'),
    observedGeneration: count.describe('The generation of the spec that this status describes.'),
    retries: retries.optional().describe('How many of `spec.retry` it has used.'),
    pastAttempts: z.array(pastAttempt).optional().describe('The last three, oldest first.'),
    attempt: count.describe('The number in the names of its pods. The fields below are of this attempt alone.'),
    dueTime: timestamp.optional().describe('From when it may start.'),
    driverPod: z.string().optional().describe("The driver's pod. It stays, for its log, until the Job is deleted."),
    startTime: timestamp.optional().describe("When the driver's pod was created."),
    completionTime: timestamp.optional().describe('When the Job completed or failed.'),
    append: z.string().optional().describe('The first write that it began which a second run would apply twice.'),
    progress: z.string().optional().describe('Tasks done, of those planned so far, as `37/120`.'),
    shuffleVolume: z.string().optional().describe('The volume that each executor gets, and where it is mounted.'),
    executors: executors.optional().describe('Counts of executors.'),
    budgetShare: z.number().min(0).max(1).optional().describe("The part of the ring's budget that its driver holds."),
    metrics: metrics.optional().describe('Totals over all queries, at most two seconds old.'),
    advice: z
      .array(briefFinding)
      .max(MOST_FINDINGS)
      .optional()
      .describe('What cost the most time, and what to change.'),
  })
  .describe('What the operator has seen.');

export type JobStatus = z.infer<typeof jobStatus>;

export function isFinished(status: JobStatus | undefined): status is JobStatus & { phase: 'Complete' | 'Failed' } {
  return status?.phase === 'Complete' || status?.phase === 'Failed';
}

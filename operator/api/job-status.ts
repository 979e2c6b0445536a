import { z } from 'zod';

import { jobCounters, perCounter } from '../../engine/protocol/metrics.ts';
import { conditions } from './conditions.ts';
import { count, timestamp } from './fields.ts';

const phase = z.enum(['Waiting', 'Starting', 'Running', 'Complete', 'Failed']);

export type JobPhase = z.infer<typeof phase>;

/** Every value of `status.reason`, with the phase that it belongs to. */
export const jobReasons = {
  RingNotFound: { phase: 'Waiting', doc: '`spec.ring` names no CassandraRing in this namespace.' },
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
  DriverStarting: { phase: 'Starting', doc: 'The driver is on its way.' },
  DriverRunning: { phase: 'Running', doc: 'All is well.' },
  DriverUnreachable: { phase: 'Running', doc: 'The operator cannot connect to the driver, so it adds no executors.' },
  ExecutorsPending: { phase: 'Running', doc: 'An executor cannot be created, scheduled or started.' },
  Succeeded: { phase: 'Complete', doc: 'The program ended without an error.' },
  InvalidSpec: { phase: 'Failed', doc: 'A setting is unknown, has a wrong value or contradicts a field.' },
  HostPathNotAllowed: { phase: 'Failed', doc: "`spec.shuffle.hostPath` is not in the operator's list." },
  ProgramFailed: { phase: 'Failed', doc: 'The SQL or the script failed. `status.errorCondition` names the error.' },
  DriverOutOfMemory: { phase: 'Failed', doc: 'The driver was killed for memory.' },
  DriverFailed: { phase: 'Failed', doc: 'The driver ended without saying why.' },
  DriverLost: { phase: 'Failed', doc: "The driver's pod was deleted or evicted." },
  TooManyExecutorFailures: { phase: 'Failed', doc: 'More executors failed than `spec.executors.maxFailures`.' },
} as const satisfies Record<string, { phase: JobPhase; doc: string }>;

export type JobReason = keyof typeof jobReasons;

/** Why a Job is in its phase. */
export interface Verdict {
  readonly reason: JobReason;
  readonly message: string;
  readonly errorCondition?: string;
}

const executorFailure = z.object({
  pod: z.string().describe("The executor's pod, which is then deleted."),
  node: z.string().optional().describe('Its node.'),
  time: timestamp.describe('When the failure was seen.'),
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

export const jobStatus = z
  .object({
    phase: phase.describe('`Waiting` needs something to be put right; the Job then goes on by itself.'),
    reason: z.string().describe('Why it is in this phase, in one word.'),
    message: z.string().describe('Why, in a sentence.'),
    errorCondition: z.string().optional().describe("Spark's name for the program's error, such as `DIVIDE_BY_ZERO`."),
    conditions: conditions.describe('`Started`, and at the end `Complete` or `Failed`.'),
    observedGeneration: count.describe('The generation of the spec that this status describes.'),
    attempt: count.describe('The number in the names of its pods.'),
    driverPod: z.string().optional().describe("The driver's pod. It stays, for its log, until the Job is deleted."),
    startTime: timestamp.optional().describe("When the driver's pod was created."),
    completionTime: timestamp.optional().describe('When the Job completed or failed.'),
    shuffleVolume: z.string().optional().describe('The volume that each executor gets, and where it is mounted.'),
    executors: executors.optional().describe('Counts of executors.'),
    budgetShare: z.number().min(0).max(1).optional().describe("The part of the ring's budget that its driver holds."),
    metrics: metrics.optional().describe('Totals over all queries, at most two seconds old.'),
  })
  .describe('What the operator has seen.');

export type JobStatus = z.infer<typeof jobStatus>;

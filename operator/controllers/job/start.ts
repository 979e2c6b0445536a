/** The decision for a Job that has no driver yet. */
import type { Policy } from '../../allocation/model.ts';
import type { Job } from '../../api/job.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Ring } from '../../api/ring.ts';
import { runsOnSpark } from '../../api/spark.ts';
import { driverFiles, type DriverParts, driverPod } from '../../pods/driver.ts';
import { driverName } from '../../pods/names.ts';
import { ringSettings, secretReferences } from '../../pods/ring-access.ts';
import { shuffleDisk } from '../../pods/shuffle.ts';
import { sharedPathSettings } from '../../pods/volumes.ts';
import { lookAgainAt } from '../polling.ts';
import { type Decision, type Launch, type Launched, type Observation, REFUSAL_PAUSE_MS } from './model.ts';
import type { JobDefaults, Plan } from './plan.ts';
import { unmetPrerequisite } from './prerequisites.ts';
import { ringOf } from './ring.ts';
import { launchSpark } from './spark/launch.ts';
import { nextStatus } from './status.ts';

const MAX_WITHOUT_RING = 4;

export const NO_EXECUTORS = { running: 0, pending: 0, peak: 0, created: 0, failed: 0 } as const;

/** Without `max`, an attempt keeps the limit that it has, whatever becomes of the ring. */
export function policyOf(job: Job, { policy }: Plan, ring: Ring | undefined): Policy {
  const byDefault = job.status?.executors?.max ?? ring?.status?.size ?? MAX_WITHOUT_RING;
  return { ...policy, max: policy.max ?? Math.max(byDefault, policy.initial, 1) };
}

export function startingVerdict(job: Job): Verdict {
  return { reason: 'DriverStarting', message: `Starting the driver, pod ${driverName(job)}.` };
}

function launchNative({ spec, executor }: Plan, { job }: Observation, { policy, conf, driver }: Launch): Launched {
  const parts: DriverParts = {
    ...driver,
    launch: {
      args: spec.args ?? [],
      conf: { ...conf, ...sharedPathSettings(spec.volumes) },
      maxExecutors: policy.max,
      executorCores: policy.slots,
      executorMemoryBytes: executor.memoryBytes,
    },
  };
  return { action: { kind: 'startDriver', pod: driverPod(job, parts), files: driverFiles(parts) } };
}

const SPARK_NOT_ENABLED: Verdict = {
  reason: 'SparkNotEnabled',
  message: "The operator does not run Spark (spec.runtime). Its administrator can set the chart's spark.image.",
};

export function start(plan: Plan, observed: Observation, defaults: JobDefaults, now: number): Decision {
  const { job, rings, refusal } = observed;
  const holdFor = (verdict: Verdict, budgetShare?: number): Decision => ({
    status: nextStatus(job, verdict, { budgetShare }, now),
    actions: [],
    memory: {},
    wakeAt: lookAgainAt(Date.parse(job.metadata.creationTimestamp), now),
  });

  if (runsOnSpark(job) && defaults.sparkImage === undefined) return holdFor(SPARK_NOT_ENABLED);
  const unmet = unmetPrerequisite(plan, observed);
  if (unmet) return holdFor(unmet);

  const ring = ringOf(plan, rings);
  const policy = policyOf(job, plan, ring);
  const launch: Launch = {
    ring,
    policy,
    conf: {
      'spark.app.name': job.metadata.name,
      ...plan.conf,
      ...(ring && ringSettings(ring, defaults.clusterDomain)),
    },
    driver: {
      program: plan.program,
      image: plan.image,
      resources: plan.driver,
      attachments: plan.spec,
      overlays: plan.overlays.driver,
      ringSecrets: ring ? secretReferences(ring.spec) : [],
    },
  };
  const launched = runsOnSpark(job) ? launchSpark(plan, observed, launch) : launchNative(plan, observed, launch);
  if ('hold' in launched) return holdFor(launched.hold, launched.budgetShare);

  const verdict: Verdict = refusal
    ? { reason: 'DriverRefused', message: `The driver cannot be created: ${refusal.message}` }
    : startingVerdict(job);
  const facts = {
    executors: { ...NO_EXECUTORS, max: policy.max },
    shuffleVolume: shuffleDisk(job, plan.spec.shuffle).description,
    budgetShare: launched.budgetShare,
  };
  const status = nextStatus(job, verdict, facts, now);
  if (refusal && now < refusal.at + REFUSAL_PAUSE_MS) {
    return { status, actions: [], memory: {}, wakeAt: refusal.at + REFUSAL_PAUSE_MS };
  }
  return { status, actions: [launched.action], memory: {} };
}

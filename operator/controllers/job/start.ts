/** The decision for a Job that has no driver yet. */
import type { Policy } from '../../allocation/model.ts';
import type { Job } from '../../api/job.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Ring } from '../../api/ring.ts';
import { driverFiles, type DriverParts, driverPod } from '../../pods/driver.ts';
import { driverName } from '../../pods/names.ts';
import { ringSettings, secretReferences } from '../../pods/ring-access.ts';
import { shuffleDisk } from '../../pods/shuffle.ts';
import { sharedPathSettings } from '../../pods/volumes.ts';
import { lookAgainAt } from '../polling.ts';
import { type Decision, type Observation, REFUSAL_PAUSE_MS } from './model.ts';
import type { JobDefaults, Plan } from './plan.ts';
import { ringOf, unmetPrerequisite } from './prerequisites.ts';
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

export function start(plan: Plan, observed: Observation, defaults: JobDefaults, now: number): Decision {
  const { job, rings, refusal } = observed;

  const unmet = unmetPrerequisite(plan, observed);
  if (unmet) {
    const wakeAt = lookAgainAt(Date.parse(job.metadata.creationTimestamp), now);
    return { status: nextStatus(job, unmet, {}, now), actions: [], memory: {}, wakeAt };
  }

  const ring = ringOf(plan, rings);
  const { max, slots } = policyOf(job, plan, ring);
  const verdict: Verdict = refusal
    ? { reason: 'DriverRefused', message: `The driver cannot be created: ${refusal.message}` }
    : startingVerdict(job);
  const facts = { executors: { ...NO_EXECUTORS, max }, shuffleVolume: shuffleDisk(job, plan.spec.shuffle).description };
  const status = nextStatus(job, verdict, facts, now);
  if (refusal && now < refusal.at + REFUSAL_PAUSE_MS) {
    return { status, actions: [], memory: {}, wakeAt: refusal.at + REFUSAL_PAUSE_MS };
  }

  const conf = {
    'spark.app.name': job.metadata.name,
    ...plan.conf,
    ...sharedPathSettings(plan.spec.volumes),
    ...(ring && ringSettings(ring, defaults.clusterDomain)),
  };
  const parts: DriverParts = {
    program: plan.program,
    launch: {
      args: plan.spec.args ?? [],
      conf,
      maxExecutors: max,
      executorCores: slots,
      executorMemoryBytes: plan.executor.memoryBytes,
    },
    image: plan.image,
    resources: plan.driver,
    attachments: plan.spec,
    overlays: plan.overlays.driver,
    ringSecrets: ring ? secretReferences(ring.spec) : [],
  };
  return {
    status,
    actions: [{ kind: 'startDriver', pod: driverPod(job, parts), files: driverFiles(parts) }],
    memory: {},
  };
}

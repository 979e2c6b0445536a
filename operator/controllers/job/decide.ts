/** The Job controller's decision: what was observed and the time in, a status and actions out. */
import { timestampOf } from '../../api/conditions.ts';
import { millisecondsIn } from '../../api/fields.ts';
import { isFinished, type JobReason, type JobStatus, type Verdict } from '../../api/job-status.ts';
import { runsOnSpark } from '../../api/spark.ts';
import { afterFailure, backingOff, blockingAppend, lifecycleOf, suspended } from './attempts.ts';
import { deadlineOf } from './deadlines.ts';
import { driverVerdict, lostVerdict } from './driver-verdict.ts';
import { invalidPodVerdict } from './invalid-pod.ts';
import type { Action, Decision, Memory, Observation } from './model.ts';
import { type JobDefaults, type Plan, planOf } from './plan.ts';
import { run } from './run.ts';
import { runSpark } from './spark/run.ts';
import { start, startingVerdict } from './start.ts';
import { type Facts, finalFacts, nextStatus } from './status.ts';
import { quietFrom, tearDown, tearDownEarlier } from './teardown.ts';

function isVerdict(planned: Plan | Verdict): planned is Verdict {
  return 'reason' in planned;
}

/** The decision for the present attempt, as if it had no deadline and could not be followed by another. */
function advance(observed: Observation, defaults: JobDefaults, memory: Memory, now: number): Decision {
  const { job, driver, refusal } = observed;
  const facts: Facts = driver ? { driverPod: driver.metadata.name, startTime: driver.metadata.creationTimestamp } : {};
  const only = (verdict: Verdict, more: Facts = {}): Decision => ({
    status: nextStatus(job, verdict, { ...facts, ...more }, now),
    blame: verdict.blame,
    actions: [],
    memory,
  });

  const found = driver && driverVerdict(job, driver);
  if (found) return only(found, found.metrics && finalFacts(observed, found, found.metrics));
  if (!driver && job.status?.driverPod !== undefined) return only(lostVerdict(job.status.driverPod));

  const plan = planOf(job, defaults);
  if (isVerdict(plan)) return only(plan);
  const invalid = invalidPodVerdict(refusal?.message);
  if (invalid) return only(invalid);

  if (driver) {
    const host = driver.status.podIP;
    if (host === undefined) return only(startingVerdict(job));
    const running = { pod: driver, host, facts };
    return runsOnSpark(job) ? runSpark(plan, observed, running, now) : run(plan, observed, running, memory, now);
  }

  const dueTime = job.status?.dueTime ?? timestampOf(now);
  if (now < Date.parse(dueTime)) return { ...only(backingOff(job, dueTime)), wakeAt: Date.parse(dueTime) };

  // Two attempts never work at once.
  const wakeAt = quietFrom(observed.earlier);
  const ending: Verdict = {
    reason: 'EarlierAttemptEnding',
    message: 'Waiting for the pods of the last attempt to stop.',
  };
  const decision = now < wakeAt ? { ...only(ending), wakeAt } : start(plan, observed, defaults, now);
  return { ...decision, status: { ...decision.status, dueTime } };
}

/** Pods of an attempt that is over are torn down by the next decision, when the status that says so is stored. */
function moveOn(status: JobStatus): Decision {
  return { status, actions: [], memory: {} };
}

function afterTheEnd(status: JobStatus, { job, driver, executors }: Observation, now: number): Decision {
  const wakeAt = Date.parse(status.completionTime ?? '') + millisecondsIn(lifecycleOf(job).timeToLive);
  const expiry: Action[] = now >= wakeAt && isFinished(job.status) ? [{ kind: 'deleteJob' }] : [];
  return {
    status: { ...status, observedGeneration: job.metadata.generation },
    actions: [...tearDown(job, driver ? [driver] : [], executors), ...expiry],
    memory: {},
    ...(Number.isFinite(wakeAt) && now < wakeAt && { wakeAt }),
  };
}

function conclude({ status, blame }: Pick<Decision, 'status' | 'blame'>, observed: Observation, now: number): Decision {
  const { message, errorCondition } = status;
  const verdict = { reason: status.reason as JobReason, message, errorCondition, blame };
  const next = afterFailure(observed.job, verdict, status, now);
  return isFinished(next) ? afterTheEnd(next, observed, now) : moveOn(next);
}

function decideAttempt(observed: Observation, defaults: JobDefaults, memory: Memory, now: number): Decision {
  const { job } = observed;
  if (isFinished(job.status)) return afterTheEnd(job.status, observed, now);

  const decision = advance(observed, defaults, memory, now);
  if (isFinished(decision.status)) return conclude(decision, observed, now);

  const { suspend } = lifecycleOf(job);
  const append = blockingAppend(job);
  if (suspend && append === undefined) return moveOn(suspended(job, decision.status.driverPod, now));

  const restated = (verdict: Verdict) => nextStatus({ ...job, status: decision.status }, verdict, {}, now);
  const deadline = deadlineOf(observed, decision.status);
  if (now >= deadline.at) return conclude({ status: restated(deadline.verdict) }, observed, now);

  const message = `It has begun to ${append}, which a new attempt would do twice, so it runs on (spec.suspend, spec.idempotent).`;
  return {
    ...decision,
    status: suspend ? restated({ reason: 'CannotSuspend', message }) : decision.status,
    wakeAt: Math.min(decision.wakeAt ?? Infinity, deadline.at),
  };
}

export function decide(observed: Observation, defaults: JobDefaults, memory: Memory, now: number): Decision {
  const decision = decideAttempt(observed, defaults, memory, now);
  return { ...decision, actions: [...tearDownEarlier(observed.job, observed.earlier), ...decision.actions] };
}

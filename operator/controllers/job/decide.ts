/** The Job controller's decision: what was observed and the time in, a status and actions out. */
import type { JobStatus, Verdict } from '../../api/job-status.ts';
import type { Pod } from '../../kube/resources.ts';
import { OUTCOME_FINALIZER } from '../../pods/names.ts';
import { isBeingDeleted, podState } from '../../pods/state.ts';
import { driverVerdict, lostVerdict } from './driver-verdict.ts';
import type { Action, Decision, Memory, Observation } from './model.ts';
import { type JobDefaults, type Plan, planOf } from './plan.ts';
import { run } from './run.ts';
import { start, startingVerdict } from './start.ts';
import { type Facts, isFinished, metricsOf, nextStatus } from './status.ts';

function needsStopping(driver: Pod): boolean {
  const { phase, containerStatuses } = driver.status;
  if (isBeingDeleted(driver) || driver.spec.activeDeadlineSeconds !== undefined) return false;
  if (phase === 'Succeeded' || phase === 'Failed') return false;
  return podState(driver, 'driver').state !== 'exited' || containerStatuses.some(({ state }) => state.running);
}

export function holdsOutcome({ metadata }: Pod): boolean {
  return metadata.finalizers.includes(OUTCOME_FINALIZER);
}

/** The one way in which a Job is torn down, however it ended. The driver's pod stays for its log. */
function tearDown(status: JobStatus, { driver, executors }: Observation): Decision {
  const actions = executors
    .filter((pod) => !isBeingDeleted(pod))
    .map((pod): Action => ({ kind: 'deleteExecutor', pod }));
  if (driver && needsStopping(driver)) actions.push({ kind: 'stopDriver', pod: driver });
  if (driver && holdsOutcome(driver)) actions.push({ kind: 'dropFinalizer', pod: driver });
  return { status, actions, memory: {} };
}

function isVerdict(planned: Plan | Verdict): planned is Verdict {
  return 'reason' in planned;
}

function advance(observed: Observation, defaults: JobDefaults, memory: Memory, now: number): Decision {
  const { job, driver } = observed;
  const facts: Facts = driver ? { driverPod: driver.metadata.name, startTime: driver.metadata.creationTimestamp } : {};
  const only = (verdict: Verdict, more: Facts = {}): Decision => ({
    status: nextStatus(job, verdict, { ...facts, ...more }, now),
    actions: [],
    memory,
  });

  const found = driver && driverVerdict(job, driver);
  if (found) return only(found, found.metrics && { metrics: metricsOf(found.metrics) });
  if (!driver && job.status?.driverPod !== undefined) return only(lostVerdict(job.status.driverPod));

  const plan = planOf(job, defaults);
  if (isVerdict(plan)) return only(plan);
  if (!driver) return start(plan, observed, defaults, now);

  const host = driver.status.podIP;
  return host === undefined
    ? only(startingVerdict(job))
    : run(plan, observed, { pod: driver, host, facts }, memory, now);
}

export function decide(observed: Observation, defaults: JobDefaults, memory: Memory, now: number): Decision {
  const { status } = observed.job;
  if (isFinished(status)) return tearDown(status, observed);

  const decision = advance(observed, defaults, memory, now);
  return isFinished(decision.status) ? tearDown(decision.status, observed) : decision;
}

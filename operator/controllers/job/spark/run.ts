/** The decision for a Spark Job whose driver is running. Spark adds and releases executors; the operator keeps their account. */
import type { Verdict } from '../../../api/job-status.ts';
import type { Pod } from '../../../kube/resources.ts';
import { executorId } from '../../../pods/names.ts';
import { isBeingDeleted, podState } from '../../../pods/state.ts';
import { type Census, type Failure, type LiveExecutor, ofUnregistered } from '../census.ts';
import { overBudget } from '../failures.ts';
import { invalidPodVerdict } from '../invalid-pod.ts';
import type { Decision, Observation } from '../model.ts';
import type { Plan } from '../plan.ts';
import { ringOf } from '../ring.ts';
import { ALL_WELL, countsOf, hindrance, type RunningDriver, TICK_MS } from '../run.ts';
import { clearEnded } from '../scale.ts';
import { policyOf } from '../start.ts';
import { nextStatus } from '../status.ts';
import { reportOf, sparkMetrics } from './report.ts';

/** How Spark's executor exits when its heap is full. */
const OUT_OF_HEAP = 52;

const NO_BACKING_OFF: Verdict = {
  ...ALL_WELL,
  message: `${ALL_WELL.message} It keeps to its part of the ring's budget, but Spark cannot go by the latencyTarget.`,
};

const OUT_OF_HEAP_FAILURE: Failure = { cause: 'OutOfMemory', what: 'ran out of heap. Raise spec.executors.memory.' };

/** Only the pods are known, so an executor counts as running once its container does. */
function censusOfPods(pods: readonly Pod[], now: number): Census {
  const live: LiveExecutor[] = [];
  const ended: Census['ended'][number][] = [];

  for (const pod of pods.filter((each) => !isBeingDeleted(each))) {
    const found = podState(pod, 'executor');
    const finding = found.state === 'running' ? ({ state: 'busy' } as const) : ofUnregistered(pod, undefined, now);

    if (finding.state === 'ended') {
      const isOutOfHeap = found.state === 'exited' && found.exitCode === OUT_OF_HEAP;
      ended.push({ pod, failure: isOutOfHeap ? OUT_OF_HEAP_FAILURE : finding.failure });
    } else {
      live.push({ problem: undefined, ...finding, id: executorId(pod), pod, site: undefined, node: pod.spec.nodeName });
    }
  }
  return { live, ended, registered: new Map() };
}

export function runSpark(plan: Plan, observed: Observation, driver: RunningDriver, now: number): Decision {
  const { job } = observed;
  const ring = ringOf(plan, observed.rings);
  const policy = policyOf(job, plan, ring);
  const { metrics, refusal } = reportOf(driver.pod);

  const census = censusOfPods(observed.executors, now);
  const executors = countsOf(observed, census, policy, now);
  const counts = metrics && {
    metrics: sparkMetrics.parse(metrics),
    progress: `${metrics.tasksSucceeded}/${Math.max(metrics.tasksSucceeded, metrics.tasksPlanned)}`,
  };

  const stuck = census.live.find(({ problem }) => problem !== undefined);
  const verdict =
    invalidPodVerdict(refusal) ??
    overBudget(executors, plan.maxFailures) ??
    hindrance(stuck, refusal, policy) ??
    (ring?.spec.budget?.latencyTarget === undefined ? ALL_WELL : NO_BACKING_OFF);

  return {
    status: nextStatus(job, verdict, { ...driver.facts, ...counts, executors }, now),
    blame: verdict.blame,
    actions: clearEnded(census, executors),
    memory: {},
    wakeAt: executors.pending > 0 ? now + TICK_MS : Infinity,
  };
}

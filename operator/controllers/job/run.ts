/** The decision for a Job whose driver is running. */
import { Settings } from '../../../engine/config/settings.ts';
import type { DriverReport } from '../../../engine/protocol/control.ts';
import { allocate } from '../../allocation/allocate.ts';
import { isRegistered, type Policy } from '../../allocation/model.ts';
import { initialRamp, resumedRamp } from '../../allocation/ramp.ts';
import type { ExecutorCounts, Verdict } from '../../api/job-status.ts';
import type { Pod } from '../../kube/resources.ts';
import { sameStatus } from '../../kube/status.ts';
import { executorId } from '../../pods/names.ts';
import { shuffleDisk } from '../../pods/shuffle.ts';
import { lifecycleOf } from './attempts.ts';
import { type Census, type LiveExecutor, takeCensus } from './census.ts';
import { imageOf } from './driver-verdict.ts';
import { overBudget, replaceableAt, shunnedNodes, withFailures } from './failures.ts';
import { type Decision, type LinkState, type Memory, type Observation, REFUSAL_PAUSE_MS } from './model.ts';
import type { Plan } from './plan.ts';
import { ringOf } from './ring.ts';
import { clearEnded, scale } from './scale.ts';
import { budgetFor, nextShare } from './share.ts';
import { NO_EXECUTORS, policyOf } from './start.ts';
import { type Facts, metricsOf, nextStatus } from './status.ts';
import { backlogOf, replicaNodesOf, topologyOf } from './topology.ts';

const UNREACHABLE_AFTER_MS = 30_000;
const METRICS_EVERY_MS = 2000;
/** How often the deadlines of executors that have not registered are checked. */
export const TICK_MS = 500;

export const ALL_WELL: Verdict = { reason: 'DriverRunning', message: 'The driver is running.' };

export interface RunningDriver {
  readonly pod: Pod;
  readonly host: string;
  readonly facts: Facts;
}

function whileConnecting(link: LinkState | undefined, now: number): { verdict: Verdict; wakeAt?: number } {
  if (link?.state !== 'connecting') return { verdict: ALL_WELL, wakeAt: now + UNREACHABLE_AFTER_MS };
  if (now < link.since + UNREACHABLE_AFTER_MS) return { verdict: ALL_WELL, wakeAt: link.since + UNREACHABLE_AFTER_MS };
  const message = `The operator cannot reach the driver. ${link.problem ?? 'It does not report.'} Does a NetworkPolicy stand between them?`;
  return { verdict: { reason: 'DriverUnreachable', message } };
}

export function countsOf({ job, executors }: Observation, census: Census, policy: Policy, now: number): ExecutorCounts {
  const old = job.status?.executors ?? { ...NO_EXECUTORS, max: policy.max };
  const running = census.live.filter(isRegistered).length;
  return {
    ...old,
    ...withFailures({ failed: old.failed, recentFailures: old.recentFailures }, census.ended, now),
    max: policy.max,
    running,
    pending: census.live.length - running,
    peak: Math.max(old.peak, running),
    created: Math.max(old.created, ...executors.map(executorId)),
  };
}

/** What keeps the Job from having the executors that it should, leaving out those that are being dealt with. */
export function hindrance(
  stuck: LiveExecutor | undefined,
  refusal: string | undefined,
  policy: Policy,
): Verdict | undefined {
  if (refusal !== undefined)
    return { reason: 'ExecutorsPending', message: `An executor cannot be created: ${refusal}` };
  if (stuck?.problem === undefined) return undefined;

  const pinned = stuck.state === 'unschedulable' && stuck.site && policy.placement === 'required';
  const advice = pinned
    ? ` It must run on ${[stuck.site.wanted, ...stuck.site.alternatives].join(' or ')}, as spec.executors.placement is required.`
    : '';
  return { reason: 'ExecutorsPending', message: `Executor ${stuck.pod.metadata.name} ${stuck.problem}${advice}` };
}

/** Counts change with every task, so the status takes them only now and then. */
function paceCounts(report: DriverReport, { job }: Observation, { metricsAt = 0 }: Memory, now: number) {
  const done = report.metrics.tasksSucceeded;
  const planned = report.backlog.reduce((sum, { tasks }) => sum + tasks, done + report.runningTasks);
  const counts = { metrics: metricsOf(report.metrics), progress: `${done}/${planned}`, advice: report.advice };
  const old = { metrics: job.status?.metrics, progress: job.status?.progress, advice: job.status?.advice };

  if (sameStatus(old, counts)) return { counts, metricsAt, wakeAt: Infinity };
  if (now >= metricsAt + METRICS_EVERY_MS) return { counts, metricsAt: now, wakeAt: Infinity };
  return { counts: old, metricsAt, wakeAt: metricsAt + METRICS_EVERY_MS };
}

/** An executor whose pod is being deleted needs a peer to leave its blocks with, even if no task waits. */
function withHeir(policy: Policy, { executors }: DriverReport): Policy {
  const isNeeded = executors.some((each) => each.isRetiring && (each.holdsShuffle || each.holdsCache));
  return isNeeded ? { ...policy, min: Math.max(policy.min, 1) } : policy;
}

export function run(plan: Plan, observed: Observation, driver: RunningDriver, memory: Memory, now: number): Decision {
  const { job, link, refusal } = observed;
  const ring = ringOf(plan, observed.rings);
  const members = ring?.status?.members ?? memory.members ?? [];
  const policy = policyOf(job, plan, ring);
  // The status is written before the driver is told, so no append begins that a later decision does not know of.
  const append = job.status?.append ?? (link?.state === 'connected' ? link.report.append : undefined);
  const linkWith = (incomingNodes: readonly string[], share: number | undefined) => ({
    host: driver.host,
    placement: {
      replicaNodes: replicaNodesOf(members),
      incomingNodes: [...incomingNodes],
      maxExecutors: policy.max,
      mayAppend: append !== undefined || lifecycleOf(job).idempotent === true,
      ...(ring && { share: budgetFor(ring.spec.budget, share) }),
    },
  });

  // Without the driver's word, nothing is known of what executors hold, nor whether one that exits is at fault.
  if (link?.state !== 'connected') {
    const { verdict, wakeAt } = whileConnecting(link, now);
    return {
      status: nextStatus(job, verdict, driver.facts, now),
      actions: [],
      link: linkWith([], job.status?.budgetShare),
      memory,
      wakeAt,
    };
  }

  const { report } = link;
  const census = takeCensus(observed.executors, link, memory, now);
  const executors = countsOf(observed, census, policy, now);

  const exhausted = overBudget(executors, plan.maxFailures);
  if (exhausted) {
    const facts = { ...driver.facts, executors, metrics: metricsOf(report.metrics) };
    return { status: nextStatus(job, exhausted, facts, now), blame: exhausted.blame, actions: [], memory: {} };
  }

  const datacenter = Settings.defaults.with(plan.conf).get('spark.cassandra.connection.localDC');
  const topology = topologyOf(job, members, datacenter);
  const backlog = backlogOf(report, members);
  const waitingTasks = backlog.reduce((sum, { tasks }) => sum + tasks, 0);
  const situation = {
    backlog,
    runningTasks: report.runningTasks,
    hasWorked: waitingTasks + report.runningTasks + report.metrics.tasksSucceeded + report.metrics.tasksFailed > 0,
    executors: census.live,
    topology,
    shunned: shunnedNodes(executors, now),
    holdUntil: Math.max(replaceableAt(executors), refusal ? refusal.at + REFUSAL_PAUSE_MS : 0),
  };
  const ramp = memory.ramp ?? (executors.created > 0 ? resumedRamp(policy, census.live.length) : initialRamp(policy));
  const allocation = allocate(ramp, withHeir(policy, report), situation, now);

  const parts = {
    driverHost: driver.host,
    // The driver's own, since the operator's default may have changed and both must be of one version.
    image: { ...plan.image, name: imageOf(driver.pod) ?? plan.image.name },
    resources: plan.executor,
    attachments: plan.spec,
    overlays: plan.overlays.executor,
    cores: policy.slots,
    disk: shuffleDisk(job, plan.spec.shuffle),
    topology,
  };
  const actions = [
    ...clearEnded(census, executors),
    ...scale(allocation, { job, parts, highestId: executors.created, waitingTasks }),
  ];

  const leaving = new Set([
    ...allocation.release,
    ...allocation.retire,
    ...allocation.move.map(({ executor }) => executor),
  ]);
  const stuck = census.live.find((each) => each.problem !== undefined && !leaving.has(each));
  const short = allocation.ramp.target > census.live.length;
  const nowhere = policy.placement === 'required' && topology.length === 0;
  const obstacle = nowhere
    ? 'no node of the ring is known, and spec.executors.placement is required.'
    : refusal?.message;
  const verdict = hindrance(stuck, short ? obstacle : undefined, policy) ?? ALL_WELL;

  const { counts, metricsAt, wakeAt: metricsDueAt } = paceCounts(report, observed, memory, now);
  const budgetShare = nextShare(observed, ring, executors);
  return {
    status: nextStatus(job, verdict, { ...driver.facts, ...counts, executors, budgetShare, append }, now),
    actions,
    link: linkWith(allocation.incomingNodes, budgetShare),
    memory: { ramp: allocation.ramp, registered: census.registered, members, metricsAt },
    wakeAt: Math.min(allocation.wakeAt, metricsDueAt, executors.pending > 0 ? now + TICK_MS : Infinity),
  };
}

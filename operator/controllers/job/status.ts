/** Builds a Job's status. */
import type { JobMetrics } from '../../../engine/protocol/control.ts';
import { type Condition, timestampOf, withCondition } from '../../api/conditions.ts';
import type { Job } from '../../api/job.ts';
import { jobReasons, type JobStatus, type Verdict } from '../../api/job-status.ts';
import { runsOnSpark } from '../../api/spark.ts';
import { attemptOf, executorId } from '../../pods/names.ts';
import type { Observation } from './model.ts';
import { sparkMetrics } from './spark/report.ts';

export type Facts = Pick<
  JobStatus,
  | 'retries'
  | 'dueTime'
  | 'driverPod'
  | 'startTime'
  | 'append'
  | 'progress'
  | 'shuffleVolume'
  | 'executors'
  | 'budgetShare'
  | 'metrics'
  | 'advice'
>;

const LONGEST_MESSAGE = 3000;

export function metricsOf(metrics: JobMetrics): JobStatus['metrics'] {
  const read = metrics.localBytes + metrics.remoteBytes;
  return { ...metrics, localReadPercent: read > 0 ? Math.floor((100 * metrics.localBytes) / read) : undefined };
}

/** What a driver's last words add to the status. Of a program that failed, the tasks that were planned are as last seen. */
export function finalFacts(
  { job, executors }: Observation,
  { reason, advice }: Verdict & Pick<Facts, 'advice'>,
  metrics: JobMetrics,
): Facts {
  const { status } = job;
  const done = metrics.tasksSucceeded;
  const planned = reason === 'Succeeded' ? done : Math.max(done, Number(status?.progress?.split('/')[1] ?? 0));
  return {
    metrics: runsOnSpark(job) ? sparkMetrics.parse(metrics) : metricsOf(metrics),
    progress: `${done}/${planned}`,
    advice,
    // An executor may have been made, and have done all the work, since the last look.
    executors: status?.executors && {
      ...status.executors,
      created: Math.max(status.executors.created, ...executors.map(executorId)),
    },
  };
}

type Summary = Pick<JobStatus, 'phase' | 'reason' | 'message'>;

/** A Job that was never suspended has no such condition. */
function withSuspension(old: readonly Condition[], { phase, reason, message }: Summary, now: number) {
  if (phase === 'Suspended') return withCondition(old, { type: 'Suspended', status: 'True', reason, message }, now);
  if (!old.some(({ type }) => type === 'Suspended')) return old;
  return withCondition(old, { type: 'Suspended', status: 'False', reason: 'Resumed', message: 'It was resumed.' }, now);
}

function conditionsOf(old: readonly Condition[], { phase, reason, message }: Summary, now: number) {
  switch (phase) {
    case 'Waiting':
    case 'Starting':
    case 'Retrying':
    case 'Suspended':
      return withCondition(old, { type: 'Started', status: 'False', reason, message }, now);
    case 'Running':
      return started(old, now);
    case 'Complete':
    case 'Failed': {
      // A short program can start and end between two looks.
      const ran = ['Succeeded', 'ProgramFailed', 'InfrastructureFailed'].includes(reason);
      return withCondition(ran ? started(old, now) : old, { type: phase, status: 'True', reason, message }, now);
    }
  }
}

function started(old: readonly Condition[], now: number): Condition[] {
  return withCondition(
    old,
    { type: 'Started', status: 'True', reason: 'DriverStarted', message: 'The driver has started.' },
    now,
  );
}

/** The Job's status with a new verdict and new facts. Facts that are not given stay as they are. */
export function nextStatus(job: Job, verdict: Verdict, facts: Facts, now: number): JobStatus {
  const { reason, errorCondition } = verdict;
  const summary = {
    phase: jobReasons[reason].phase,
    reason,
    message: verdict.message.slice(0, LONGEST_MESSAGE).toWellFormed(),
  };
  const status: JobStatus = {
    ...job.status,
    ...facts,
    ...summary,
    errorCondition,
    conditions: conditionsOf(withSuspension(job.status?.conditions ?? [], summary, now), summary, now),
    observedGeneration: job.metadata.generation,
    attempt: attemptOf(job),
  };
  if (summary.phase !== 'Complete' && summary.phase !== 'Failed') return status;

  const executors = status.executors && { ...status.executors, running: 0, pending: 0 };
  return { ...status, executors, budgetShare: undefined, completionTime: timestampOf(now) };
}

/** The ScheduledJob controller's decision: its Jobs and the time in; a status, and Jobs to make and to delete, out. */
import { messageOf } from '../../../engine/protocol/wording.ts';
import { timestampOf, withCondition } from '../../api/conditions.ts';
import { describeIssues, millisecondsIn } from '../../api/fields.ts';
import type { Job } from '../../api/job.ts';
import { isFinished } from '../../api/job-status.ts';
import {
  type ScheduledJob,
  type ScheduledJobSpec,
  scheduledJobSpec,
  type ScheduledJobStatus,
  type ScheduleReason,
  scheduleReasons,
} from '../../api/scheduled-job.ts';
import { type Refusal, REFUSAL_PAUSE_MS } from '../job/model.ts';
import { type JobDefaults, planOf } from '../job/plan.ts';
import { jobFor, type NewJob, scheduledTimeOf } from './made-jobs.ts';
import { type Times, timesOf } from './times.ts';

export interface Observation {
  readonly schedule: ScheduledJob;
  /** Those that it made, with those that are being deleted. */
  readonly jobs: readonly Job[];
  readonly refusal: Refusal | undefined;
}

export interface Decision {
  /** Written first: it is what remembers a time whose Job is then deleted. */
  readonly status: ScheduledJobStatus;
  readonly remove: readonly Job[];
  readonly create: NewJob | undefined;
  readonly wakeAt: number;
}

interface Finding extends Partial<Omit<Decision, 'status'>> {
  readonly reason: ScheduleReason;
  readonly message: string;
}

const ALL_WELL: Finding = { reason: 'Scheduled', message: 'It makes a Job at each time of its schedule.' };

type History = Pick<ScheduledJobStatus, 'lastJob' | 'lastScheduleTime' | 'lastSuccessfulTime'>;

function isActive({ status }: Job): boolean {
  return !isFinished(status);
}

function newestFirst(jobs: readonly Job[]): Job[] {
  return jobs.toSorted((a, b) => scheduledTimeOf(b) - scheduledTimeOf(a));
}

function historyOf({ schedule: { status }, jobs }: Observation): History {
  const [newest] = newestFirst(jobs);
  const isNews = newest && scheduledTimeOf(newest) > Date.parse(status?.lastScheduleTime ?? timestampOf(0));
  const successes = jobs.map((job) => (job.status?.phase === 'Complete' ? job.status.completionTime : undefined));
  return {
    lastJob: isNews ? newest.metadata.name : status?.lastJob,
    lastScheduleTime: isNews ? timestampOf(scheduledTimeOf(newest)) : status?.lastScheduleTime,
    lastSuccessfulTime: [status?.lastSuccessfulTime, ...successes]
      .filter((time) => time !== undefined)
      .sort()
      .at(-1),
  };
}

function beyondHistory({ history }: ScheduledJobSpec, jobs: readonly Job[]): Job[] {
  const older = (phase: string, kept: number) =>
    newestFirst(jobs.filter(({ status }) => status?.phase === phase)).slice(kept);
  return [...older('Complete', history.complete), ...older('Failed', history.failed)];
}

/** Of several times that have passed, only the last gets a Job. */
function whenDue(spec: ScheduledJobSpec, { schedule, jobs, refusal }: Observation, due: number, now: number): Finding {
  const time = timestampOf(due);
  const lateAt = due + millisecondsIn(spec.startingDeadline);
  if (now > lateAt) {
    const message = `No Job was made for ${time}, as it could not be within ${spec.startingDeadline} (spec.startingDeadline).`;
    return { reason: 'MissedSchedule', message };
  }

  const active = jobs.filter(isActive);
  if (active.length > 0 && spec.concurrencyPolicy !== 'Allow') {
    const replaces = spec.concurrencyPolicy === 'Replace';
    return {
      reason: 'WaitingForLastJob',
      message: `The Job for ${time} waits for ${active[0]?.metadata.name} to ${replaces ? 'be deleted' : 'finish'} (spec.concurrencyPolicy).`,
      remove: replaces ? active : [],
      wakeAt: lateAt + 1,
    };
  }

  const create = jobFor(schedule, spec, due);
  if (!refusal) return { ...ALL_WELL, create };
  const refused: Finding = { reason: 'JobRefused', message: `The Job for ${time} cannot be made: ${refusal.message}` };
  const againAt = refusal.at + REFUSAL_PAUSE_MS;
  return now < againAt ? { ...refused, wakeAt: againAt } : { ...refused, create };
}

/** Throws if a field is wrong. A template is checked now, and not first when its time comes. */
function checked(schedule: ScheduledJob, defaults: JobDefaults, now: number): { spec: ScheduledJobSpec; times: Times } {
  const { data: spec, error } = scheduledJobSpec.safeParse(schedule.spec);
  if (error) throw new Error(describeIssues(error));
  const times = timesOf(spec, now);

  const plan = planOf({ metadata: schedule.metadata, spec: jobFor(schedule, spec, times.next).spec }, defaults);
  if ('reason' in plan) throw new Error(`In spec.jobTemplate: ${plan.message}`);
  return { spec, times };
}

function findingOf(
  observed: Observation,
  history: History,
  defaults: JobDefaults,
  now: number,
): Finding & { next?: number } {
  const { schedule, jobs } = observed;
  let spec: ScheduledJobSpec, times: Times;
  try {
    ({ spec, times } = checked(schedule, defaults, now));
  } catch (error) {
    return { reason: 'InvalidSpec', message: messageOf(error) };
  }

  const expired = beyondHistory(spec, jobs);
  if (spec.suspend)
    return { reason: 'Suspended', message: 'To resume it, set spec.suspend to false.', remove: expired };

  const { latest = 0, next } = times;
  const isDue = latest > Date.parse(history.lastScheduleTime ?? schedule.metadata.creationTimestamp);
  const finding = isDue ? whenDue(spec, observed, latest, now) : ALL_WELL;
  return { ...finding, next, remove: [...expired, ...(finding.remove ?? [])] };
}

export function decide(observed: Observation, defaults: JobDefaults, now: number): Decision {
  const { schedule, jobs } = observed;
  const history = historyOf(observed);
  const { reason, message, next, create, remove = [], wakeAt = Infinity } = findingOf(observed, history, defaults, now);

  const { phase } = scheduleReasons[reason];
  const ready = { type: 'Ready', status: phase === 'Active' ? 'True' : 'False', reason, message } as const;
  return {
    status: {
      ...{ phase, reason, message, ...history },
      conditions: withCondition(schedule.status?.conditions ?? [], ready, now),
      observedGeneration: schedule.metadata.generation,
      active: jobs.filter(isActive).length,
      nextScheduleTime: next === undefined ? undefined : timestampOf(next),
    },
    create,
    remove: remove.filter(({ metadata }) => metadata.deletionTimestamp === undefined),
    wakeAt: Math.min(wakeAt, next ?? Infinity),
  };
}

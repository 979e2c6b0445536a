import { z } from 'zod';

import { conditions, explanation } from './conditions.ts';
import type { Definition } from './definition.ts';
import { count, duration, rules, timestamp } from './fields.ts';
import { jobSpecTemplate } from './job-spec.ts';
import { metadata } from './metadata.ts';
import { templateMetadata } from './pod-fields.ts';

/** The two ways in which a Job learns the time that it was scheduled for. */
export const SCHEDULED_TIME_MARKER = '${scheduledTime}';
export const SCHEDULED_TIME_VARIABLE = 'RINGSIDE_SCHEDULED_TIME';

const kept = count.max(1000);

export const scheduledJobSpec = z
  .object({
    schedule: z
      .string()
      .max(256)
      .meta(
        rules({
          rule: "self.matches('^(@[a-z]+|[^ @]+( +[^ ]+){4})$')",
          message: 'must be five fields, such as "30 2 * * *", or a name such as @hourly',
        }),
      )
      .describe(
        'Minute, hour, day of the month, month and day of the week, as in cron; or `@hourly`, `@daily` and so on.',
      ),
    timeZone: z.string().min(1).max(64).default('UTC').describe('The zone of the schedule, such as `Europe/Berlin`.'),
    concurrencyPolicy: z
      .enum(['Allow', 'Forbid', 'Replace'])
      .default('Allow')
      .describe('If the last Job has not finished: start beside it, wait for it, or delete it first.'),
    startingDeadline: duration.optional().describe('A time is skipped if its Job would be this late. Default none.'),
    suspend: z.boolean().optional().describe('Starts no more Jobs. Those that exist carry on.'),
    history: z
      .object({
        complete: kept.default(3).describe('Jobs that completed.'),
        failed: kept.default(1).describe('Jobs that failed.'),
      })
      .default({ complete: 3, failed: 1 })
      .describe('How many finished Jobs to keep.'),
    jobTemplate: z
      .object({
        metadata: templateMetadata.optional().describe("Added to each Job's."),
        spec: jobSpecTemplate.describe(
          `In \`sql\` and \`args\`, \`${SCHEDULED_TIME_MARKER}\` becomes the scheduled time, which is also in the variable \`${SCHEDULED_TIME_VARIABLE}\`.`,
        ),
      })
      .describe('The Jobs to make. A change applies to later ones.'),
  })
  .describe('When to run what.');

export type ScheduledJobSpec = z.infer<typeof scheduledJobSpec>;

export const scheduleReasons = {
  Scheduled: { phase: 'Active', doc: 'All is well.' },
  WaitingForLastJob: { phase: 'Active', doc: 'A Job is due, and `concurrencyPolicy` has it wait for an earlier one.' },
  MissedSchedule: { phase: 'Active', doc: 'The last time was skipped for `startingDeadline`.' },
  JobRefused: { phase: 'Active', doc: 'The API server refused the Job that is due. It is tried again.' },
  Suspended: { phase: 'Suspended', doc: '`spec.suspend` is set.' },
  InvalidSpec: { phase: 'Invalid', doc: 'The schedule, the time zone or the template is wrong.' },
} as const;

export type ScheduleReason = keyof typeof scheduleReasons;

const status = z
  .object({
    phase: z.enum(['Active', 'Suspended', 'Invalid']).describe('Only an `Active` one starts Jobs.'),
    ...explanation,
    conditions: conditions.describe('`Ready`.'),
    observedGeneration: count.describe('The generation of the spec that this status describes.'),
    active: count.describe('How many of its Jobs have not finished.'),
    lastJob: z.string().optional().describe('The Job that was made last.'),
    lastScheduleTime: timestamp.optional().describe('The time that it was made for.'),
    lastSuccessfulTime: timestamp.optional().describe('When one of its Jobs last completed.'),
    nextScheduleTime: timestamp.optional().describe('The next time of the schedule.'),
  })
  .describe('What the operator has seen.');

export type ScheduledJobStatus = z.infer<typeof status>;

/** As with a Job, the spec is parsed later. */
export const scheduledJob = z.object({ metadata, spec: z.unknown(), status: status.optional() });

export type ScheduledJob = z.infer<typeof scheduledJob>;

export const scheduledJobDefinition: Definition = {
  kind: 'ScheduledJob',
  plural: 'scheduledjobs',
  shortNames: ['rsched'],
  description: 'Makes a Job at each time of a schedule.',
  spec: scheduledJobSpec,
  status,
  reasons: scheduleReasons,
  columns: [
    { name: 'Schedule', type: 'string', jsonPath: '.spec.schedule' },
    { name: 'Zone', type: 'string', jsonPath: '.spec.timeZone' },
    { name: 'Reason', type: 'string', jsonPath: '.status.reason' },
    { name: 'Active', type: 'integer', jsonPath: '.status.active' },
    { name: 'Last', type: 'date', jsonPath: '.status.lastScheduleTime' },
    { name: 'Next', type: 'string', jsonPath: '.status.nextScheduleTime' },
    { name: 'Message', type: 'string', jsonPath: '.status.message', priority: 1 },
  ],
};

/** The Jobs that a ScheduledJob makes. Each is named for its time, so a time that is tried twice makes one Job. */
import { timestampOf } from '../../api/conditions.ts';
import type { Job } from '../../api/job.ts';
import type { JobSpec } from '../../api/job-spec.ts';
import { GROUP, referenceTo } from '../../api/metadata.ts';
import {
  SCHEDULED_TIME_MARKER,
  SCHEDULED_TIME_VARIABLE,
  type ScheduledJob,
  scheduledJobDefinition,
  type ScheduledJobSpec,
} from '../../api/scheduled-job.ts';
import type { V1ObjectMeta } from '../../kube/manifests.ts';
import { fitted, LONGEST_LABEL } from '../../pods/names.ts';

export const scheduleLabels = {
  name: `${GROUP}/scheduled-job`,
  uid: `${GROUP}/scheduled-job-uid`,
  /** In seconds since the epoch. */
  time: `${GROUP}/scheduled-time`,
} as const;

/** With the time, it fits a label, so the Job's pods carry its whole name. */
const LONGEST_STEM = 50;

export interface NewJob {
  readonly metadata: V1ObjectMeta & { readonly name: string };
  readonly spec: JobSpec;
}

export function jobFor({ metadata }: ScheduledJob, { jobTemplate }: ScheduledJobSpec, at: number): NewJob {
  const time = timestampOf(at);
  const filled = (text: string) => text.replaceAll(SCHEDULED_TIME_MARKER, time);
  const { sql, args, env = [] } = jobTemplate.spec;
  const owner = referenceTo(scheduledJobDefinition, { metadata });

  return {
    metadata: {
      name: `${fitted(metadata.name, LONGEST_STEM)}-${time.replace(/\D/g, '').slice(0, 12)}`,
      annotations: jobTemplate.metadata?.annotations,
      labels: {
        ...jobTemplate.metadata?.labels,
        [scheduleLabels.name]: fitted(metadata.name, LONGEST_LABEL),
        [scheduleLabels.uid]: metadata.uid,
        [scheduleLabels.time]: String(at / 1000),
      },
      ownerReferences: [{ ...owner, controller: true, blockOwnerDeletion: true }],
    },
    spec: {
      ...jobTemplate.spec,
      sql: sql && filled(sql),
      args: args?.map(filled),
      env: [{ name: SCHEDULED_TIME_VARIABLE, value: time }, ...env],
    },
  };
}

export function scheduledTimeOf({ metadata }: Job): number {
  return 1000 * (Number(metadata.labels[scheduleLabels.time]) || 0);
}

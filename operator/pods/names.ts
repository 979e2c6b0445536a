/** The names and labels of what a Job owns. They follow from the Job alone, so a restarted operator finds its own work. */
import { createHash } from 'node:crypto';

import { type Job, jobDefinition } from '../api/job.ts';
import { GROUP, referenceTo } from '../api/metadata.ts';
import type { V1ObjectMeta } from '../kube/manifests.ts';

export const labels = {
  job: `${GROUP}/job`,
  jobUid: `${GROUP}/job-uid`,
  attempt: `${GROUP}/attempt`,
  role: `${GROUP}/role`,
  executorId: `${GROUP}/executor-id`,
} as const;

export const annotations = {
  /** The whole name, which may be too long for the label. */
  job: `${GROUP}/job`,
  site: `${GROUP}/site`,
} as const;

/** Keeps a driver's pod until the way it ended is in the Job's status. */
export const OUTCOME_FINALIZER = `${GROUP}/outcome`;

export type Role = 'driver' | 'executor';

export const LONGEST_LABEL = 63;

/** Leaves room in a host name for `-999-exec-9999999`. */
const LONGEST_STEM = 46;

/** The name if it is a DNS label of that length, or else as much of it as fits and a hash of the whole. */
export function fitted(name: string, longest: number): string {
  if (name.length <= longest && !name.includes('.')) return name;
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 8);
  return `${name.replaceAll('.', '-').slice(0, longest - hash.length - 1)}-${hash}`;
}

export function attemptOf(job: Job): number {
  return job.status?.attempt ?? 1;
}

/** What the names of an attempt's objects start with. */
export function stem(job: Job): string {
  return `${fitted(job.metadata.name, LONGEST_STEM)}-${attemptOf(job)}`;
}

export function driverName(job: Job): string {
  return `${stem(job)}-driver`;
}

export function executorName(job: Job, id: number): string {
  return `${stem(job)}-exec-${id}`;
}

export function secretName(job: Job): string {
  return `${stem(job)}-launch`;
}

export function jobLabels(job: Job): Record<string, string> {
  return {
    'app.kubernetes.io/managed-by': 'ringside',
    [labels.job]: fitted(job.metadata.name, LONGEST_LABEL),
    [labels.jobUid]: job.metadata.uid,
    [labels.attempt]: String(attemptOf(job)),
  };
}

/** The metadata of an object that is deleted with the Job. */
export function ownedBy(job: Job, name: string, more: V1ObjectMeta = {}): V1ObjectMeta {
  const owner = referenceTo(jobDefinition, job);
  return {
    ...more,
    name,
    namespace: job.metadata.namespace,
    labels: { ...jobLabels(job), ...more.labels },
    annotations: { [annotations.job]: job.metadata.name, ...more.annotations },
    ownerReferences: [{ ...owner, controller: true, blockOwnerDeletion: true }],
  };
}

export function attemptIn({ metadata }: { metadata: { labels: Record<string, string> } }): number {
  return Number(metadata.labels[labels.attempt]);
}

/** Spark makes its own executors' pods, with a label of its own. 0 for a pod that has neither. */
export function executorId({ metadata }: { metadata: { labels: Record<string, string> } }): number {
  const id = Number(metadata.labels[labels.executorId] ?? metadata.labels['spark-exec-id']);
  return Number.isSafeInteger(id) ? id : 0;
}

export function belongsTo(job: Job, object: { metadata: { labels: Record<string, string> } }): boolean {
  return object.metadata.labels[labels.jobUid] === job.metadata.uid;
}

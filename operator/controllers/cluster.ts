import type { Logger } from 'pino';

import type { Job } from '../api/job.ts';
import { keyOf, type Stored } from '../api/metadata.ts';
import type { Ring } from '../api/ring.ts';
import type { ScheduledJob } from '../api/scheduled-job.ts';
import { Cache } from '../kube/cache.ts';
import type { Client } from '../kube/client.ts';
import { Recorder } from '../kube/events.ts';
import { jobs, type Pod, pods, rings, scheduledJobs } from '../kube/resources.ts';
import { annotations, labels } from '../pods/names.ts';

/** The controllers' view of Kubernetes. Pods are grouped by the key of their Job, and all else by namespace. */
export interface Cluster {
  readonly client: Client;
  readonly recorder: Recorder;
  readonly jobs: Cache<Job>;
  readonly schedules: Cache<ScheduledJob>;
  readonly rings: Cache<Ring>;
  readonly pods: Cache<Pod>;
}

export function jobKeyOf({ metadata }: Pod): string {
  return keyOf({ namespace: metadata.namespace, name: metadata.annotations[annotations.job] ?? '' });
}

/** Without `namespaces`, all of them. */
export function clusterOf(client: Client, log: Logger, namespaces?: readonly string[]): Cluster {
  const shared = { client, log, namespaces, groupOf: ({ metadata }: Stored) => metadata.namespace };
  return {
    client,
    recorder: new Recorder(client, log),
    jobs: new Cache({ ...shared, resource: jobs }),
    schedules: new Cache({ ...shared, resource: scheduledJobs }),
    rings: new Cache({ ...shared, resource: rings }),
    pods: new Cache({ ...shared, resource: pods, groupOf: jobKeyOf, labelSelector: labels.jobUid }),
  };
}

export function cachesOf(cluster: Cluster): Pick<Cache<Stored>, 'run' | 'synced'>[] {
  return Object.values(cluster).filter((part) => part instanceof Cache);
}

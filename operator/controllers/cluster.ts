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
import { ringKeyOf } from './job/ring.ts';
import { isClaimant } from './job/share.ts';
import { scheduleLabels } from './schedule/made-jobs.ts';

/** The controllers' view of Kubernetes.  */
export interface Cluster {
  readonly client: Client;
  readonly recorder: Recorder;
  readonly jobs: Cache<Job>;
  readonly schedules: Cache<ScheduledJob>;
  readonly rings: Cache<Ring>;
  readonly pods: Cache<Pod>;

  readonly podsOfJob: (jobKey: string) => Pod[];
  readonly ringsIn: (namespace: string) => Ring[];
  readonly schedulesIn: (namespace: string) => ScheduledJob[];
  readonly jobsMadeBy: (scheduleUid: string) => Job[];
  /** The Jobs that hold, want or wait for a part of a ring's budget. */
  readonly claimantsOf: (ringKey: string) => Job[];
}

export function jobKeyOf({ metadata }: Pod): string {
  return keyOf({ namespace: metadata.namespace, name: metadata.annotations[annotations.job] ?? '' });
}

/** Without `namespaces`, all of them. */
export function clusterOf(client: Client, log: Logger, namespaces?: readonly string[]): Cluster {
  const shared = { client, log, namespaces };
  const caches = {
    jobs: new Cache({ ...shared, resource: jobs }),
    schedules: new Cache({ ...shared, resource: scheduledJobs }),
    rings: new Cache({ ...shared, resource: rings }),
    pods: new Cache({ ...shared, resource: pods, labelSelector: labels.jobUid }),
  };

  return {
    client,
    recorder: new Recorder(client, log),
    ...caches,
    podsOfJob: caches.pods.groupedBy(jobKeyOf),
    ringsIn: caches.rings.groupedBy(({ metadata }) => metadata.namespace),
    schedulesIn: caches.schedules.groupedBy(({ metadata }) => metadata.namespace),
    jobsMadeBy: caches.jobs.groupedBy(({ metadata }) => metadata.labels[scheduleLabels.uid]),
    claimantsOf: caches.jobs.groupedBy((job) => (isClaimant(job) ? ringKeyOf(job) : undefined)),
  };
}

export function cachesOf(cluster: Cluster): Pick<Cache<Stored>, 'run' | 'synced'>[] {
  return Object.values(cluster).filter((part) => part instanceof Cache);
}

import type { Logger } from 'pino';

import type { Job } from '../api/job.ts';
import { keyOf, type Stored } from '../api/metadata.ts';
import type { Ring } from '../api/ring.ts';
import { Cache } from '../kube/cache.ts';
import type { Client } from '../kube/client.ts';
import { Recorder } from '../kube/events.ts';
import { jobs, type Pod, pods, rings } from '../kube/resources.ts';
import { annotations, labels } from '../pods/names.ts';

/** The controllers' view of Kubernetes. Jobs and rings are grouped by namespace, and pods by the key of their Job. */
export interface Cluster {
  readonly client: Client;
  readonly recorder: Recorder;
  readonly jobs: Cache<Job>;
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
    rings: new Cache({ ...shared, resource: rings }),
    pods: new Cache({ ...shared, resource: pods, groupOf: jobKeyOf, labelSelector: labels.jobUid }),
  };
}

export function cachesOf(cluster: Cluster): Pick<Cache<Stored>, 'run' | 'synced'>[] {
  return Object.values(cluster).filter((part) => part instanceof Cache);
}

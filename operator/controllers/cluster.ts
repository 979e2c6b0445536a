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

export function clusterOf(client: Client, log: Logger): Cluster {
  const groupOf = ({ metadata }: Stored) => metadata.namespace;
  return {
    client,
    recorder: new Recorder(client, log),
    jobs: new Cache({ client, log, resource: jobs, groupOf }),
    rings: new Cache({ client, log, resource: rings, groupOf }),
    pods: new Cache({ client, log, resource: pods, groupOf: jobKeyOf, selection: { labelSelector: labels.jobUid } }),
  };
}

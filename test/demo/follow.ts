/** Tells the story of a Job as it happens, from its Events, its status and its pods. */
import type { CoreV1Event, V1Pod } from '@kubernetes/client-node';

import type { JobStatus } from '../../operator/api/job-status.ts';
import { type Ring, type Testbed, waitFor } from '../testbed/index.ts';
import { Narrator } from './terminal.ts';

type Listed =
  | (V1Pod & { kind: 'Pod' })
  | (CoreV1Event & { kind: 'Event' })
  | { kind: 'Job'; metadata: { name: string; uid: string }; status?: JobStatus };

/** Resolves when the Job has ended and its last executor is gone. */
export async function follow(testbed: Testbed, ring: Ring, name: string): Promise<JobStatus> {
  const narrator = new Narrator();
  const replicaOn = new Map((await ring.pods()).map((pod) => [pod.node, pod.name]));
  const seen = new Set<string>();

  async function look(): Promise<JobStatus | undefined> {
    const { items } = await testbed.get<{ items: Listed[] }>(['rjob,events,pods', `--namespace=${ring.namespace}`]);
    const job = items.filter((item) => item.kind === 'Job').find(({ metadata }) => metadata.name === name);
    const uid = job?.metadata.uid;

    for (const event of items.filter((item) => item.kind === 'Event')) {
      if (event.involvedObject.uid === uid) narrator.tell(event.message ?? '');
    }

    const executors = items
      .filter((item) => item.kind === 'Pod')
      .filter(
        ({ metadata }) =>
          metadata?.labels?.['ringside.dev/job-uid'] === uid && metadata?.labels?.['ringside.dev/role'] === 'executor',
      );
    for (const { metadata, spec, status } of executors) {
      const node = spec?.nodeName ?? '';
      seen.add(metadata?.name ?? '');
      if (status?.phase === 'Running')
        narrator.tell(`+ ${metadata?.name} runs on ${node}, beside ${replicaOn.get(node) ?? 'no replica'}.`);
    }
    for (const pod of seen)
      if (!executors.some(({ metadata }) => metadata?.name === pod)) narrator.tell(`- ${pod} is gone.`);

    return job?.status?.completionTime && executors.length === 0 ? job.status : undefined;
  }

  return waitFor('the Job to end', look, { timeoutMs: 300_000, intervalMs: 500 });
}

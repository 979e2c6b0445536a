/** `ringside logs`. */
import { RingsideError } from '../../engine/errors/error.ts';
import type { Job } from '../../operator/api/job.ts';
import { pods } from '../../operator/kube/resources.ts';
import { executorId, labels } from '../../operator/pods/names.ts';
import { harmless, print } from '../terminal.ts';
import { type Cluster, findJob } from './cluster.ts';
import { followJob } from './follow.ts';
import { PodLog } from './pod-log.ts';

export interface LogFlags {
  readonly follow?: boolean;
  readonly tail?: number;
  readonly executor?: number;
  readonly attempt?: number;
}

function printLine(line: string): Promise<void> {
  return print(`${line}\n`);
}

function stateOf({ metadata, status }: Job): string {
  return `Job ${metadata.name} ${status ? `is ${status.phase}: ${harmless(status.message)}` : 'has no status yet.'}`;
}

async function podOf({ client, namespace }: Cluster, job: Job, { executor, attempt }: LogFlags) {
  const role = executor === undefined ? 'driver' : 'executor';
  const { status } = job;
  // Between two attempts, it is the last one that has something to say.
  const latest = status?.driverPod === undefined ? status?.pastAttempts?.at(-1)?.attempt : status.attempt;
  const number = attempt ?? latest ?? 1;
  const labelSelector = `${labels.jobUid}=${job.metadata.uid},${labels.attempt}=${number},${labels.role}=${role}`;
  const candidates = await client.list(pods, { namespace, labelSelector });

  const pod = candidates.find((each) => executor === undefined || executorId(each) === executor);
  if (pod) return { pod: pod.metadata.name, container: role };

  const others = candidates.length > 0 ? `These have one: ${candidates.map(executorId).join(', ')}.` : stateOf(job);
  const missing =
    executor === undefined
      ? `Attempt ${number} has no driver's pod.`
      : `Executor ${executor} has no pod: it goes, with its log, when the executor is released.`;
  throw new RingsideError('NO_LOG', `${missing} ${others}`);
}

export async function showLogs(cluster: Cluster, name: string, flags: LogFlags): Promise<void> {
  const job = await findJob(cluster, name);
  const { follow = false, tail, executor, attempt } = flags;
  if (follow && executor === undefined && attempt === undefined) {
    await followJob(cluster, job, { sink: printLine, tail });
    return;
  }

  const source = await podOf(cluster, job, flags);
  const result = await new PodLog(cluster, { ...source, tail }, printLine).read(follow, new AbortController().signal);
  if (result !== 'read') throw new RingsideError('NO_LOG', `The pod ${source.pod} is ${result}. ${stateOf(job)}`);
}

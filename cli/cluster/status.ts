/** `ringside status`. */
import { stringify } from 'yaml';

import type { Job } from '../../operator/api/job.ts';
import type { JobStatus } from '../../operator/api/job-status.ts';
import { jobs } from '../../operator/kube/resources.ts';
import { jobProgress } from '../progress/job.ts';
import { columns, durationText, harmless, note, print } from '../terminal.ts';
import { type Cluster, findJob } from './cluster.ts';
import { failureOf, followJob } from './follow.ts';

export interface StatusFlags {
  readonly allNamespaces?: boolean;
  readonly output?: 'json' | 'yaml';
  readonly wait?: boolean;
}

function dataOf({ metadata: { name, namespace }, status }: Job): object {
  return { name, namespace, ...status };
}

function printData(data: object, output: 'json' | 'yaml'): Promise<void> {
  return print(output === 'json' ? `${JSON.stringify(data, null, 2)}\n` : stringify(data));
}

/** Kubernetes keeps times to the second. */
function timeBetween(start: string | undefined, end?: string): string | undefined {
  if (start === undefined) return undefined;
  const ms = (end === undefined ? Date.now() : Date.parse(end)) - Date.parse(start);
  return durationText(1000 * Math.floor(ms / 1000));
}

function rowOf({ metadata, status }: Job): Record<string, string | number | undefined> {
  return {
    NAMESPACE: metadata.namespace,
    NAME: metadata.name,
    PHASE: status?.phase,
    REASON: status?.reason,
    EXECUTORS: status?.executors?.running,
    TASKS: status?.progress,
    'LOCAL%': status?.metrics?.localReadPercent,
    DURATION: timeBetween(status?.startTime, status?.completionTime),
    AGE: timeBetween(metadata.creationTimestamp),
  };
}

export async function listJobs({ client, namespace }: Cluster, { allNamespaces, output }: StatusFlags): Promise<void> {
  const found = await client.list(jobs, allNamespaces ? {} : { namespace });
  found.sort((a, b) => a.metadata.creationTimestamp.localeCompare(b.metadata.creationTimestamp));
  if (output) return printData(found.map(dataOf), output);

  const rows = found.map(rowOf);
  if (!rows[0]) {
    note(`There are no Jobs in ${allNamespaces ? 'any namespace' : `the namespace ${namespace}`}.`);
    return;
  }

  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map((cell) => String(cell ?? '-')))];
  await print(columns(lines.map((cells) => cells.slice(allNamespaces ? 0 : 1))));
}

type Fact = [label: string, value: string | false | undefined];

function factsOf(status: JobStatus): Fact[] {
  const { executors, metrics } = status;
  return [
    ['Phase', `${status.phase} (${status.reason})`],
    ['Message', status.message],
    ['Error', status.errorCondition],
    ['Attempt', status.attempt > 1 && String(status.attempt)],
    ...(status.pastAttempts ?? []).map(({ attempt, reason, message }): Fact => [
      `Attempt ${attempt}`,
      `${reason}: ${message}`,
    ]),
    ['Driver', status.driverPod],
    ['Started', status.startTime],
    ['Duration', timeBetween(status.startTime, status.completionTime)],
    [
      'Executors',
      executors &&
        `${executors.running} running, ${executors.pending} pending, ${executors.failed} failed; peak ${executors.peak} of ${executors.max}`,
    ],
    ...(executors?.recentFailures ?? []).map(({ pod, message }): Fact => ['Failure', `${pod}: ${message}`]),
    ['Tasks', metrics && `${status.progress ?? metrics.tasksSucceeded ?? 0} done, ${metrics.tasksFailed ?? 0} failed`],
    ['Local reads', metrics?.localReadPercent !== undefined && `${metrics.localReadPercent}%`],
    ['Shuffle', status.shuffleVolume],

    ...(status.advice ?? []).map(({ rule, problem, advice }): Fact => ['Advice', `${rule}: ${problem}\n${advice}`]),
  ];
}

export function describeJob({ metadata, status }: Job): string {
  const facts = status ? factsOf(status) : [['Phase', 'The operator has not seen it yet.']];
  const rows = [['Job', `${metadata.namespace}/${metadata.name}`], ...facts].flatMap(([label, value]) =>
    value
      ? harmless(value)
          .split('\n')
          .map((line, index) => [index === 0 ? `${label}:` : '', line])
      : [],
  );
  return columns(rows);
}

export async function showJob(cluster: Cluster, name: string, { output, wait }: StatusFlags): Promise<void> {
  const found = await findJob(cluster, name);
  const job = wait
    ? { ...found, status: await followJob(cluster, found, { seen: jobProgress(found.metadata.name) }) }
    : found;
  await (output ? printData(dataOf(job), output) : print(describeJob(job)));
  if (wait && job.status?.phase === 'Failed') throw failureOf(job.metadata.name, job.status);
}

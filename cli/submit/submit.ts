/** Applies a Job, and follows it. */
import { z } from 'zod';

import { adviceText } from '../../engine/advisor/advise.ts';
import { RingsideError } from '../../engine/errors/error.ts';
import { type Job, jobDefinition } from '../../operator/api/job.ts';
import { referenceTo } from '../../operator/api/metadata.ts';
import { hasCode } from '../../operator/kube/connection.ts';
import { configMaps, jobs } from '../../operator/kube/resources.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { failureOf, followJob } from '../cluster/follow.ts';
import { exitBySignal, onStopSignal } from '../exit.ts';
import { jobProgress } from '../progress/job.ts';
import { durationText, harmless, note, print, styled } from '../terminal.ts';
import type { Manifests } from './manifests.ts';

const PINO_WARN = 40;

const driverRecord = z.object({ name: z.literal('driver'), level: z.number(), pid: z.number(), msg: z.string() });

function recordIn(line: string): z.infer<typeof driverRecord> | undefined {
  try {
    return line.startsWith('{"level":') ? driverRecord.safeParse(JSON.parse(line)).data : undefined;
  } catch {
    return undefined;
  }
}

/** As on this machine: the program's output, and of the driver's own records only the warnings. */
async function showLine(line: string): Promise<void> {
  const record = recordIn(line);
  if (!record) await print(`${line}\n`);
  else if (record.level >= PINO_WARN) note(`Warning: ${harmless(record.msg)}`);
}

async function createJob({ client, namespace, flags }: Cluster, manifest: Manifests['job']): Promise<Job> {
  try {
    return await client.create(jobs, namespace, manifest);
  } catch (error) {
    if (!hasCode(error, 409)) throw error;
    const { name } = manifest.metadata;
    const choices = `Choose another name, or delete it: kubectl delete rjob ${name}${flags}`;
    throw new RingsideError('JOB_ALREADY_EXISTS', `The Job ${name} exists, and a Job runs once. ${choices}`);
  }
}

/** The ConfigMap comes first, so that the Job need not wait for it, and is then made to go when the Job does. */
async function apply(cluster: Cluster, { job: manifest, configMap }: Manifests): Promise<Job> {
  const { client, namespace } = cluster;
  if (!configMap) return createJob(cluster, manifest);

  const files = await client.create(configMaps, namespace, configMap);
  const job = await createJob(cluster, manifest).catch(async (error: unknown) => {
    await client.delete(configMaps, files).catch(() => note(`Warning: The ConfigMap ${files.metadata.name} is left.`));
    throw error;
  });

  const owner = referenceTo(jobDefinition, job);
  await client
    .patch(configMaps, files, { metadata: { ownerReferences: [owner] } })
    .catch(() =>
      note(`Warning: The ConfigMap ${files.metadata.name} will outlast the Job, since it cannot be patched.`),
    );
  return job;
}

export async function submit(cluster: Cluster, manifests: Manifests, { detach = false }): Promise<void> {
  const job = await apply(cluster, manifests);
  const { name } = job.metadata;
  if (detach) return print(`${name}\n`);

  const startedAt = Date.now();
  note(styled('dim', `Job ${name}: created in the namespace ${cluster.namespace}`));
  onStopSignal((signal) => {
    note(`\nJob ${name} goes on.`);
    note(`  To follow it: ringside logs --follow ${name}${cluster.flags}`);
    note(`  To stop it:   kubectl delete rjob ${name}${cluster.flags}`);
    exitBySignal(signal);
  });

  const status = await followJob(cluster, job, { sink: showLine, seen: jobProgress(name) });
  process.stderr.write(adviceText(status.advice ?? []));
  if (status.phase === 'Failed') throw failureOf(name, status);
  note(styled('green', `Job ${name}: Complete after ${durationText(Date.now() - startedAt)}`));
}

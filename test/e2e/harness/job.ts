import type { V1Pod, V1PodList } from '@kubernetes/client-node';

import type { JobStatus } from '../../../operator/api/job-status.ts';
import { Hopeless, type Testbed, waitFor } from '../../testbed/index.ts';
import { Resource } from './resource.ts';
import { resumeFile } from './script.ts';

const PATIENCE = { timeoutMs: 180_000, intervalMs: 500 };

export function jobManifest(namespace: string, name: string, spec: object): object {
  return { apiVersion: 'ringside.dev/v1alpha1', kind: 'Job', metadata: { namespace, name }, spec };
}

/** A Job in the cluster. Disposing of it deletes it. */
export class Job extends Resource<JobStatus> implements AsyncDisposable {
  protected readonly shortName = 'rjob';

  /** Replaces any Job of this name that an earlier run left. */
  static async apply(testbed: Testbed, namespace: string, name: string, spec: object): Promise<Job> {
    const job = new Job(testbed, namespace, name);
    await job.delete();
    await testbed.apply(jobManifest(namespace, name, spec));
    return job;
  }

  /** Gives up at once if the Job ends in any other state. */
  until(what: string, holds: (status: JobStatus) => unknown): Promise<JobStatus> {
    const probe = async () => {
      const { status } = await this.object();
      if (status && holds(status)) return status;
      if (status?.completionTime) throw new Hopeless(`${this.name} ended before ${what}: ${JSON.stringify(status)}`);
      throw new Error(`Its status is ${JSON.stringify(status)}`);
    };
    return waitFor(`${this.name}: ${what}`, probe, PATIENCE);
  }

  completes(): Promise<JobStatus> {
    return this.reaches('Succeeded');
  }

  async log(): Promise<string> {
    const { status } = await this.object();
    return this.kubectl('logs', status?.driverPod ?? '');
  }

  /** What the script passed to `answer`. */
  async answers(): Promise<unknown[]> {
    return [...(await this.log()).matchAll(/^answer: (.*)$/gm)].map(([, json]) => JSON.parse(json!) as unknown);
  }

  /** Waits for the script to reach `pause(name)`, and gives the way to let it go on. */
  async pausedAt(name: string): Promise<{ resume(): Promise<unknown> }> {
    const { driverPod = '' } = await this.until('it runs', ({ phase }) => phase === 'Running');
    const probe = async () => {
      const [log, { status }] = await Promise.all([this.kubectl('logs', driverPod), this.object()]);
      if (status?.completionTime) throw new Hopeless(`${this.name} ended before its pause: ${status.message}\n${log}`);
      return log.includes(`paused: ${name}\n`);
    };
    await waitFor(`${this.name} to pause at ${name}`, probe, PATIENCE);
    return { resume: () => this.kubectl('exec', driverPod, '--', 'touch', resumeFile(name)) };
  }

  /** The executors' pods that are not being deleted. */
  async executors(): Promise<V1Pod[]> {
    const selector = `--selector=ringside.dev/job=${this.name},ringside.dev/role=executor`;
    const { items } = await this.get<V1PodList>('pods', selector);
    return items.filter(({ metadata }) => !metadata?.deletionTimestamp);
  }

  /** The messages of the Job's Events with this reason, oldest first. */
  async events(reason: string): Promise<string[]> {
    return this.eventsWith(`involvedObject.uid=${(await this.object()).metadata.uid},reason=${reason}`);
  }

  /** Returns once its pods are gone too, so that the next test has the cluster to itself. */
  async delete(): Promise<void> {
    await this.kubectl('delete', 'rjob', this.name, '--ignore-not-found', '--cascade=foreground', '--timeout=120s');
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.delete();
  }
}

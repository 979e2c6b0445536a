/** Follows a Job to its end, through all its attempts. */
import { setTimeout as sleep } from 'node:timers/promises';

import { RingsideError } from '../../engine/errors/error.ts';
import type { Job } from '../../operator/api/job.ts';
import { isFinished, type JobStatus } from '../../operator/api/job-status.ts';
import { jobs } from '../../operator/kube/resources.ts';
import { harmless, note, styled } from '../terminal.ts';
import { type Cluster, explained, isPassing } from './cluster.ts';
import { type LineSink, PodLog } from './pod-log.ts';

const POLL_MS = 400;
const LONGEST_OUTAGE_MS = 120_000;
const OPERATOR_SILENCE_MS = 15_000;
/** The log of a pod whose node has gone may never end. */
const LAST_READ_MS = 60_000;

export interface Following {
  /** Takes the lines of the drivers' logs. Without it they are not read. */
  readonly sink?: LineSink;
  readonly tail?: number | undefined;
  /** Told of each status that is read. */
  readonly seen?: (status: JobStatus) => Promise<void> | void;
}

/** One attempt's log, which is opened again whenever it ends or breaks. */
class DriverLog {
  readonly pod: string;
  readonly #log: PodLog;
  readonly #stop = new AbortController();
  #reading: Promise<unknown> | undefined;
  #failure: { error: unknown } | undefined;
  #wasRead = false;

  constructor(cluster: Cluster, pod: string, sink: LineSink, tail?: number) {
    this.pod = pod;
    this.#log = new PodLog(cluster, { pod, container: 'driver', tail }, sink);
  }

  keepReading(): void {
    if (this.#failure) throw this.#failure.error;
    this.#reading ??= this.#log
      .read(true, this.#stop.signal)
      .then(
        (result) => (this.#wasRead ||= result === 'read'),
        (error: unknown) => (this.#failure = isPassing(error) ? undefined : { error }),
      )
      .finally(() => (this.#reading = undefined));
  }

  abandon(): void {
    this.#stop.abort();
  }

  /** Passes on the rest of it. */
  async finish(cluster: Cluster): Promise<void> {
    const timer = setTimeout(() => this.abandon(), LAST_READ_MS);
    await this.#reading;
    clearTimeout(timer);
    try {
      const result = await this.#log.read(false, AbortSignal.timeout(LAST_READ_MS));
      if (result === 'gone' && !this.#wasRead) note(`The pod ${this.pod} is gone, and its log with it.`);
    } catch (error) {
      note(`Warning: The end of the log of ${this.pod} may be missing. ${explained(error, cluster).detail}`);
    }
  }
}

/** The Job as it is now. It outlasts a short outage of the API server. */
async function current(cluster: Cluster, { metadata }: Job): Promise<Job> {
  const since = Date.now();
  for (;;) {
    try {
      const job = await cluster.client.get(jobs, metadata);
      if (job?.metadata.uid === metadata.uid) return job;
      throw new RingsideError('JOB_DELETED', `The Job ${metadata.name} was deleted before it ended.`);
    } catch (error) {
      if (!isPassing(error) || Date.now() - since > LONGEST_OUTAGE_MS) throw error;
    }
    await sleep(2 * POLL_MS);
  }
}

/** A line for a status that is news to whoever waits. */
function newsOf(name: string, status: JobStatus): string | undefined {
  if (isFinished(status)) return undefined;
  const attempt = status.attempt > 1 ? `, attempt ${status.attempt}` : '';
  const isPlain = ['DriverStarting', 'DriverRunning'].includes(status.reason);
  return `Job ${name}: ${status.phase}${attempt}${isPlain ? '' : ` (${status.reason}). ${harmless(status.message)}`}`;
}

/** Says what becomes of the Job on standard error, and gives its last status. */
export async function followJob(cluster: Cluster, first: Job, { sink, tail, seen }: Following): Promise<JobStatus> {
  const { name } = first.metadata;
  const startedAt = Date.now();
  let log: DriverLog | undefined;
  let told: string | undefined;
  /** The first attempt whose log has not been opened. */
  let unread = first.status?.attempt ?? 1;

  try {
    for (let job = first; ; job = await current(cluster, first)) {
      const { status } = job;
      if (log && status?.driverPod !== log.pod) await log.finish(cluster);

      // An attempt can begin and end between two looks.
      for (const { attempt, driverPod } of status?.pastAttempts ?? []) {
        if (sink && driverPod !== undefined && attempt >= unread)
          await new DriverLog(cluster, driverPod, sink).finish(cluster);
      }
      if (status) unread = status.attempt + (status.driverPod === undefined ? 0 : 1);

      const silence = `Job ${name} has no status yet. Is the operator running? \`ringside doctor\` checks that.`;
      const news = status ? newsOf(name, status) : Date.now() - startedAt > OPERATOR_SILENCE_MS ? silence : undefined;
      if (news !== undefined && news !== told) note(styled('dim', (told = news)));

      if (status?.driverPod !== log?.pod) {
        const pod = status?.driverPod;
        log =
          sink && pod !== undefined ? new DriverLog(cluster, pod, sink, job === first ? tail : undefined) : undefined;
      }
      if (status) await seen?.(status);
      if (isFinished(status)) {
        await log?.finish(cluster);
        return status;
      }
      log?.keepReading();
      await sleep(POLL_MS);
    }
  } finally {
    log?.abandon();
  }
}

/** The error with which a command ends that waited for this Job. */
export function failureOf(name: string, { reason, message }: JobStatus): RingsideError {
  return new RingsideError('JOB_FAILED', `Job ${name} failed (${reason}). ${harmless(message)}`);
}

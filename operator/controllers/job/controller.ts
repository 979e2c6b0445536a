import { isDeepStrictEqual } from 'node:util';

import type { Logger } from 'pino';

import { DRIVER_PORT } from '../../../engine/protocol/control.ts';
import type { Job } from '../../api/job.ts';
import { isFinished, type JobReason, type JobStatus } from '../../api/job-status.ts';
import { keyOf } from '../../api/metadata.ts';
import { jobs } from '../../kube/resources.ts';
import { operatorMetrics } from '../../metrics.ts';
import { attemptOf, belongsTo } from '../../pods/names.ts';
import { type Cluster, jobKeyOf } from '../cluster.ts';
import { Controller } from '../controller.ts';
import { act, dropFinalizer, readJobSecret, Refused } from './act.ts';
import { decide } from './decide.ts';
import { DriverLink } from './link.ts';
import type { Action, Decision, Memory, Refusal } from './model.ts';
import { observe, rivalsOf } from './observe.ts';
import type { JobDefaults } from './plan.ts';
import { ringKeyOf } from './ring.ts';
import { type Claim, claimOf, NO_CLAIM } from './share.ts';
import { holdsOutcome } from './teardown.ts';

/** What is held in memory for an attempt that has not finished. */
interface Tracked {
  /** The Job's UID and the attempt's number. */
  readonly id: string;
  memory: Memory;
  link?: DriverLink | undefined;
  refusal?: Refusal | undefined;
}

const CONCURRENCY = 16;

const normalReasons: JobReason[] = [
  'EarlierAttemptEnding',
  'ReservingBudget',
  'DriverStarting',
  'DriverRunning',
  'Suspended',
  'Succeeded',
];

function creates({ kind }: Action): boolean {
  return kind === 'startDriver' || kind === 'addExecutor';
}

function attemptId(job: Job): string {
  return `${job.metadata.uid}/${attemptOf(job)}`;
}

function countOutcome({ metadata: { namespace }, status: old }: Job, status: JobStatus): void {
  const { phase, reason, pastAttempts } = status;
  if (isFinished(status) && !isFinished(old)) operatorMetrics.finished.inc({ namespace, phase, reason });
  if (phase === 'Retrying' && status.attempt > (old?.attempt ?? 1)) {
    operatorMetrics.retries.inc({ namespace, reason: pastAttempts?.at(-1)?.reason });
  }
}

/** Observes, decides and acts for each Job whenever it, its pods, its ring or its driver's report changes. */
export class JobController extends Controller<Job> {
  readonly #defaults: JobDefaults;
  readonly #log: Logger;
  readonly #tracked = new Map<string, Tracked>();
  readonly #claims = new Map<string, Claim>();

  constructor(cluster: Cluster, defaults: JobDefaults, log: Logger) {
    super(cluster, log, { resource: jobs, cache: cluster.jobs, normalReasons, concurrency: CONCURRENCY });
    this.#defaults = defaults;
    this.#log = log;

    cluster.jobs.onChange((job) => {
      this.enqueue(job);
      this.#noteClaim(job);
    });
    cluster.pods.onChange((pod) => this.queue.add(jobKeyOf(pod)));
    cluster.rings.onChange((ring) => {
      const mayNeed = (job: Job) =>
        job.metadata.namespace === ring.metadata.namespace || ringKeyOf(job) === keyOf(ring.metadata);
      const unfinished = cluster.jobs.all().filter((job) => !isFinished(job.status) && mayNeed(job));
      for (const job of unfinished) this.enqueue(job);
    });
  }

  override async stop(): Promise<void> {
    await super.stop();
    for (const key of [...this.#tracked.keys()]) this.#forget(key);
  }

  /** A change in what one Job wants or holds of a budget changes its rivals' shares. */
  #noteClaim(job: Job): void {
    const key = keyOf(job.metadata);
    const claim = claimOf(this.cluster.jobs.get(key));
    if (isDeepStrictEqual(claim, this.#claims.get(key) ?? NO_CLAIM)) return;

    if (isDeepStrictEqual(claim, NO_CLAIM)) this.#claims.delete(key);
    else this.#claims.set(key, claim);
    const sharing = rivalsOf(this.cluster, job).filter(({ status }) => status?.budgetShare !== undefined);
    for (const rival of sharing) this.enqueue(rival);
  }

  protected async reconcile(key: string): Promise<number | undefined> {
    const cached = this.cluster.jobs.get(key);
    const job = cached?.metadata.deletionTimestamp === undefined ? cached : undefined;
    if (!job || this.#tracked.get(key)?.id !== attemptId(job)) this.#forget(key);

    // The garbage collector deletes what a deleted Job owned, and there is no status left to keep an outcome for.
    for (const pod of this.cluster.podsOfJob(key).filter(holdsOutcome)) {
      if (!job || !belongsTo(job, pod)) await dropFinalizer(this.cluster, pod);
    }
    if (!job) return undefined;

    const tracked = this.#tracked.get(key) ?? { id: attemptId(job), memory: {} };
    this.#tracked.set(key, tracked);

    const observed = { ...(await observe(this.cluster, job)), link: tracked.link?.state, refusal: tracked.refusal };
    const decision = decide(observed, this.#defaults, tracked.memory, Date.now());
    await this.writeStatus(job, decision.status);
    countOutcome(job, decision.status);
    tracked.memory = decision.memory;

    // The driver hears of an executor before it exists, so that no task leaves for another node in between.
    this.#connect(job, tracked, decision.link);
    await this.#act(job, tracked, decision.actions);

    if (isFinished(decision.status)) this.#forget(key);
    const { wakeAt = Infinity } = decision;
    return Number.isFinite(wakeAt) ? wakeAt - Date.now() : undefined;
  }

  async #act(job: Job, tracked: Tracked, actions: readonly Action[]): Promise<void> {
    try {
      for (const action of actions) {
        await act(this.cluster, job, tracked.link, action);
        if (creates(action)) tracked.refusal = undefined;
      }
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      tracked.refusal = { message: error.message, at: Date.now() };
      this.enqueue(job);
    }
  }

  #connect(job: Job, tracked: Tracked, wanted: Decision['link']): void {
    if (wanted && wanted.host === tracked.link?.host) {
      tracked.link.place(wanted.placement);
      return;
    }

    const key = keyOf(job.metadata);
    tracked.link?.close();
    tracked.link =
      wanted &&
      new DriverLink({
        address: { host: wanted.host, port: DRIVER_PORT },
        readSecret: () => readJobSecret(this.cluster, job),
        placement: wanted.placement,
        onChange: () => this.queue.add(key),
        log: this.#log.child({ key }),
      });
  }

  #forget(key: string): void {
    this.#tracked.get(key)?.link?.close();
    this.#tracked.delete(key);
  }
}

import type { Logger } from 'pino';

import { keyOf } from '../../api/metadata.ts';
import type { ScheduledJob, ScheduleReason } from '../../api/scheduled-job.ts';
import { hasCode } from '../../kube/connection.ts';
import { jobs, scheduledJobs } from '../../kube/resources.ts';
import type { Cluster } from '../cluster.ts';
import { Controller } from '../controller.ts';
import type { Refusal } from '../job/model.ts';
import type { JobDefaults } from '../job/plan.ts';
import { decide } from './decide.ts';
import { type NewJob, scheduleLabels } from './made-jobs.ts';

const CONCURRENCY = 4;

const normalReasons: ScheduleReason[] = ['Scheduled', 'WaitingForLastJob', 'Suspended'];

/** Makes each ScheduledJob's Jobs when they are due, and deletes those beyond its history. */
export class ScheduleController extends Controller<ScheduledJob> {
  readonly #defaults: JobDefaults;
  readonly #refusals = new Map<string, Refusal>();

  constructor(cluster: Cluster, defaults: JobDefaults, log: Logger) {
    super(cluster, log, { resource: scheduledJobs, cache: cluster.schedules, normalReasons, concurrency: CONCURRENCY });
    this.#defaults = defaults;

    cluster.schedules.onChange((schedule) => this.enqueue(schedule));
    cluster.jobs.onChange(({ metadata }) => {
      const uid = metadata.labels[scheduleLabels.uid];
      const owner = uid && cluster.schedulesIn(metadata.namespace).find((each) => each.metadata.uid === uid);
      if (owner) this.enqueue(owner);
    });
  }

  protected async reconcile(key: string): Promise<number | undefined> {
    const { cluster } = this;
    const schedule = cluster.schedules.get(key);
    if (!schedule || schedule.metadata.deletionTimestamp !== undefined) {
      this.#refusals.delete(key);
      return undefined;
    }

    const { namespace, uid } = schedule.metadata;
    const made = cluster.jobsMadeBy(uid).filter(({ metadata }) => metadata.namespace === namespace);
    const observed = { schedule, jobs: made, refusal: this.#refusals.get(key) };
    const { status, remove, create, wakeAt } = decide(observed, this.#defaults, Date.now());
    await this.writeStatus(schedule, status);

    // In the foreground, a Job lasts as long as its pods, so the one that replaces it never runs beside them.
    for (const job of remove)
      cluster.jobs.record(await cluster.client.delete(jobs, job, { propagationPolicy: 'Foreground' }));
    if (create) await this.#create(schedule, create);
    return Number.isFinite(wakeAt) ? wakeAt - Date.now() : undefined;
  }

  async #create(schedule: ScheduledJob, job: NewJob): Promise<void> {
    const { client, recorder, jobs: cache } = this.cluster;
    const key = keyOf(schedule.metadata);
    try {
      cache.record(await client.create(jobs, schedule.metadata.namespace, job));
    } catch (error) {
      if (!hasCode(error, 400, 403, 409, 413, 422)) throw error;
      this.#refusals.set(key, { message: error.message, at: Date.now() });
      this.queue.add(key);
      return;
    }
    this.#refusals.delete(key);
    await recorder.record(scheduledJobs, schedule, {
      type: 'Normal',
      reason: 'JobCreated',
      message: `Made Job ${job.metadata.name}.`,
    });
  }
}

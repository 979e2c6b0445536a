/** What the operator tells Prometheus. Labels come from closed sets and from namespaces, never from the names of Jobs. */
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

import type { Job } from './api/job.ts';

const registry = new Registry();

const registers = [registry];

export const operatorMetrics = {
  leader: new Gauge({ name: 'ringside_operator_leader', help: 'Whether this copy does the work.', registers }),
  requests: new Counter({
    name: 'ringside_operator_api_requests_total',
    help: 'Requests that the API server answered.',
    labelNames: ['method', 'code'],
    registers,
  }),
  reconcileSeconds: new Histogram({
    name: 'ringside_operator_reconcile_seconds',
    help: 'How long it took to bring an object up to date.',
    labelNames: ['controller', 'outcome'],
    buckets: [0.001, 0.01, 0.1, 1, 10],
    registers,
  }),
  queued: new Gauge({
    name: 'ringside_operator_queued',
    help: 'Objects that wait to be looked at.',
    labelNames: ['controller'],
    registers,
  }),
  jobs: new Gauge({ name: 'ringside_jobs', help: 'Jobs that exist.', labelNames: ['namespace', 'phase'], registers }),
  executors: new Gauge({
    name: 'ringside_executors',
    help: 'Executors of all Jobs.',
    labelNames: ['namespace', 'state'],
    registers,
  }),
  finished: new Counter({
    name: 'ringside_jobs_finished_total',
    help: 'Jobs that have completed or failed.',
    labelNames: ['namespace', 'phase', 'reason'],
    registers,
  }),
  retries: new Counter({
    name: 'ringside_job_retries_total',
    help: 'Attempts that failed and were followed by another.',
    labelNames: ['namespace', 'reason'],
    registers,
  }),
};

export function measureProcess(): void {
  collectDefaultMetrics({ register: registry });
}

/** In Prometheus' text format. */
export function scrape(allJobs: readonly Job[]): Promise<string> {
  const { jobs, executors } = operatorMetrics;
  jobs.reset();
  executors.reset();

  for (const { metadata, status } of allJobs) {
    const { namespace } = metadata;
    jobs.inc({ namespace, phase: status?.phase ?? 'New' });
    for (const state of ['running', 'pending'] as const) {
      executors.inc({ namespace, state }, status?.executors?.[state] ?? 0);
    }
  }
  return registry.metrics();
}

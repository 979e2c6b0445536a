/** The operator's process: wiring only. */
import { once } from 'node:events';
import { hostname } from 'node:os';

import { KubeConfig } from '@kubernetes/client-node';
import { destination, type Logger, pino } from 'pino';

import type { Identity } from './api/metadata.ts';
import { cachesOf, type Cluster, clusterOf } from './controllers/cluster.ts';
import { JobController } from './controllers/job/controller.ts';
import type { JobDefaults } from './controllers/job/plan.ts';
import { RingController } from './controllers/ring/controller.ts';
import { ScheduleController } from './controllers/schedule/controller.ts';
import { serveHealth } from './health.ts';
import { Client } from './kube/client.ts';
import { Connection } from './kube/connection.ts';
import { Election } from './kube/lease.ts';
import { measureProcess, operatorMetrics, scrape } from './metrics.ts';

export interface OperatorOptions extends JobDefaults {
  readonly logLevel: string;
  /** No probes or metrics are served without it. */
  readonly healthPort?: number | undefined;
  /** Absent, the whole cluster. */
  readonly namespaces?: readonly string[] | undefined;
  /** Without it, this must be the only copy that serves those namespaces. */
  readonly lease?: Identity | undefined;
  readonly identity?: string | undefined;
  /** Stops the operator. Running Jobs go on, and the next operator picks them up. */
  readonly signal: AbortSignal;
}

interface Shift {
  readonly cluster: Cluster;
  readonly defaults: JobDefaults;
  readonly log: Logger;
  readonly onStarted: () => void;
}

/** The caches are filled only now, so that they hold all that the last leader did. */
async function work({ cluster, defaults, log, onStarted }: Shift, stop: AbortSignal): Promise<void> {
  const stopped = stop.aborted ? Promise.resolve() : once(stop, 'abort');
  const controllers = [
    new JobController(cluster, defaults, log.child({ controller: 'job' })),
    new ScheduleController(cluster, defaults, log.child({ controller: 'schedule' })),
    new RingController(cluster, defaults, log.child({ controller: 'ring' })),
  ];
  const caches = cachesOf(cluster);
  const watching = caches.map((cache) => cache.run(stop));

  // Before every cache is whole, a pod that is merely not listed yet would be created again.
  await Promise.race([Promise.all(caches.map((cache) => cache.synced)), stopped]);
  if (!stop.aborted) {
    for (const controller of controllers) controller.start();
    onStarted();
    log.info(defaults, 'started');
  }

  await stopped;
  await Promise.all([...controllers.map((controller) => controller.stop()), ...watching]);
}

/**
 * Runs against the cluster of `KUBECONFIG`, or the one that it is in, and resolves once it has stopped. A copy that loses the
 * Lease stops writing at once, and waits for it again.
 */
export async function runOperator(options: OperatorOptions): Promise<void> {
  const { logLevel, healthPort, namespaces, lease, identity, signal, ...defaults } = options;
  const log = pino({ name: 'operator', level: logLevel, timestamp: pino.stdTimeFunctions.isoTime }, destination(2));
  const config = new KubeConfig();
  config.loadFromDefault();
  measureProcess();

  let current: { cluster: Cluster; started: boolean } | undefined;
  const probes = {
    // A copy that waits for the Lease is ready, or an upgrade could never replace the leader.
    isReady: () => current?.started ?? true,
    metrics: () => scrape(current?.cluster.jobs.all() ?? []),
  };
  const health = healthPort === undefined ? undefined : await serveHealth(healthPort, probes);

  async function takeShift(lost = new AbortController().signal): Promise<void> {
    const connection = new Connection(config, (method, code) => operatorMetrics.requests.inc({ method, code }));
    lost.addEventListener('abort', () => {
      log.warn('lost the lease');
      connection.close();
    });

    const shift = { cluster: clusterOf(new Client(connection), log, namespaces), started: false };
    current = shift;
    operatorMetrics.leader.set(1);
    await work({ ...shift, defaults, log, onStarted: () => (shift.started = true) }, AbortSignal.any([signal, lost]));
    operatorMetrics.leader.set(0);
    current = undefined;
    connection.close();
  }

  if (lease) {
    const connection = new Connection(config);
    const client = new Client(connection);
    const election = new Election({ client, lease, identity: identity ?? `${hostname()}-${process.pid}`, log });
    while (!signal.aborted) {
      log.info({ lease }, 'waiting for the lease');
      await election.lead(takeShift, signal);
    }
    connection.close();
  } else await takeShift();

  health?.close();
  log.info('stopped');
}

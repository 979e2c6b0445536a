/** The operator's process: wiring only. */
import { once } from 'node:events';

import { KubeConfig } from '@kubernetes/client-node';
import { destination, pino } from 'pino';

import { clusterOf } from './controllers/cluster.ts';
import { JobController } from './controllers/job/controller.ts';
import type { JobDefaults } from './controllers/job/plan.ts';
import { RingController } from './controllers/ring/controller.ts';
import { serveHealth } from './health.ts';
import { Client } from './kube/client.ts';
import { Connection } from './kube/connection.ts';

export interface OperatorOptions extends JobDefaults {
  readonly logLevel: string;
  /** No probes are served without it. */
  readonly healthPort?: number | undefined;
  /** Stops the operator. Running Jobs go on, and the next operator picks them up. */
  readonly signal: AbortSignal;
}

/** Runs against the cluster of `KUBECONFIG`, or the one that it is in, and resolves once it has stopped. */
export async function runOperator({ logLevel, healthPort, signal, ...defaults }: OperatorOptions): Promise<void> {
  const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  const log = pino({ name: 'operator', level: logLevel, timestamp: pino.stdTimeFunctions.isoTime }, destination(2));

  const config = new KubeConfig();
  config.loadFromDefault();
  const connection = new Connection(config);
  const cluster = clusterOf(new Client(connection), log);
  const controllers = [
    new JobController(cluster, defaults, log.child({ controller: 'job' })),
    new RingController(cluster, defaults.clusterDomain, log.child({ controller: 'ring' })),
  ];

  let ready = false;
  const health = healthPort === undefined ? undefined : await serveHealth(healthPort, () => ready);
  const caches = [cluster.jobs, cluster.rings, cluster.pods];
  const watching = caches.map((cache) => cache.run(signal));

  // Before every cache is whole, a pod that is merely not listed yet would be created again.
  await Promise.race([Promise.all(caches.map((cache) => cache.synced)), stopped]);
  ready = !signal.aborted;
  if (ready) {
    for (const controller of controllers) controller.start();
    log.info(defaults, 'started');
  }

  await stopped;
  await Promise.all([...controllers.map((controller) => controller.stop()), ...watching]);
  health?.close();
  connection.close();
  log.info('stopped');
}

import type { Logger } from 'pino';

import { keyOf, type Stored } from '../api/metadata.ts';
import { WorkQueue } from '../kube/queue.ts';
import { type Status, type StatusWriter, statusWriter, type StatusWriterOptions } from '../kube/status.ts';
import type { Cluster } from './cluster.ts';

interface Kind<Value extends Stored> extends Omit<StatusWriterOptions<Value>, 'client' | 'recorder'> {
  /** How many objects are reconciled at once. */
  readonly concurrency: number;
}

/** What the controller of every kind has: a queue of its objects, and a writer of their statuses. */
export abstract class Controller<Value extends Stored & { status?: Status }> {
  protected readonly cluster: Cluster;
  protected readonly queue: WorkQueue;
  protected readonly writeStatus: StatusWriter<Value>;

  constructor(cluster: Cluster, log: Logger, { concurrency, ...kind }: Kind<Value>) {
    this.cluster = cluster;
    this.queue = new WorkQueue((key) => this.reconcile(key), concurrency, log);
    this.writeStatus = statusWriter({ client: cluster.client, recorder: cluster.recorder, ...kind });
  }

  start(): void {
    this.queue.start();
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  protected enqueue({ metadata }: Stored): void {
    this.queue.add(keyOf(metadata));
  }

  /** Brings one object up to date, and says in how many milliseconds to look again if nothing else happens. */
  protected abstract reconcile(key: string): Promise<number | undefined>;
}

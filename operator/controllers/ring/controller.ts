import type { Logger } from 'pino';

import { keyOf } from '../../api/metadata.ts';
import type { Ring } from '../../api/ring.ts';
import { WorkQueue } from '../../kube/queue.ts';
import { rings } from '../../kube/resources.ts';
import { type StatusWriter, statusWriter } from '../../kube/status.ts';
import type { RingDefaults } from '../../pods/cassandra/probe.ts';
import type { Cluster } from '../cluster.ts';
import { lookAgainAt } from '../polling.ts';
import { decide } from './decide.ts';
import type { Observation } from './model.ts';
import { observe } from './observe.ts';

const CONCURRENCY = 4;

/** A ring's Service, pods and Secret are not the operator's to label, so they are polled and not watched. */
const READY_POLL_MS = 10_000;

/** Keeps each CassandraRing's status true to the ring. */
export class RingController {
  readonly #cluster: Cluster;
  readonly #defaults: RingDefaults;
  readonly #queue: WorkQueue;
  readonly #writeStatus: StatusWriter<Ring>;
  readonly #observed = new Map<string, Observation>();

  constructor(cluster: Cluster, defaults: RingDefaults, log: Logger) {
    this.#defaults = defaults;
    this.#cluster = cluster;
    this.#queue = new WorkQueue((key) => this.#reconcile(key), CONCURRENCY, log);
    this.#writeStatus = statusWriter({
      ...cluster,
      resource: rings,
      cache: cluster.rings,
      normalReasons: ['Adopted', 'External', 'Probing'],
    });

    // A ring's own status is no reason to read it again: an error whose words vary would be retried without a pause.
    const seen = new Map<string, string>();
    cluster.rings.onChange(({ metadata }) => {
      const key = keyOf(metadata);
      const spec = `${metadata.uid}/${metadata.generation}`;
      const gone = !cluster.rings.get(key);
      if (gone || seen.get(key) !== spec) this.#queue.add(key);
      if (gone) seen.delete(key);
      else seen.set(key, spec);
    });
  }

  start(): void {
    this.#queue.start();
  }

  stop(): Promise<void> {
    return this.#queue.stop();
  }

  async #reconcile(key: string): Promise<number | undefined> {
    const ring = this.#cluster.rings.get(key);
    if (!ring) {
      this.#observed.delete(key);
      return undefined;
    }

    const observed = await observe(this.#cluster.client, ring, this.#observed.get(key), this.#defaults);
    this.#observed.set(key, observed);

    const now = Date.now();
    const status = decide(ring, observed, now);
    await this.#writeStatus(ring, status);
    if (status.phase === 'Ready') return READY_POLL_MS;
    return (
      lookAgainAt(Date.parse(status.conditions[0]?.lastTransitionTime ?? ring.metadata.creationTimestamp), now) - now
    );
  }
}

import type { Logger } from 'pino';

import { keyOf } from '../../api/metadata.ts';
import type { Ring } from '../../api/ring.ts';
import type { RingReason, RingStatus } from '../../api/ring-status.ts';
import { rings } from '../../kube/resources.ts';
import type { RingDefaults } from '../../pods/cassandra/probe.ts';
import { asAdopted } from '../../pods/ring-access.ts';
import type { Cluster } from '../cluster.ts';
import { Controller } from '../controller.ts';
import { lookAgainAt } from '../polling.ts';
import { decide, decideManaged, isFormed } from './decide.ts';
import { keepFinalizer } from './managed/deletion.ts';
import { manage } from './managed/manage.ts';
import type { Observation } from './model.ts';
import { observe } from './observe.ts';

const CONCURRENCY = 4;

/** A ring's Service, pods and Secret are not the operator's to label, so they are polled and not watched. */
const READY_POLL_MS = 10_000;

const NEXT_STEP_MS = 250;

const normalReasons: RingReason[] = [
  'Adopted',
  'External',
  'Probing',
  'Creating',
  'Settled',
  'Growing',
  'Rolling',
  'Shrinking',
];

/** Keeps each CassandraRing's status true to the ring, and a managed ring true to its spec. */
export class RingController extends Controller<Ring> {
  readonly #defaults: RingDefaults;
  readonly #observed = new Map<string, Observation>();

  constructor(cluster: Cluster, defaults: RingDefaults, log: Logger) {
    super(cluster, log, { resource: rings, cache: cluster.rings, normalReasons, concurrency: CONCURRENCY });
    this.#defaults = defaults;

    // A ring's own status is no reason to read it again: an error whose words vary would be retried without a pause.
    const seen = new Map<string, string>();
    cluster.rings.onChange(({ metadata }) => {
      const key = keyOf(metadata);
      const spec = `${metadata.uid}/${metadata.generation}/${metadata.deletionTimestamp}`;
      const gone = !cluster.rings.get(key);
      if (gone || seen.get(key) !== spec) this.queue.add(key);
      if (gone) seen.delete(key);
      else seen.set(key, spec);
    });
  }

  protected async reconcile(key: string): Promise<number | undefined> {
    const { client, rings: cache } = this.cluster;
    const cached = cache.get(key);
    const ring = cached && (await keepFinalizer(client, cached));
    if (!ring || ring.metadata.deletionTimestamp !== undefined) {
      this.#observed.delete(key);
      return undefined;
    }
    cache.record(ring);

    const { managed } = ring.spec;
    if (!managed) return this.#record(ring, decide(ring, await this.#observe(ring), Date.now()));

    const step = await manage(client, ring, managed);
    const observed = isFormed(ring, step) ? await this.#observe(asAdopted(ring)) : undefined;
    const afterMs = await this.#record(ring, decideManaged(asAdopted(ring), step, observed, Date.now()));
    return step.action ? NEXT_STEP_MS : afterMs;
  }

  async #observe(ring: Ring): Promise<Observation> {
    const key = keyOf(ring.metadata);
    const observed = await observe(this.cluster.client, ring, this.#observed.get(key), this.#defaults);
    this.#observed.set(key, observed);
    return observed;
  }

  /** Gives the time until the next look. */
  async #record(ring: Ring, status: RingStatus): Promise<number> {
    await this.writeStatus(ring, status);
    const unmet = status.conditions.findLast((condition) => condition.status !== 'True');
    const now = Date.now();
    return unmet ? lookAgainAt(Date.parse(unmet.lastTransitionTime), now) - now : READY_POLL_MS;
  }
}

/** Leader election over a Lease. No two clocks are compared: a Lease has expired when it has been seen unchanged for its duration. */
import { setTimeout as sleep } from 'node:timers/promises';

import type { Logger } from 'pino';
import type { z } from 'zod';

import { messageOf } from '../../engine/protocol/wording.ts';
import type { Identity } from '../api/metadata.ts';
import type { Client } from './client.ts';
import { hasCode } from './connection.ts';
import { leases } from './resources.ts';

type Lease = z.infer<typeof leases.schema>;

export interface ElectionOptions {
  readonly client: Pick<Client, 'get' | 'create' | 'replace'>;
  readonly lease: Identity;
  /** Whoever finds this name in the Lease takes it at once, so no other running process may have it. */
  readonly identity: string;
  readonly log: Logger;
  readonly durationSeconds?: number;
}

const DURATION_SECONDS = 15;

/** Parts of the duration. What is left after a leader has given up covers its requests under way. */
const TRY_EVERY = 2 / 15;
const GIVE_UP_AFTER = 2 / 3;

/** The API server takes only six fractional digits. */
function microTime(): string {
  return new Date().toISOString().replace('Z', '000Z');
}

export class Election {
  readonly #options: ElectionOptions;
  readonly #durationMs: number;
  #seen: { lease: Lease; at: number } | undefined;

  constructor(options: ElectionOptions) {
    this.#options = options;
    this.#durationMs = 1000 * (options.durationSeconds ?? DURATION_SECONDS);
  }

  /**
   * Waits for the Lease, runs `work` while renewing it, and hands it back. `lost` fires before anyone else can take the Lease,
   * and from then on `work` must write nothing. If `stop` fires while it still waits, `work` is not run.
   */
  async lead(work: (lost: AbortSignal) => Promise<void>, stop: AbortSignal): Promise<void> {
    let heldAt: number | undefined;
    while (!stop.aborted && (heldAt = await this.#tryToHold()) === undefined) await this.#pause(stop);
    if (heldAt === undefined) return;

    const [lost, done] = [new AbortController(), new AbortController()];
    const renewing = this.#renew(heldAt, lost, AbortSignal.any([done.signal, lost.signal]));
    try {
      await work(lost.signal);
    } finally {
      done.abort();
      await renewing;
      if (!lost.signal.aborted) await this.#handBack();
    }
  }

  async #renew(heldAt: number, lost: AbortController, until: AbortSignal): Promise<void> {
    const giveUp = (from: number) =>
      setTimeout(() => lost.abort(), from + this.#durationMs * GIVE_UP_AFTER - performance.now());

    let deadline = giveUp(heldAt);
    while (await this.#pause(until)) {
      const renewedAt = await this.#tryToHold();
      if (renewedAt !== undefined) {
        clearTimeout(deadline);
        deadline = giveUp(renewedAt);
      } else if (this.#seen?.lease.spec.holderIdentity !== this.#options.identity) lost.abort();
    }
    clearTimeout(deadline);
  }

  /** Gives a time from which the Lease is certainly this process's. */
  async #tryToHold(): Promise<number | undefined> {
    const { client, lease, identity, log } = this.#options;
    try {
      const found = await client.get(leases, lease);
      if (found && !this.#mayTake(found)) return undefined;

      const kept = found?.spec.holderIdentity === identity;
      const spec = {
        holderIdentity: identity,
        leaseDurationSeconds: this.#durationMs / 1000,
        renewTime: microTime(),
        acquireTime: kept ? found.spec.acquireTime : microTime(),
        leaseTransitions: found ? found.spec.leaseTransitions + (kept ? 0 : 1) : 0,
      };
      const at = performance.now();
      const written = found
        ? await client.replace(leases, found, { spec })
        : await client.create(leases, lease.namespace, { metadata: { name: lease.name }, spec });
      this.#seen = { lease: written, at };
      return at;
    } catch (error) {
      if (!hasCode(error, 409)) log.warn({ error: messageOf(error) }, 'could not write the lease');
      return undefined;
    }
  }

  #mayTake(found: Lease): boolean {
    const now = performance.now();
    if (found.metadata.resourceVersion !== this.#seen?.lease.metadata.resourceVersion) {
      this.#seen = { lease: found, at: now };
    }
    const { holderIdentity, leaseDurationSeconds } = found.spec;
    if (!holderIdentity || holderIdentity === this.#options.identity) return true;
    return now - this.#seen.at >= 1000 * leaseDurationSeconds;
  }

  async #handBack(): Promise<void> {
    const { client, log } = this.#options;
    if (!this.#seen) return;
    const { lease } = this.#seen;
    await client
      .replace(leases, lease, { spec: { ...lease.spec, holderIdentity: undefined } })
      .catch((error: unknown) => log.warn({ error: messageOf(error) }, 'could not hand back the lease'));
  }

  /** False if the signal cut it short. */
  #pause(signal: AbortSignal): Promise<boolean> {
    return sleep(this.#durationMs * TRY_EVERY, true, { signal }).catch(() => false);
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';

import type { Logger } from 'pino';

import {
  CONTROL_KEEP_ALIVE_MS,
  type DriverControl,
  driverReport,
  type OperatorControl,
  type Placement,
} from '../../../engine/protocol/control.ts';
import type { Peer } from '../../../engine/protocol/peer.ts';
import { type Address, dial } from '../../../engine/protocol/transport.ts';
import { messageOf } from '../../../engine/protocol/wording.ts';
import { pauseMs } from '../../kube/backoff.ts';
import type { LinkState } from './model.ts';

export interface LinkOptions {
  readonly address: Address;
  readonly readSecret: () => Promise<string>;
  readonly placement: Placement;
  readonly onChange: () => void;
  readonly log: Logger;
}

const REDIAL = { firstMs: 50, longestMs: 1000 };
const SILENCE_TIMEOUT_MS = 30_000;
const CALL_TIMEOUT_MS = 5000;
/** Several times that of the most executors. A driver runs its user's code, and all Jobs share the operator's memory. */
const LARGEST_REPORT_BYTES = 4 * 2 ** 20;

/** The connection to one driver, dialled again whenever it drops, and the last thing that the driver said. */
export class DriverLink {
  readonly #options: LinkOptions;
  readonly #stop = new AbortController();
  #state: LinkState = { state: 'connecting', since: Date.now() };
  #placement: Placement;
  #peer: Peer<DriverControl> | undefined;
  #secret: string | undefined;

  constructor(options: LinkOptions) {
    this.#options = options;
    this.#placement = options.placement;
    void this.#maintain();
  }

  get state(): LinkState {
    return this.#state;
  }

  get host(): string {
    return this.#options.address.host;
  }

  place(placement: Placement): void {
    if (isDeepStrictEqual(placement, this.#placement)) return;
    this.#placement = placement;
    this.#peer?.notify('place', placement);
  }

  /** Whether the driver agrees to let the executor go. Silence is a no. */
  async release(executorId: number): Promise<boolean> {
    const peer = this.#peer;
    if (!peer) return false;

    const timer = setTimeout(() => peer.destroy('The driver did not answer a release.'), CALL_TIMEOUT_MS);
    try {
      const agreed: unknown = await peer.call('release', { executorId: String(executorId) });
      return agreed === true;
    } catch {
      return false;
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    this.#stop.abort();
    this.#peer?.close();
  }

  async #maintain(): Promise<void> {
    const { signal } = this.#stop;
    for (let failures = 1; !signal.aborted; failures++) {
      const problem = messageOf(await this.#converse().catch((error: unknown) => error));
      this.#peer = undefined;
      this.#options.log.debug({ problem }, 'no connection to the driver');

      const old = this.#state;
      this.#state = { state: 'connecting', since: old.state === 'connecting' ? old.since : Date.now(), problem };
      if (old.state === 'connected') {
        failures = 1;
        this.#options.onChange();
      }
      await sleep(pauseMs(REDIAL, failures), undefined, { signal }).catch(() => undefined);
    }
  }

  /** Resolves, with the reason, when the connection ends. */
  async #converse(): Promise<Error> {
    this.#secret ??= await this.#options.readSecret();
    const peer = await dial<DriverControl>(this.#options.address, this.#secret, LARGEST_REPORT_BYTES);
    if (this.#stop.signal.aborted) peer.close();

    peer.serve<OperatorControl>({
      report: (given) => {
        this.#state = { state: 'connected', report: driverReport.parse(given), reportedAt: Date.now() };
        this.#options.onChange();
      },
    });
    peer.keepAlive(CONTROL_KEEP_ALIVE_MS, SILENCE_TIMEOUT_MS);
    peer.notify('watch', this.#placement);
    this.#peer = peer;
    return peer.closed;
  }
}

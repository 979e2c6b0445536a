import { present } from '../errors/error.ts';
import type { Calls } from '../protocol/calls.ts';
import type { Peer } from '../protocol/peer.ts';
import type { CacheService, Holder } from '../protocol/storage.ts';
import type { BlockService, Timeouts } from '../protocol/tasks.ts';
import { dial } from '../protocol/transport.ts';

export type PeerService = BlockService & CacheService;

/** One connection to each other executor that this one fetches from, made when it is first needed. */
export class BlockPeers {
  readonly #secret: string;
  readonly #timeouts: Timeouts;
  readonly #peers = new Map<string, Promise<Peer<PeerService>>>();

  constructor(secret: string, timeouts: Timeouts) {
    this.#secret = secret;
    this.#timeouts = timeouts;
  }

  readonly serviceOf = async (holder: Holder): Promise<Calls<PeerService>> => {
    const connecting = this.#peers.get(holder.executor) ?? this.#connect(holder);
    this.#peers.set(holder.executor, connecting);
    return (await connecting).calls;
  };

  async #connect({ executor, address }: Holder): Promise<Peer<PeerService>> {
    try {
      const peer = await dial<PeerService>(present(address, `address of executor ${executor}`), this.#secret);
      peer.keepAlive(this.#timeouts.heartbeatMs, this.#timeouts.silenceMs);
      void peer.closed.then(() => this.#peers.delete(executor));
      return peer;
    } catch (error) {
      this.#peers.delete(executor);
      throw error;
    }
  }
}

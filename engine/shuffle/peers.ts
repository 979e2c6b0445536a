import { present } from '../errors/error.ts';
import type { Peer } from '../protocol/peer.ts';
import type { BlockService, LocatedBlocks, Timeouts } from '../protocol/tasks.ts';
import { dial } from '../protocol/transport.ts';

/** One connection to each other executor that this one fetches from, made when it is first needed. */
export class BlockPeers {
  readonly #secret: string;
  readonly #timeouts: Promise<Timeouts>;
  readonly #peers = new Map<string, Promise<Peer<BlockService>>>();

  constructor(secret: string, timeouts: Promise<Timeouts>) {
    this.#secret = secret;
    this.#timeouts = timeouts;
  }

  readonly serviceFor = async (source: LocatedBlocks): Promise<BlockService> => {
    const connecting = this.#peers.get(source.executor) ?? this.#connect(source);
    this.#peers.set(source.executor, connecting);
    const peer = await connecting;
    return { fetch: (range) => peer.call('fetch', range) };
  };

  async #connect({ executor, address }: LocatedBlocks): Promise<Peer<BlockService>> {
    try {
      const { heartbeatMs, silenceMs } = await this.#timeouts;
      const peer = await dial<BlockService>(present(address, `address of executor ${executor}`), this.#secret);
      peer.keepAlive(heartbeatMs, silenceMs);
      void peer.closed.then(() => this.#peers.delete(executor));
      return peer;
    } catch (error) {
      this.#peers.delete(executor);
      throw error;
    }
  }
}

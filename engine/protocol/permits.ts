/** How executors share a ring's budget: they ask their driver for permits to send requests to a Cassandra node. */

/** What may be asked of each Cassandra node. An absent field sets no limit. */
export interface Budget {
  /** Below 1, the share of the time for which one request may be in flight. */
  readonly requestsInFlight?: number | undefined;
  readonly bytesPerSecond?: number | undefined;
  /** How long the node may take to answer a probe before it is given less to do. */
  readonly latencyTargetMs?: number | undefined;
}

/** For one request at a time, to one node. */
export interface Permit {
  readonly id: number;
  /** Its holder may use it for further requests until they have moved this many bytes, or `PERMIT_TERM_MS` is over. */
  readonly bytes: number;
  /** Whether its holder should also time a probe of the node. */
  readonly probe: boolean;
}

export const PERMIT_TERM_MS = 20;

/** What an executor has seen of a node's health. */
export type Sign =
  | { readonly kind: 'latency'; readonly ms: number }
  /** `inFlight` is how many requests that executor had with the node. */
  | { readonly kind: 'overload'; readonly inFlight: number };

export interface PermitService {
  /** Resolves when the node may be sent a request; with no permit if nothing limits it. `budget` is that of the settings. */
  acquire(given: { hostId: string; budget: Budget }): Promise<Permit | null>;
  giveBack(given: { id: number; bytes: number }): void;
  observe(given: { hostId: string; sign: Sign }): void;
  /** Leave to do something that must not be done twice. Only the first to ask with this name gets it. */
  claim(given: { name: string }): Promise<boolean>;
}

/** What passed between one task and one Cassandra node. */
export interface Traffic {
  readonly hostId: string;
  readonly address: string;
  localBytes: number;
  remoteBytes: number;
  writtenBytes: number;
  throttledMs: number;
}

/** A task's traffic, by node. */
export class TrafficBook {
  readonly #byHostId = new Map<string, Traffic>();

  with(hostId: string, address: string): Traffic {
    const known = this.#byHostId.get(hostId);
    if (known) return known;
    const traffic = { hostId, address, localBytes: 0, remoteBytes: 0, writtenBytes: 0, throttledMs: 0 };
    this.#byHostId.set(hostId, traffic);
    return traffic;
  }

  all(): Traffic[] {
    return [...this.#byHostId.values()].map((each) => ({ ...each, throttledMs: Math.round(each.throttledMs) }));
  }
}

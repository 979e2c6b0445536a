import { type Budget, type Permit, PERMIT_TERM_MS, type PermitService } from '../protocol/permits.ts';

/** For how long the driver's word that nothing limits a node is good. */
const OPEN_FOR_MS = 500;
/** More would let one executor fill the driver's queue ahead of the others. */
const MOST_ASKS = 4;

/** The right to send one request. `end` must be called once, when its answer has come or never will. */
export interface Turn {
  /** Whether it had to wait for a permit. */
  readonly isLimited: boolean;
  end(outcome: { bytes: number; overloaded?: boolean }): void;
}

export interface ThrottledNode {
  readonly hostId: string;
  readonly budget: Budget;
  /** Sends the node a request that costs it next to nothing. */
  probe(): Promise<unknown>;
}

interface Waiter {
  readonly signal: AbortSignal;
  resolve(turn: Turn): void;
  reject(reason: unknown): void;
}

interface Held {
  readonly permit: Permit;
  readonly until: number;
  bytes: number;
}

/** An executor's side of the budget, for one node. A permit serves a run of short requests, to spare the driver. */
export class NodeThrottle {
  readonly #node: ThrottledNode;
  readonly #driver: PermitService;
  readonly #waiters: Waiter[] = [];
  #asks = 0;
  #inFlight = 0;
  #isOpen = false;
  #confirmedAt = -Infinity;

  constructor(node: ThrottledNode, driver: PermitService) {
    this.#node = node;
    this.#driver = driver;
  }

  /** A turn at once, or else the promise of one. An abort is noticed when the turn would have come. */
  take(signal: AbortSignal): Turn | Promise<Turn> {
    if (this.#isOpen && performance.now() < this.#confirmedAt + OPEN_FOR_MS) return this.#turn(undefined);
    return new Promise((resolve, reject) => {
      this.#waiters.push({ signal, resolve, reject });
      this.#ask();
    });
  }

  #ask(): void {
    const { hostId, budget } = this.#node;
    while (this.#asks < Math.min(this.#waiters.length, MOST_ASKS)) {
      this.#asks++;
      this.#driver
        .acquire({ hostId, budget })
        .finally(() => this.#asks--)
        .then(
          (permit) => this.#receive(permit),
          (error: unknown) => this.#waiters.splice(0).forEach((waiter) => waiter.reject(error)),
        );
    }
  }

  #receive(permit: Permit | null): void {
    const now = performance.now();
    this.#isOpen = permit === null;
    this.#confirmedAt = now;
    if (!permit) {
      for (let waiter = this.#next(); waiter; waiter = this.#next()) waiter.resolve(this.#turn(undefined));
      return;
    }

    if (permit.probe) void this.#probe();
    this.#passOn({ permit, until: now + PERMIT_TERM_MS, bytes: 0 });
    this.#ask();
  }

  #passOn(held: Held): void {
    const isSpent = held.bytes > 0 && (held.bytes >= held.permit.bytes || performance.now() >= held.until);
    const waiter = isSpent ? undefined : this.#next();
    if (waiter) waiter.resolve(this.#turn(held));
    else this.#driver.giveBack({ id: held.permit.id, bytes: held.bytes });
  }

  #next(): Waiter | undefined {
    for (;;) {
      const waiter = this.#waiters.shift();
      if (!waiter?.signal.aborted) return waiter;
      waiter.reject(waiter.signal.reason);
    }
  }

  #turn(held: Held | undefined): Turn {
    this.#inFlight++;
    return {
      isLimited: held !== undefined,
      end: ({ bytes, overloaded = false }) => {
        if (overloaded) {
          this.#isOpen = false;
          this.#driver.observe({ hostId: this.#node.hostId, sign: { kind: 'overload', inFlight: this.#inFlight } });
        }
        this.#inFlight--;
        if (!held) return;

        // No request is free, and one that met overload is the last on its permit.
        held.bytes += Math.max(1, bytes);
        this.#passOn(overloaded ? { ...held, until: -Infinity } : held);
      },
    };
  }

  /** A probe that fails says nothing that the requests beside it do not. */
  async #probe(): Promise<void> {
    const start = performance.now();
    await this.#node.probe().then(
      () => {
        const sign = { kind: 'latency', ms: performance.now() - start } as const;
        this.#driver.observe({ hostId: this.#node.hostId, sign });
      },
      () => undefined,
    );
  }
}

import { type Budget, type Permit, PERMIT_TERM_MS, type Sign } from '../protocol/permits.ts';

/** The limit when the budget gives none, and the point at which a node that was slowed counts as recovered. */
const WIDEST = 64;
/** A node in trouble still gets one request for this share of the time, or nobody would learn that it is well again. */
const NARROWEST = 1 / 16;
/** The requests of one burst fail together, and must count as one sign. */
const ADJUST_EVERY_MS = 250;
const GROWTH = 1.25;
/** A node that is asked seldom would take minutes to recover by single steps, so one answer can make up for a few. */
const MOST_STEPS = 3;
/** One slow probe is a pause for garbage, on either side, and not yet a trend. */
const SLOW_PROBES_IN_A_ROW = 2;
const PROBE_EVERY_MS = 100;
const LONGEST_REST_MS = 10_000;
const FIRST_GUESS_BYTES = 64 * 1024;

/** What a permit was granted on. */
export interface Loan extends Omit<Permit, 'id'> {
  readonly since: number;
  readonly budget: Budget;
  /** Bytes charged in advance, so that permits are spaced out and not granted in bursts. */
  readonly charged: number;
}

export function stricter(a: Budget, b: Budget): Budget {
  const least = (x: number | undefined, y: number | undefined) => (x === undefined ? y : Math.min(x, y ?? x));
  return {
    requestsInFlight: least(a.requestsInFlight, b.requestsInFlight),
    bytesPerSecond: least(a.bytesPerSecond, b.bytesPerSecond),
    latencyTargetMs: least(a.latencyTargetMs, b.latencyTargetMs),
  };
}

/** Decides when one Cassandra node may be sent another request of a job. It has no clock: times are given to it. */
export class Gate {
  #lent = 0;
  /** The limit that the node's health sets: halved by a bad sign, and widened while there is none. */
  #window = Infinity;
  #adjustedAt = -Infinity;
  #narrowedAt = -Infinity;
  /** The most permits that were out at once since the window last changed. */
  #peak = 0;
  #restsUntil = -Infinity;
  /** When the bytes moved so far will have been earned. */
  #paidAt = -Infinity;
  #usualBytes = FIRST_GUESS_BYTES;
  #probedAt = -Infinity;
  #latencyTargetMs = Infinity;
  #slowProbes = 0;

  /** Whether requests need no permit. */
  isOpen({ requestsInFlight, bytesPerSecond, latencyTargetMs }: Budget): boolean {
    return this.#window === Infinity && (requestsInFlight ?? bytesPerSecond ?? latencyTargetMs) === undefined;
  }

  /** The earliest time for the next permit. Never, while one must first come back or the job has no share. */
  nextAt(budget: Budget): number {
    if (budget.requestsInFlight === 0 || budget.bytesPerSecond === 0) return Infinity;
    if (this.#lent >= Math.max(1, Math.floor(this.#limit(budget)))) return Infinity;
    return Math.max(this.#restsUntil, budget.bytesPerSecond === undefined ? -Infinity : this.#paidAt);
  }

  lend(budget: Budget, now: number): Loan {
    this.#peak = Math.max(this.#peak, ++this.#lent);
    this.#latencyTargetMs = budget.latencyTargetMs ?? Infinity;
    if (budget.latencyTargetMs === undefined) this.#slowProbes = 0;
    const probe = budget.latencyTargetMs !== undefined && now >= this.#probedAt + PROBE_EVERY_MS;
    if (probe) this.#probedAt = now;

    const { bytesPerSecond = Infinity } = budget;
    const charged = this.#usualBytes;
    this.#paidAt = Math.max(this.#paidAt, now - PERMIT_TERM_MS) + (1000 * charged) / bytesPerSecond;
    return { since: now, budget, charged, probe, bytes: (bytesPerSecond * PERMIT_TERM_MS) / 1000 };
  }

  takeBack({ since, budget, charged }: Loan, bytes: number, now: number): void {
    this.#lent--;
    this.#paidAt += (1000 * (bytes - charged)) / (budget.bytesPerSecond ?? Infinity);
    if (bytes === 0) return;
    this.#usualBytes = bytes;

    const limit = this.#limit(budget);
    if (limit < 1) this.#restsUntil = now + Math.min(LONGEST_REST_MS, (now - since) * (1 / limit - 1));
    const steps = Math.min(MOST_STEPS, Math.floor((now - this.#adjustedAt) / ADJUST_EVERY_MS));
    if (steps > 0 && this.#slowProbes === 0) {
      const wider = this.#window * GROWTH ** steps;
      this.#adjust(wider >= Math.max(1, budget.requestsInFlight ?? WIDEST) ? Infinity : wider, now);
    }
  }

  observe(sign: Sign, now: number): void {
    if (sign.kind === 'latency') {
      this.#slowProbes = sign.ms > this.#latencyTargetMs ? this.#slowProbes + 1 : 0;
      if (this.#slowProbes < SLOW_PROBES_IN_A_ROW) return;
    }
    if (now < this.#narrowedAt + ADJUST_EVERY_MS) return;

    // Halving a limit that was never reached would change nothing.
    const used = Math.max(1, this.#peak, sign.kind === 'overload' ? sign.inFlight : 0);
    this.#narrowedAt = now;
    this.#adjust(Math.max(NARROWEST, Math.min(this.#window, WIDEST, used) / 2), now);
  }

  /** A share of less than one request is narrowed in proportion. */
  #limit({ requestsInFlight = WIDEST }: Budget): number {
    return Math.min(requestsInFlight, this.#window * Math.min(1, requestsInFlight));
  }

  #adjust(window: number, now: number): void {
    this.#window = window;
    this.#adjustedAt = now;
    this.#peak = this.#lent;
  }
}

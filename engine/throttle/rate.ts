/** A pause shorter than this is not worth a timer, and is made up for later. */
const SLACK_MS = 10;

/** Holds something to an amount per second. */
export class Rate {
  readonly #perSecond: number;
  #paidAt = -Infinity;

  constructor(perSecond = Infinity) {
    this.#perSecond = perSecond;
  }

  /** How long to wait for all that was spent so far to have been earned. */
  debtMs(now: number): number {
    return this.#paidAt - now > SLACK_MS ? this.#paidAt - now : 0;
  }

  /** A negative amount gives back what was spent on too high a guess. */
  spend(amount: number, now: number): void {
    this.#paidAt = Math.max(this.#paidAt, now - SLACK_MS) + (1000 * amount) / this.#perSecond;
  }
}

import type { Log } from './log.ts';

const REMIND_AFTER_MS = 10_000;

/**
 * Holds back the first write that a second run of the program would apply twice, until the operator has it on record. However
 * the driver ends after that, the Job is not run again.
 */
export class Appends {
  /** Called when `first` is set. */
  onChange: () => void = () => undefined;

  readonly #log: Log;
  readonly #leave = Promise.withResolvers<undefined>();
  #first: string | undefined;

  constructor(log: Log) {
    this.#log = log;
  }

  get first(): string | undefined {
    return this.#first;
  }

  allow(): void {
    this.#leave.resolve(undefined);
  }

  /** `what` completes "It has begun to". */
  async begin(what: string): Promise<void> {
    this.#first ??= what;
    this.onChange();

    const reminder = setTimeout(
      () => this.#log.warn({}, `Waiting for the operator to record that the Job is about to ${what}.`),
      REMIND_AFTER_MS,
    );
    await this.#leave.promise;
    clearTimeout(reminder);
  }
}

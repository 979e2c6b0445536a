/** Keeps at most `size` requests in flight for one caller, and stops at the first that fails. */
export class RequestWindow {
  readonly #size: number;
  #inFlight = 0;
  #failure: { readonly error: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(size: number) {
    this.#size = size;
  }

  /** Resolves once the request has been started. Rejects instead if an earlier one has failed. */
  async start(request: () => Promise<void>): Promise<void> {
    await this.#untilAtMost(this.#size - 1);
    this.#inFlight++;
    void request()
      .catch((error: unknown) => (this.#failure ??= { error }))
      .finally(() => {
        this.#inFlight--;
        this.#wake?.();
      });
  }

  /** Resolves once every request has succeeded. */
  finish(): Promise<void> {
    return this.#untilAtMost(0);
  }

  async #untilAtMost(count: number): Promise<void> {
    while (!this.#failure && this.#inFlight > count) await new Promise<void>((resolve) => (this.#wake = resolve));
    if (this.#failure) throw this.#failure.error;
  }
}

/** Values up to a total size. Those that were used longest ago make way. */
export class Recent<Value> {
  readonly #entries = new Map<string, { value: Value; size: number }>();
  #room: number;

  constructor(room: number) {
    this.#room = room;
  }

  keys(): Iterable<string> {
    return this.#entries.keys();
  }

  get(key: string): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry) this.set(key, entry.value, entry.size);
    return entry?.value;
  }

  set(key: string, value: Value, size: number): void {
    this.delete(key);
    this.#entries.set(key, { value, size });
    this.#room -= size;

    for (const oldest of this.#entries.keys()) {
      if (this.#room >= 0) break;
      this.delete(oldest);
    }
  }

  delete(key: string): void {
    this.#room += this.#entries.get(key)?.size ?? 0;
    this.#entries.delete(key);
  }
}

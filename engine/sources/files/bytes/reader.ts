export type Blocks = AsyncIterable<Uint8Array>;

export function asBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Takes bytes from a stream in amounts of the taker's choosing. */
export class ByteReader implements AsyncDisposable {
  readonly #blocks: AsyncIterator<Uint8Array>;
  #held: Buffer = Buffer.alloc(0);
  /** How many have been taken. */
  position = 0;

  constructor(blocks: Blocks) {
    this.#blocks = blocks[Symbol.asyncIterator]();
  }

  /** The next bytes, which are not taken: fewer than `count` only at the end. */
  async peek(count: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.#held];
    for (let size = this.#held.length; size < count;) {
      const next = await this.#blocks.next();
      if (next.done) break;
      parts.push(next.value);
      size += next.value.length;
    }
    if (parts.length > 1) this.#held = Buffer.concat(parts);
    return this.#held.subarray(0, count);
  }

  async take(count: number): Promise<Buffer> {
    const taken = await this.peek(count);
    if (taken.length < count) throw new Error('it is cut short');
    this.skip(count);
    return taken;
  }

  /** Takes bytes that have been peeked at. */
  skip(count: number): void {
    this.#held = this.#held.subarray(count);
    this.position += count;
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async *rest(): Blocks {
    if (this.#held.length > 0) yield await this.take(this.#held.length);
    for (let next = await this.#blocks.next(); !next.done; next = await this.#blocks.next()) yield next.value;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#blocks.return?.();
  }
}

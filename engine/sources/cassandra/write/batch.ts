import { copyBytes } from '../types/strings.ts';
import type { Values } from './rows.ts';

const NULL_LENGTH = -1;
const UNSET_LENGTH = -2;

export function sizeOf(values: Values): number {
  let bytes = 0;
  for (const value of values) if (value) bytes += value.length;
  return bytes;
}

/** Rows that go in one request, already laid out as the statements of the protocol's BATCH message. */
export class Batch {
  /** The routing key of its first row. */
  readonly key: Buffer;
  rows = 0;
  /** The size of its values, which is what limits count. */
  bytes = 0;

  readonly #heading: Buffer;
  #buffer: Buffer | undefined;
  #length = 0;

  /** `heading` is what stands before the values of each row. */
  constructor(key: Buffer, heading: Buffer) {
    this.key = key;
    this.#heading = heading;
  }

  get statements(): Buffer {
    return this.#buffer?.subarray(0, this.#length) ?? Buffer.alloc(0);
  }

  /** The size of `statements`. */
  get length(): number {
    return this.#length;
  }

  add(values: Values, bytes: number): void {
    const heading = this.#heading;
    const buffer = this.#withRoomFor(heading.length + 4 * values.length + bytes);
    let at = this.#length;
    copyBytes(heading, 0, heading.length, buffer, at);
    at += heading.length;

    for (const value of values) {
      at = buffer.writeInt32BE(value ? value.length : value === null ? NULL_LENGTH : UNSET_LENGTH, at);
      if (!value) continue;
      copyBytes(value, 0, value.length, buffer, at);
      at += value.length;
    }
    this.#length = at;
    this.bytes += bytes;
    this.rows++;
  }

  /** Puts other bytes, of the same length, in the place of one value of each row. */
  replace(position: number, valuesInRow: number, next: () => Buffer): void {
    const { statements } = this;
    for (let at = 0; at < statements.length;) {
      at += this.#heading.length;
      for (let value = 0; value < valuesInRow; value++) {
        if (value === position) statements.set(next(), at + 4);
        at += 4 + Math.max(0, statements.readInt32BE(at));
      }
    }
  }

  #withRoomFor(more: number): Buffer {
    const old = this.#buffer;
    const needed = this.#length + more;
    if (old && needed <= old.length) return old;

    this.#buffer = Buffer.allocUnsafe(needed + this.#length);
    old?.copy(this.#buffer, 0, 0, this.#length);
    return this.#buffer;
  }
}

import { cutShort } from './unfit.ts';

/** Where the values of one column lie in a page. A negative length is a null. */
export class Cells {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly #starts: Int32Array;
  readonly #lengths: Int32Array;
  count = 0;

  constructor(bytes: Buffer, capacity: number) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#starts = new Int32Array(capacity);
    this.#lengths = new Int32Array(capacity);
  }

  start(index: number): number {
    return this.#starts[index] ?? 0;
  }

  length(index: number): number {
    return this.#lengths[index] ?? -1;
  }

  /** Adds a value that must not reach past `end`, and gives the position after it. */
  add(start: number, length: number, end: number): number {
    if (start + length > end) throw cutShort();
    this.#starts[this.count] = start;
    this.#lengths[this.count++] = length;
    return length > 0 ? start + length : start;
  }

  /** Adds the value that follows its 32-bit length at `position`, and gives the position after it. */
  addPrefixed(position: number, end: number): number {
    if (position + 4 > end) throw cutShort();
    return this.add(position + 4, this.view.getInt32(position), end);
  }

  addNull(): void {
    this.add(0, -1, 0);
  }

  /** Arrow's validity bitmap, in which values shorter than `minLength` are null. */
  validity(minLength: number): { length: number; nullCount: number; nullBitmap: Uint8Array } {
    const nullBitmap = new Uint8Array((this.count + 7) >> 3);
    let nullCount = 0;
    for (let index = 0; index < this.count; index++) {
      if (this.length(index) < minLength) nullCount++;
      else setBit(nullBitmap, index);
    }
    return { length: this.count, nullCount, nullBitmap };
  }
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >> 3] = (bitmap[index >> 3] ?? 0) | (1 << (index & 7));
}

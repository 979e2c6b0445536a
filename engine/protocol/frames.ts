import { RingsideError } from '../errors/error.ts';

const HEADER_BYTES = 4;

/** The largest message. Anything that can be larger, such as a result or a shuffle block, goes in pieces. */
export const MAX_FRAME_BYTES = 64 * 2 ** 20;

export const PIECE_BYTES = 4 * 2 ** 20;

/** Bytes of any length, as parts that each fit a message. */
export function chopped(bytes: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_unused, part) =>
    bytes.subarray(part * PIECE_BYTES, (part + 1) * PIECE_BYTES),
  );
}

function checkSize(size: number, limit = MAX_FRAME_BYTES): void {
  if (size > limit) {
    throw new RingsideError('MESSAGE_TOO_LARGE', `A message of ${size} bytes is over the limit of ${limit}.`);
  }
}

/** What precedes a message of this size on the wire. */
export function frameHeader(size: number): Buffer {
  checkSize(size);
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32BE(size);
  return header;
}

/** Cuts a stream of bytes back into messages. */
export class FrameReader {
  readonly #limit: number;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #bodySize: number | undefined;

  constructor(limit = MAX_FRAME_BYTES) {
    this.#limit = limit;
  }

  /** The messages that `chunk` completes. Throws as soon as a header announces one that is too large. */
  push(chunk: Buffer): Buffer[] {
    this.#chunks.push(chunk);
    this.#buffered += chunk.length;

    const messages: Buffer[] = [];
    while (this.#buffered >= (this.#bodySize ?? HEADER_BYTES)) {
      if (this.#bodySize === undefined) {
        this.#bodySize = this.#take(HEADER_BYTES).readUInt32BE();
        checkSize(this.#bodySize, this.#limit);
      } else {
        messages.push(this.#take(this.#bodySize));
        this.#bodySize = undefined;
      }
    }
    return messages;
  }

  #take(size: number): Buffer {
    const [first] = this.#chunks;
    const all = first && this.#chunks.length === 1 ? first : Buffer.concat(this.#chunks);
    this.#chunks = size < all.length ? [all.subarray(size)] : [];
    this.#buffered -= size;
    return all.subarray(0, size);
  }
}

/** Takes a run of pieces apart again, checking each. */
import { appendFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';

import { CHECKSUM_BYTES, corrupt, LENGTH_BYTES, NO_CHECKSUM } from './format.ts';

/** Some of a piece's content, or the mark that it is whole and sound. */
type Part = Uint8Array | 'end';

class PieceParser {
  #state: 'length' | 'content' | 'checksum' = 'length';
  #wanted = LENGTH_BYTES;
  #field: Uint8Array[] = [];
  #checksum = 0;

  *push(chunk: Uint8Array): Generator<Part> {
    while (chunk.length > 0) {
      const part = chunk.subarray(0, this.#wanted);
      chunk = chunk.subarray(part.length);
      this.#wanted -= part.length;

      if (this.#state === 'content') {
        this.#checksum = crc32(part, this.#checksum);
        yield part;
      } else this.#field.push(part);
      if (this.#wanted === 0 && this.#advance()) yield 'end';
    }
  }

  finish(): void {
    if (this.#state !== 'length' || this.#field.length > 0) throw corrupt('it ends in the middle of a piece');
  }

  /** Gives whether a piece has ended. */
  #advance(): boolean {
    const field = Buffer.concat(this.#field.splice(0));
    switch (this.#state) {
      case 'length':
        [this.#state, this.#wanted, this.#checksum] = ['content', Number(field.readBigUInt64BE()), 0];
        if (this.#wanted === 0) throw corrupt('it has an empty piece');
        return false;
      case 'content':
        [this.#state, this.#wanted] = ['checksum', CHECKSUM_BYTES];
        return false;
      case 'checksum':
        if (![NO_CHECKSUM, this.#checksum].includes(field.readUInt32BE())) throw corrupt('a checksum does not match');
        [this.#state, this.#wanted] = ['length', LENGTH_BYTES];
        return true;
    }
  }
}

/** Gives each piece whole. */
export class PieceReader {
  readonly #parser = new PieceParser();
  #parts: Uint8Array[] = [];

  /** The pieces that `chunk` completes. They may be views of it. */
  push(chunk: Uint8Array): Uint8Array[] {
    const pieces: Uint8Array[] = [];
    for (const part of this.#parser.push(chunk)) {
      if (part !== 'end') this.#parts.push(part);
      else {
        const [first, ...rest] = this.#parts.splice(0);
        pieces.push(first && rest.length === 0 ? first : Buffer.concat([first ?? Buffer.of(), ...rest]));
      }
    }
    return pieces;
  }

  finish(): void {
    this.#parser.finish();
  }
}

export async function* piecesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array[]> {
  const reader = new PieceReader();
  for await (const chunk of chunks) yield reader.push(chunk);
  reader.finish();
}

/** Writes each piece to a file of its own, whose name starts with `prefix`. Gives the files in order. */
export async function landPieces(chunks: AsyncIterable<Uint8Array>, prefix: string): Promise<string[]> {
  const parser = new PieceParser();
  const paths: string[] = [];

  for await (const chunk of chunks) {
    for (const part of parser.push(chunk)) {
      const path = `${prefix}-${paths.length}`;
      if (part === 'end') paths.push(path);
      else await appendFile(path, part);
    }
  }
  parser.finish();
  return paths;
}

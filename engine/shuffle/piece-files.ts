/** Files of pieces, for a task's thread, which may block. */
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';

import { pieceOf } from './format.ts';
import { PieceReader } from './pieces.ts';

const READ_BYTES = 64 * 1024;

/** Gives the size of the file. */
export function writeChunks(path: string, chunks: Iterable<Uint8Array | string>): number {
  const file = openSync(path, 'w');
  let bytes = 0;
  try {
    for (const chunk of chunks) {
      writeFileSync(file, chunk);
      bytes += Buffer.byteLength(chunk);
    }
  } finally {
    closeSync(file);
  }
  return bytes;
}

export function writePieces(path: string, pieces: Iterable<Uint8Array>): number {
  return writeChunks(
    path,
    Iterator.from(pieces).map((piece) => pieceOf(piece)),
  );
}

/** The file is open only while it is being read, so a reader that is dropped halfway leaves nothing behind. */
export function readAt(path: string, position: number, length: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafeSlow(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, position));
  } finally {
    closeSync(file);
  }
}

export function* readPieces(path: string): Generator<Uint8Array> {
  const reader = new PieceReader();
  for (let position = 0, chunk; (chunk = readAt(path, position, READ_BYTES)).length > 0; position += chunk.length)
    yield* reader.push(chunk);
  reader.finish();
}

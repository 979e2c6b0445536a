/**
 * A frame is some records that can be decoded by themselves: a byte for the compression, and then, compressed that way, the
 * length of the table of shapes in 4 little-endian bytes, the table, and the records.
 */
import { createRequire } from 'node:module';
import { zstdCompressSync, zstdDecompressSync } from 'node:zlib';

import type * as Lz4 from 'lz4-napi';

import { present } from '../errors/error.ts';
import { Decoder } from './decoder.ts';
import { Encoder } from './encoder.ts';
import { Output } from './output.ts';

/** Records go from one step of a task to the next in arrays, which costs far less than one at a time. */
export type Chunks<Record = unknown> = Iterable<readonly Record[]>;

export type Compression = keyof typeof compressions;

const FRAME_BYTES = 64 * 1024;
const TOO_SMALL_TO_COMPRESS = 512;

let loaded: typeof Lz4 | undefined;
const lz4 = () => (loaded ??= createRequire(import.meta.url)('lz4-napi') as typeof Lz4);

const compressions = {
  none: { code: 0, compress: (bytes: Buffer) => bytes, expand: (bytes: Buffer) => bytes },
  lz4: {
    code: 1,
    compress: (bytes: Buffer) => lz4().compressSync(bytes),
    expand: (bytes: Buffer) => lz4().uncompressSync(bytes),
  },
  zstd: {
    code: 2,
    compress: (bytes: Buffer) => zstdCompressSync(bytes),
    expand: (bytes: Buffer) => zstdDecompressSync(bytes),
  },
};

const body = new Output();

/** `records` are bytes that the encoder wrote. The frame has a buffer of its own, so it can be sent to another thread. */
export function frameOf({ table }: Encoder, records: Uint8Array, compression: Compression): Uint8Array {
  body.clear();
  body.reserve(4);
  body.length = body.bytes.writeUInt32LE(table.length);
  body.raw(table);
  body.raw(records);

  const { code, compress } = compressions[body.length < TOO_SMALL_TO_COMPRESS ? 'none' : compression];
  const compressed = compress(body.written);
  const frame = Buffer.allocUnsafeSlow(1 + compressed.length);
  frame[0] = code;
  frame.set(compressed, 1);
  return frame;
}

export function recordsOf(frame: Uint8Array): unknown[] {
  const { expand } = present(
    Object.values(compressions).find(({ code }) => code === frame[0]),
    'compression of a frame',
  );
  const bytes = expand(Buffer.from(frame.buffer, frame.byteOffset + 1, frame.length - 1));
  const tableEnd = 4 + bytes.readUInt32LE();
  return new Decoder(bytes.subarray(4, tableEnd), bytes.subarray(tableEnd)).all();
}

export function* toFrames(chunks: Chunks, compression: Compression = 'none'): Generator<Uint8Array> {
  const [encoder, out] = [new Encoder(), new Output()];
  for (const chunk of chunks) {
    for (const record of chunk) {
      encoder.write(record, out);
      if (out.length < FRAME_BYTES) continue;
      yield frameOf(encoder, out.written, compression);
      out.length = 0;
    }
  }
  if (out.length > 0) yield frameOf(encoder, out.written, compression);
}

export function* fromFrames(frames: Iterable<Uint8Array>): Generator<unknown[]> {
  for (const frame of frames) yield recordsOf(frame);
}

export function encodeValue(value: unknown): Uint8Array {
  const [frame] = toFrames([[value]]);
  return present(frame, 'frame');
}

export function decodeValue(frame: Uint8Array): unknown {
  return recordsOf(frame)[0];
}

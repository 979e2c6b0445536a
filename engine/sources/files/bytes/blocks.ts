/** The codecs that work on one block in memory. Each library is loaded when it is first needed. */
import { type Duplex, pipeline, Readable } from 'node:stream';

import type { Blocks } from './reader.ts';

/** No block that says how large it will be may claim more. */
export const MAX_BLOCK_BYTES = 256 * 2 ** 20;

export interface BlockCodec {
  compress(bytes: Uint8Array): Buffer;
  /** `most` bounds the result, and `before` is what an LZ4 block may refer back to. */
  decompress(bytes: Uint8Array, most: number, before?: Uint8Array): Buffer;
}

export function checkBlockSize(size: number, most = MAX_BLOCK_BYTES): number {
  if (size >= 0 && size <= Math.min(most, MAX_BLOCK_BYTES)) return size;
  throw new Error(`it has a block of ${size} bytes, and so is damaged or past the limit of ${MAX_BLOCK_BYTES}`);
}

export async function snappyCodec(): Promise<BlockCodec> {
  const snappy = await import('snappy');
  return {
    compress: (bytes) => snappy.compressSync(bytes),
    decompress(bytes, most) {
      // A block starts with its size, seven bits to a byte.
      const digits = bytes.subarray(0, bytes.findIndex((byte) => byte < 0x80) + 1);
      checkBlockSize(
        digits.reduceRight((size, byte) => size * 0x80 + (byte & 0x7f), 0),
        most,
      );
      return snappy.uncompressSync(bytes, { asBuffer: true }) as Buffer;
    },
  };
}

/** The library keeps the size in four bytes before a block, which no file format does. */
export async function lz4Codec(): Promise<BlockCodec> {
  const lz4 = await import('lz4-napi');
  return {
    compress: (bytes) => lz4.compressSync(Buffer.from(bytes)).subarray(4),
    decompress(bytes, most, before) {
      const sized = Buffer.concat([Buffer.alloc(4), bytes]);
      sized.writeUInt32LE(checkBlockSize(most));
      return lz4.uncompressSync(sized, before);
    },
  };
}

/** Bytes through a stream of Node's, with the failure of either side thrown to the reader. */
export function through(blocks: Blocks, transform: Duplex): Blocks {
  return pipeline(Readable.from(blocks, { objectMode: false }), transform, () => undefined);
}

/** The library's stream is of the old kind, which gives its output at once, as events. */
export async function* unbzip2(blocks: Blocks): Blocks {
  const stream = (await import('unbzip2-stream')).default();
  const output: Uint8Array[] = [];
  stream.on('data', (bytes: Uint8Array) => output.push(bytes));
  stream.on('error', () => {
    throw new Error('its bzip2 data is damaged or cut short');
  });

  // A few bytes can stand for megabytes, so it is given few at a time.
  for await (const block of blocks) {
    for (let at = 0; at < block.length; at += 1024) {
      stream.write(Buffer.from(block.subarray(at, at + 1024)));
      yield* output.splice(0);
    }
  }
  stream.end();
  yield* output;
}

/** Files of text that are compressed whole. */
import { createDeflate, createGunzip, createGzip, createInflate, createZstdCompress } from 'node:zlib';

import { oneOf, type ValueKind } from '../../../config/setting.ts';
import type { Settings } from '../../../config/settings.ts';
import { messageOf, RingsideError } from '../../../errors/error.ts';
import { contentError, unreadable } from '../content-errors.ts';
import { lz4Codec, snappyCodec, through, unbzip2 } from './blocks.ts';
import { hadoopBlocks, isSkippable, LZ4_MAGIC, lz4Frames, toHadoopBlocks, ZSTD_MAGIC, zstdFrames } from './frames.ts';
import type { Blocks, ByteReader } from './reader.ts';

/** No ratio is too high below this. */
const FREE_BYTES = 128 * 2 ** 20;
const zlibOptions = { chunkSize: 256 * 1024 };

export type Decompress = (reader: ByteReader) => Blocks | Promise<Blocks>;

/** A signature is trusted before a name. Hadoop's framing has none. */
export function decompressorFor(url: string, start: Buffer): Decompress | undefined {
  const magic = start.length >= 4 ? start.readUInt32LE() : 0;
  if ((magic & 0xffff) === 0x8b1f) return (reader) => through(reader.rest(), createGunzip(zlibOptions));
  if (magic === ZSTD_MAGIC || isSkippable(magic)) return zstdFrames;
  if (magic === LZ4_MAGIC) return lz4Frames;
  if (/^BZh[1-9](?:1AY&SY|.rE8P)/s.test(start.toString('latin1', 0, 10))) return (reader) => unbzip2(reader.rest());

  if (/\.deflate$/i.test(url)) return (reader) => through(reader.rest(), createInflate(zlibOptions));
  if (/\.snappy$/i.test(url)) return async (reader) => hadoopBlocks(reader, await snappyCodec());
  if (/\.lz4$/i.test(url)) return async (reader) => hadoopBlocks(reader, await lz4Codec());
  return undefined;
}

/** Throws if `stored` bytes of a file have grown to more than they may. */
export function checkGrowth(url: string, stored: number, grown: number, settings: Settings): void {
  const ratio = settings.get('spark.ringside.files.maxCompressionRatio');
  if (ratio > 0 && grown > Math.max(FREE_BYTES, stored * ratio)) {
    throw contentError('FILE_LIMIT_EXCEEDED.DECOMPRESSED_SIZE', { url, ratio });
  }
}

/** A failure of a decoder, in the user's terms. */
export function damaged(url: string, error: unknown): unknown {
  // A failed call to the system says nothing of what the file holds.
  const isExplained =
    error instanceof RingsideError ||
    (error as NodeJS.ErrnoException).syscall !== undefined ||
    (error as Partial<Error>).name === 'AbortError';
  return isExplained ? error : unreadable(url, messageOf(error));
}

export async function* decompressed(
  reader: ByteReader,
  decompress: Decompress,
  file: { url: string; bytes: number },
  settings: Settings,
): Blocks {
  let grown = 0;
  try {
    for await (const block of await decompress(reader)) {
      checkGrowth(file.url, file.bytes, (grown += block.length), settings);
      yield block;
    }
  } catch (error) {
    throw damaged(file.url, error);
  }
}

export const compressors = {
  gzip: { extension: '.gz', compress: (blocks: Blocks) => through(blocks, createGzip(zlibOptions)) },
  deflate: { extension: '.deflate', compress: (blocks: Blocks) => through(blocks, createDeflate(zlibOptions)) },
  zstd: { extension: '.zst', compress: (blocks: Blocks) => through(blocks, createZstdCompress(zlibOptions)) },
  snappy: { extension: '.snappy', compress: async (blocks: Blocks) => toHadoopBlocks(blocks, await snappyCodec()) },
  lz4: { extension: '.lz4', compress: async (blocks: Blocks) => toHadoopBlocks(blocks, await lz4Codec()) },
};

export type Compression = keyof typeof compressors;

/** One of `choices`. A codec that only Spark writes is refused by name. */
export function compressionKind<const Choice extends string>(...choices: Choice[]): ValueKind<Choice | 'none'> {
  const kind = oneOf<Choice | 'none'>('none', ...choices);
  return {
    expected: kind.expected,
    parse(text) {
      const name = text.trim().toLowerCase().replace('uncompressed', 'none');
      const choice = kind.parse(name);
      if (choice !== undefined || !['bzip2', 'xz', 'lzo'].includes(name)) return choice;
      const onSpark = name === 'bzip2' ? ', or give the Job `runtime: spark`' : '';
      throw new RingsideError(
        'UNSUPPORTED_FEATURE',
        `Writing ${name} is not supported. Use ${kind.expected}${onSpark}.`,
      );
    },
  };
}

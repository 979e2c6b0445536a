/** How compressed blocks follow one another in a file. */
import { createZstdDecompress } from 'node:zlib';

import { type BlockCodec, checkBlockSize, lz4Codec, through } from './blocks.ts';
import type { Blocks, ByteReader } from './reader.ts';

export const ZSTD_MAGIC = 0xfd2fb528;
export const LZ4_MAGIC = 0x184d2204;

/** Hadoop's readers have a buffer of 256 KiB, which a block must fit even if compression makes it larger. */
const HADOOP_BLOCK_BYTES = 128 * 1024;
const LZ4_WINDOW_BYTES = 64 * 1024;

/** Both zstd and LZ4 allow frames that hold no data. */
export function isSkippable(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

/** Moves to the next frame that has data, and says whether there is one. */
async function nextFrame(reader: ByteReader, magic: number): Promise<boolean> {
  while (!(await reader.atEnd())) {
    const found = (await reader.take(4)).readUInt32LE();
    if (found === magic) return true;
    if (!isSkippable(found)) throw new Error('something else follows its compressed data');
    await reader.take(checkBlockSize((await reader.take(4)).readUInt32LE()));
  }
  return false;
}

async function* zstdFrame(reader: ByteReader): Blocks {
  const flags = (await reader.take(1)).readUInt8();
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeBytes = flags >> 6 === 0 ? Number(isOneSegment) : 2 ** (flags >> 6);
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  yield Buffer.of(0x28, 0xb5, 0x2f, 0xfd, flags);
  yield await reader.take(Number(!isOneSegment) + dictionaryBytes + sizeBytes);

  for (let isLast = false; !isLast;) {
    const header = await reader.take(3);
    const bits = header.readUIntLE(0, 3);
    const isRun = ((bits >> 1) & 3) === 1;
    isLast = (bits & 1) === 1;
    yield Buffer.concat([header, await reader.take(isRun ? 1 : bits >> 3)]);
  }
  if (flags & 0x04) yield await reader.take(4);
}

/** Node's decoder drops, without a word, what follows the first frame in its input. So each frame gets its own. */
export async function* zstdFrames(reader: ByteReader): Blocks {
  while (await nextFrame(reader, ZSTD_MAGIC)) {
    yield* through(zstdFrame(reader), createZstdDecompress({ chunkSize: 256 * 1024 }));
  }
}

/** What the `lz4` command writes. Its checksums are passed over. */
export async function* lz4Frames(reader: ByteReader): Blocks {
  const codec = await lz4Codec();
  while (await nextFrame(reader, LZ4_MAGIC)) {
    const [flags = 0, sizes = 0] = await reader.take(2);
    await reader.take((flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0) + 1);
    const most = 4 ** (((sizes >> 4) & 7) + 4);

    let before: Buffer = Buffer.alloc(0);
    for (let word; (word = (await reader.take(4)).readUInt32LE()) !== 0;) {
      const stored = await reader.take(checkBlockSize(word & 0x7fffffff, most));
      const block = word >>> 31 ? stored : codec.decompress(stored, most, before);
      if (flags & 0x10) await reader.take(4);
      before = Buffer.concat([before, block.subarray(-LZ4_WINDOW_BYTES)]).subarray(-LZ4_WINDOW_BYTES);
      yield block;
    }
    if (flags & 0x04) await reader.take(4);
  }
}

/** What Spark writes for snappy and LZ4: a size, and then the compressed pieces that add up to it, each with its own size. */
export async function* hadoopBlocks(reader: ByteReader, codec: BlockCodec): Blocks {
  while (!(await reader.atEnd())) {
    for (let missing = checkBlockSize((await reader.take(4)).readUInt32BE()); missing > 0;) {
      const block = codec.decompress(await reader.take(checkBlockSize((await reader.take(4)).readUInt32BE())), missing);
      missing -= block.length;
      yield block;
    }
  }
}

export async function* toHadoopBlocks(blocks: Blocks, codec: BlockCodec): Blocks {
  for await (const block of blocks) {
    for (let at = 0; at < block.length; at += HADOOP_BLOCK_BYTES) {
      const plain = block.subarray(at, at + HADOOP_BLOCK_BYTES);
      const [sizes, packed] = [Buffer.alloc(8), codec.compress(plain)];
      sizes.writeUInt32BE(plain.length, 0);
      sizes.writeUInt32BE(packed.length, 4);
      yield Buffer.concat([sizes, packed]);
    }
  }
}

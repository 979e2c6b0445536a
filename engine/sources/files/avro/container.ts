/** Avro's object container: a header, and then blocks of records that each end with the header's marker. */
import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { crc32, deflateRawSync, inflateRawSync, zstdCompressSync, zstdDecompressSync } from 'node:zlib';

import avro from 'avsc';

import { RingsideError } from '../../../errors/error.ts';
import type { StoredFile } from '../../../stores/store.ts';
import { checkBlockSize, MAX_BLOCK_BYTES, snappyCodec, unbzip2 } from '../bytes/blocks.ts';
import { checkGrowth } from '../bytes/compression.ts';
import { ByteReader } from '../bytes/reader.ts';
import type { FileAccess, FormatContext } from '../format.ts';
import type { Stretch } from '../pieces.ts';
import { decodeAt } from './wire.ts';

const MAGIC = Buffer.from('Obj\x01', 'latin1');
const MARKER_BYTES = 16;
const WINDOW_BYTES = 64 * 1024;

const [long, metadata] = [avro.Type.forSchema('long'), avro.Type.forSchema({ type: 'map', values: 'bytes' })];
const bounded = { maxOutputLength: MAX_BLOCK_BYTES };

type Coder = (bytes: Buffer) => Buffer | Promise<Buffer>;

/** A block of snappy ends with the checksum of what it holds. */
function checksumOf(bytes: Buffer): Buffer {
  const sum = Buffer.alloc(4);
  sum.writeUInt32BE(crc32(bytes));
  return sum;
}

const decoders = new Map<string, Coder>(
  Object.entries<Coder>({
    null: (bytes) => bytes,
    deflate: (bytes) => inflateRawSync(bytes, bounded),
    zstandard: (bytes) => zstdDecompressSync(bytes, bounded),
    async snappy(bytes) {
      const plain = (await snappyCodec()).decompress(bytes.subarray(0, -4), MAX_BLOCK_BYTES);
      if (!checksumOf(plain).equals(bytes.subarray(-4))) throw new Error('a block does not match its checksum');
      return plain;
    },
    async bzip2(bytes) {
      const parts: Uint8Array[] = [];
      let size = 0;
      for await (const part of unbzip2(Readable.from([bytes]))) {
        size = checkBlockSize(size + part.length);
        parts.push(part);
      }
      return Buffer.concat(parts);
    },
  }),
);

export const encoders = {
  null: (bytes) => bytes,
  deflate: (bytes) => deflateRawSync(bytes),
  zstandard: (bytes) => zstdCompressSync(bytes),
  snappy: async (bytes) => Buffer.concat([(await snappyCodec()).compress(bytes), checksumOf(bytes)]),
} satisfies Record<string, Coder>;

export interface Header {
  readonly schema: string;
  readonly codec: string;
  readonly marker: Buffer;
  /** Where the first block starts. */
  readonly end: number;
}

export interface Block {
  readonly count: number;
  readonly bytes: Buffer;
}

async function takeLong(reader: ByteReader): Promise<number> {
  const { value, offset } = decodeAt(long, await reader.peek(10), 0);
  if (offset < 0) throw new Error('it is cut short');
  reader.skip(offset);
  return value as number;
}

async function takeBytes(reader: ByteReader): Promise<Buffer> {
  return reader.take(checkBlockSize(await takeLong(reader)));
}

/** The header is taken entry by entry, since the library would trust a damaged count. */
export async function readHeader(file: StoredFile, access: FileAccess): Promise<Header> {
  await using reader = new ByteReader(access.stream(file));
  if (!(await reader.peek(MAGIC.length)).equals(MAGIC)) throw new Error('it is not an Avro file');
  reader.skip(MAGIC.length);

  const entries = new Map<string, string>();
  for (let count; (count = await takeLong(reader)) !== 0;) {
    if (count < 0) await takeLong(reader);
    for (let left = Math.abs(count); left > 0; left--) {
      entries.set((await takeBytes(reader)).toString(), (await takeBytes(reader)).toString());
    }
  }
  const marker = await reader.take(MARKER_BYTES);
  return {
    schema: entries.get('avro.schema') ?? '',
    codec: entries.get('avro.codec') ?? 'null',
    marker,
    end: reader.position,
  };
}

/** Moves past the next marker, or to the end. */
async function passMarker(reader: ByteReader, marker: Buffer): Promise<void> {
  for (;;) {
    const window = await reader.peek(WINDOW_BYTES);
    const found = window.indexOf(marker);
    const isLast = window.length < WINDOW_BYTES;
    reader.skip(found >= 0 ? found + MARKER_BYTES : window.length - (isLast ? 0 : MARKER_BYTES));
    if (found >= 0 || isLast) return;
  }
}

/** The blocks that start within the stretch, decompressed. */
export async function* blocksOf(
  file: StoredFile,
  header: Header,
  { range }: Stretch,
  context: FormatContext,
): AsyncGenerator<Block> {
  const decode = decoders.get(header.codec);
  if (!decode) {
    throw new RingsideError(
      'UNSUPPORTED_FEATURE',
      `The compression ${header.codec}, which ${file.url} has, is not supported.`,
    );
  }
  const [start, end] = range ?? [0, file.bytes];
  const from = Math.max(start, header.end) - MARKER_BYTES;
  await using reader = new ByteReader(context.access.stream(file, [from, file.bytes]));
  await passMarker(reader, header.marker);

  for (let grown = 0; from + reader.position < end;) {
    const [count, stored] = [await takeLong(reader), await takeBytes(reader)];
    if (!(await reader.take(MARKER_BYTES)).equals(header.marker)) throw new Error('a block is damaged');

    const bytes = await decode(stored);
    checkGrowth(file.url, file.bytes, (grown += bytes.length), context.settings);
    yield { count, bytes };
  }
}

export async function* containerOf(
  schema: unknown,
  codec: keyof typeof encoders,
  blocks: AsyncIterable<Block>,
): AsyncGenerator<Buffer> {
  const marker = randomBytes(MARKER_BYTES);
  const entries = { 'avro.schema': Buffer.from(JSON.stringify(schema)), 'avro.codec': Buffer.from(codec) };
  yield Buffer.concat([MAGIC, metadata.toBuffer(entries), marker]);

  for await (const { count, bytes } of blocks) {
    const stored = await encoders[codec](bytes);
    yield Buffer.concat([long.toBuffer(count), long.toBuffer(stored.length), stored, marker]);
  }
}

/** One file of Arrow IPC, open: in the format for files, which has an index of its batches, or in that for streams. */
import type { FileHandle } from 'node:fs/promises';
import { zstdCompressSync, zstdDecompressSync } from 'node:zlib';

import * as arrow from 'apache-arrow';
import { compressFrameSync, decompressFrameSync } from 'lz4-napi';

import { present } from '../../../errors/error.ts';
import type { StoredFile } from '../../../stores/store.ts';
import { MAX_BLOCK_BYTES } from '../bytes/blocks.ts';
import { asBuffer } from '../bytes/reader.ts';
import type { FileAccess } from '../format.ts';
import { holdsOffset, type Stretch } from '../pieces.ts';

const FILE_MAGIC = 'ARROW1';
const READ_AHEAD_BYTES = 2 ** 20;
const STREAM_START = Buffer.of(0xff, 0xff, 0xff, 0xff);

// The library makes arrays of wider numbers over what a codec gives, so that must start where its memory does.
arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, {
  encode: (bytes) => compressFrameSync(asBuffer(bytes)),
  decode: (bytes) => new Uint8Array(decompressFrameSync(asBuffer(bytes))),
});
arrow.compressionRegistry.set(arrow.CompressionType.ZSTD, {
  encode: (bytes) => zstdCompressSync(bytes),
  decode: (bytes) => new Uint8Array(zstdDecompressSync(bytes, { maxOutputLength: 4 * MAX_BLOCK_BYTES })),
});

export interface ArrowFile {
  readonly schema: arrow.Schema;
  readonly isDivisible: boolean;
  batches(stretch: Stretch): AsyncIterable<arrow.RecordBatch>;
  close(): Promise<void>;
}

/** The library reads from the middle of a file only through a handle of Node's. This has as much of one as it uses. */
function handleOf(file: StoredFile, access: FileAccess): FileHandle {
  let held: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };
  const handle = {
    fd: 0,
    stat: () => Promise.resolve({ size: file.bytes }),
    close: () => Promise.resolve(),
    async read(buffer: Uint8Array, offset: number, length: number, position: number) {
      if (position < 0 || length < 0) throw new Error('it is damaged');
      if (position < held.start || position + length > held.start + held.bytes.length) {
        held = {
          start: position,
          bytes: await access.bytes(file, [position, position + Math.max(length, READ_AHEAD_BYTES)]),
        };
      }
      const bytes = held.bytes.subarray(position - held.start, position - held.start + length);
      if (bytes.length < length) throw new Error('it is damaged or cut short');
      buffer.set(bytes, offset);
      return { buffer, bytesRead: bytes.length };
    },
  };
  return handle as unknown as FileHandle;
}

async function openIndexed(file: StoredFile, access: FileAccess): Promise<ArrowFile> {
  const end = await access.bytes(file, [file.bytes - FILE_MAGIC.length, file.bytes]);
  if (end.toString('latin1') !== FILE_MAGIC) throw new Error('it is cut short');

  const reader = await (await arrow.RecordBatchReader.from(handleOf(file, access))).open();
  if (!(reader instanceof arrow.AsyncRecordBatchFileReader)) throw new Error('it is damaged');
  return {
    schema: reader.schema,
    isDivisible: true,
    async *batches(stretch) {
      for (let index = 0; index < reader.numRecordBatches; index++) {
        const { offset } = present(reader.footer?.getRecordBatch(index) ?? undefined, 'block');
        if (!holdsOffset(stretch, Math.min(offset, file.bytes - 1))) continue;
        const batch = await reader.readRecordBatch(index);
        if (!batch) throw new Error('a batch is damaged');
        yield batch;
      }
    },
    close: () => Promise.resolve(),
  };
}

async function openStream(file: StoredFile, access: FileAccess): Promise<ArrowFile> {
  const blocks = access.stream(file)[Symbol.asyncIterator]();
  const reader = await (await arrow.RecordBatchReader.from({ [Symbol.asyncIterator]: () => blocks })).open();
  if (!(reader.schema as arrow.Schema | undefined)) throw new Error('it has no schema');
  return {
    schema: reader.schema,
    isDivisible: false,
    batches: () => reader,
    async close() {
      await blocks.return?.();
    },
  };
}

export async function openArrow(file: StoredFile, access: FileAccess): Promise<ArrowFile> {
  const start = await access.bytes(file, [0, FILE_MAGIC.length]);
  if (start.toString('latin1') === FILE_MAGIC) return openIndexed(file, access);
  if (start.subarray(0, STREAM_START.length).equals(STREAM_START)) return openStream(file, access);
  throw new Error('it is not Arrow IPC');
}

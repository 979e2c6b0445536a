import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

import * as arrow from 'apache-arrow';

import { recordBatch } from '../../../arrow/schema.ts';
import { columnOf } from '../../../arrow/values.ts';
import type { Field } from '../../../plan/types.ts';
import type { TaskRows } from '../../source.ts';

export interface ArrowWrite {
  readonly fields: readonly Field[];
  readonly compression: keyof typeof codecs;
}

const codecs = { none: null, lz4: arrow.CompressionType.LZ4_FRAME, zstd: arrow.CompressionType.ZSTD };
const NOT_COMPRESSED = -1n;

/** Before each buffer the library puts its compressed size, where the format, and every other reader, has its full size. */
class FileWriter extends arrow.RecordBatchFileWriter {
  protected override _compressBodyBuffers(buffers: ArrayBufferView[]) {
    const compressed = super._compressBodyBuffers(buffers);
    for (const [index, { byteLength }] of buffers.entries()) {
      const prefix = compressed.buffers[index * 2];
      const size = prefix?.byteLength ? new DataView(prefix.buffer, prefix.byteOffset) : undefined;
      if (size?.getBigInt64(0, true) !== NOT_COMPRESSED) size?.setBigInt64(0, BigInt(byteLength), true);
    }
    return compressed;
  }
}

/** The library's own queue takes bytes however slowly they leave it. */
class Collector extends arrow.AsyncByteQueue {
  readonly written: Uint8Array[] = [];

  override write(bytes: Uint8Array): void {
    this.written.push(bytes);
  }
}

export async function writeArrow({ fields, compression }: ArrowWrite, rows: TaskRows, path: string): Promise<number> {
  const [writer, sink] = [new FileWriter({ compressionType: codecs[compression] }), new Collector()];
  const noColumns = fields.map(({ type }) => columnOf([], type));
  let count = 0;

  async function* bytes() {
    writer.reset(sink, recordBatch(fields, noColumns, 0).schema);
    for await (const { data, numRows } of rows.batches()) {
      writer.write(recordBatch(fields, data.children, numRows));
      count += numRows;
      yield Buffer.concat(sink.written.splice(0));
    }
    writer.close();
    yield Buffer.concat(sink.written);
  }
  await pipeline(bytes(), createWriteStream(path));
  return count;
}

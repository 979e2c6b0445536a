/** The kernel lacks Parquet's deprecated LZ4 codec, which Spark writes for `lz4`. It is given a copy that is not compressed. */
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

import type { StoredFile } from '../../../stores/store.ts';
import { type BlockCodec, lz4Codec } from '../bytes/blocks.ts';
import { damaged } from '../bytes/compression.ts';
import { hadoopBlocks } from '../bytes/frames.ts';
import { ByteReader } from '../bytes/reader.ts';
import type { FileAccess, FormatContext } from '../format.ts';
import { ThriftReader, type ThriftStruct } from './thrift.ts';

/** The ids of fields, from parquet.thrift. */
const FOOTER = { rows: 3, rowGroups: 4 };
const GROUP = { chunks: 1, rows: 3, offset: 5, storedBytes: 6 };
const CHUNK = { column: 3, indexes: [4, 5, 6, 7] };
const COLUMN = {
  codec: 4,
  storedBytes: 7,
  dataOffset: 9,
  indexOffset: 10,
  dictionaryOffset: 11,
  bloomFilter: [14, 15],
};
const PAGE = { type: 1, bytes: 2, storedBytes: 3, checksum: 4, version2: 8 };
const VERSION_2 = { definitionBytes: 5, repetitionBytes: 6, isCompressed: 7 };

const [UNCOMPRESSED, LZ4] = [0, 5];
const DICTIONARY_PAGE = 2;
const MAGIC = Buffer.from('PAR1');

/** Some writers gave this codec's name to a bare block, and only trying tells which it is. */
async function decompressed(stored: Buffer, size: number, codec: BlockCodec): Promise<Buffer> {
  const framed = await Array.fromAsync(hadoopBlocks(new ByteReader(Readable.from([stored])), codec)).catch(() => []);
  const joined = Buffer.concat(framed);
  const plain = joined.length === size ? joined : codec.decompress(stored, size);
  if (plain.length !== size) throw new Error('a page is damaged');
  return plain;
}

async function* plainPages(chunk: Buffer, codec: BlockCodec): AsyncGenerator<{ bytes: Buffer; isDictionary: boolean }> {
  for (const reader = new ThriftReader(chunk); reader.position < chunk.length;) {
    const header = reader.struct();
    const [size = 0, version2] = [header.number(PAGE.bytes), header.struct(PAGE.version2)];
    const stored = reader.take(header.number(PAGE.storedBytes) ?? 0);

    // In the second version of pages, the levels come first and are never compressed.
    const levels =
      (version2?.number(VERSION_2.definitionBytes) ?? 0) + (version2?.number(VERSION_2.repetitionBytes) ?? 0);
    const rest = stored.subarray(levels);
    const values = version2?.isFalse(VERSION_2.isCompressed) ? rest : await decompressed(rest, size - levels, codec);

    header.setNumber(PAGE.storedBytes, size);
    header.delete(PAGE.checksum);
    const bytes = Buffer.concat([header.toBytes(), stored.subarray(0, levels), values]);
    yield { bytes, isDictionary: header.number(PAGE.type) === DICTIONARY_PAGE };
  }
}

/** Gives the chunk's new bytes, and makes its metadata say that they are at `offset`. */
async function moved(chunk: ThriftStruct, offset: number, file: StoredFile, access: FileAccess): Promise<Buffer[]> {
  const column = chunk.struct(CHUNK.column);
  if (!column) throw new Error('a column has no metadata');
  const [data = 0, dictionary = 0] = [column.number(COLUMN.dataOffset), column.number(COLUMN.dictionaryOffset)];
  const start = dictionary > 0 && (data === 0 || dictionary < data) ? dictionary : data;
  const stored = await access.bytes(file, [start, start + (column.number(COLUMN.storedBytes) ?? 0)]);

  chunk.delete(...CHUNK.indexes);
  column.delete(COLUMN.indexOffset, COLUMN.dictionaryOffset, ...COLUMN.bloomFilter);
  if (start === dictionary) column.setNumber(COLUMN.dictionaryOffset, offset);
  column.setNumber(COLUMN.dataOffset, offset + Math.max(0, data - start));
  if (column.number(COLUMN.codec) !== LZ4) return [stored];

  const pages = await Array.fromAsync(plainPages(stored, await lz4Codec()));
  const [first] = pages;
  if (first?.isDictionary) column.setNumber(COLUMN.dictionaryOffset, offset);
  column.setNumber(COLUMN.dataOffset, offset + (first?.isDictionary ? first.bytes.length : 0));
  column.setNumber(COLUMN.codec, UNCOMPRESSED);
  column.setNumber(
    COLUMN.storedBytes,
    pages.reduce((total, { bytes }) => total + bytes.length, 0),
  );
  return pages.map(({ bytes }) => bytes);
}

async function* plainFile(
  file: StoredFile,
  firstRows: ReadonlySet<number>,
  access: FileAccess,
): AsyncGenerator<Buffer> {
  const end = file.bytes - 8;
  const size = (await access.bytes(file, [end, file.bytes])).readUInt32LE();
  const footer = new ThriftReader(await access.bytes(file, [end - size, end])).struct();
  yield MAGIC;

  const kept: ThriftStruct[] = [];
  let [offset, firstRow, keptRows] = [MAGIC.length, 0, 0];
  for (const group of footer.structs(FOOTER.rowGroups)) {
    const rows = group.number(GROUP.rows) ?? 0;
    const isKept = rows > 0 && firstRows.has(firstRow);
    firstRow += rows;
    if (!isKept) continue;

    for (const chunk of group.structs(GROUP.chunks)) {
      for (const bytes of await moved(chunk, offset, file, access)) {
        offset += bytes.length;
        yield bytes;
      }
    }
    group.delete(GROUP.offset, GROUP.storedBytes);
    kept.push(group);
    keptRows += rows;
  }

  footer.setStructs(FOOTER.rowGroups, kept);
  footer.setNumber(FOOTER.rows, keptRows);
  const [bytes, length] = [footer.toBytes(), Buffer.alloc(4)];
  length.writeUInt32LE(bytes.length);
  yield Buffer.concat([bytes, length, MAGIC]);
}

/** The path of a copy of the row groups that start with these rows. */
export async function withoutLz4(
  file: StoredFile,
  firstRows: readonly number[],
  context: FormatContext,
): Promise<string> {
  const path = await context.scratchPath();
  await pipeline(plainFile(file, new Set(firstRows), context.access), createWriteStream(path)).catch(
    (error: unknown) => {
      throw damaged(file.url, error);
    },
  );
  return path;
}

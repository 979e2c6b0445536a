/**
 * A map task leaves a data file and an index.
 *
 * The data file holds one block for each partition, end to end. A block is any number of pieces, and a piece is its length
 * in 8 bytes, that many bytes, which stand by themselves, and their CRC-32 in 4 bytes, or `NO_CHECKSUM`. So any run of
 * blocks is also a run of pieces. Spills, cached blocks and checkpoints are runs of pieces too.
 *
 * The index is 4 bytes of magic, the version in 4 bytes, then the offset of each block and the end of the last in 8 bytes
 * each, and the CRC-32 of all that. All numbers are big-endian.
 */
import { crc32 } from 'node:zlib';

import { RingsideError } from '../errors/error.ts';

const MAGIC = 'RSIX';
const VERSION = 3;
const INDEX_HEADER_BYTES = 8;

export const LENGTH_BYTES = 8;
export const CHECKSUM_BYTES = 4;
/** "NONE". It is not 0, which is what a page that a disk has lost reads as. */
export const NO_CHECKSUM = 0x4e4f4e45;

export function corrupt(problem: string): RingsideError {
  return new RingsideError('CORRUPT_SHUFFLE_FILE', `A shuffle file is damaged: ${problem}.`, { transient: true });
}

export function encodeLength(length: number): Buffer {
  const bytes = Buffer.alloc(LENGTH_BYTES);
  bytes.writeBigUInt64BE(BigInt(length));
  return bytes;
}

export function encodeChecksum(checksum: number): Buffer {
  const bytes = Buffer.alloc(CHECKSUM_BYTES);
  bytes.writeUInt32BE(checksum);
  return bytes;
}

export function pieceOf(content: Uint8Array, checked = true): Buffer {
  return Buffer.concat([encodeLength(content.length), content, encodeChecksum(checked ? crc32(content) : NO_CHECKSUM)]);
}

export function encodeIndex(blockBytes: readonly number[]): Buffer {
  const header = Buffer.alloc(INDEX_HEADER_BYTES, MAGIC);
  header.writeUInt32BE(VERSION, MAGIC.length);
  let end = 0;
  const index = Buffer.concat([header, encodeLength(0), ...blockBytes.map((bytes) => encodeLength((end += bytes)))]);
  return Buffer.concat([index, encodeChecksum(crc32(index))]);
}

/** Where the blocks `from` up to `to` lie in the data file. */
export function spanInIndex(index: Buffer, from: number, to: number): { start: number; end: number } {
  const place = (block: number) => INDEX_HEADER_BYTES + block * LENGTH_BYTES;
  if (index.length < place(to + 1) + CHECKSUM_BYTES) throw corrupt('its index is cut short');
  if (index.toString('latin1', 0, MAGIC.length) !== MAGIC || index.readUInt32BE(MAGIC.length) !== VERSION) {
    throw corrupt(`its index is not of version ${VERSION}`);
  }

  const [start, end] = [Number(index.readBigUInt64BE(place(from))), Number(index.readBigUInt64BE(place(to)))];
  if (end < start) throw corrupt('its index runs backwards');

  const checked = index.subarray(0, -CHECKSUM_BYTES);
  if (crc32(checked) !== index.readUInt32BE(checked.length)) throw corrupt('the checksum of its index does not match');
  return { start, end };
}

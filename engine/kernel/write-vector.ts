/** Copies Arrow columns into the kernel's vectors. */
import { isUtf8 } from 'node:buffer';

import duckdb from '@duckdb/node-bindings';
import type { Data } from 'apache-arrow';

import { bitAt, bytesOf, childOf, entryType, fixedWidthArrays, offsetsOf, packBits } from '../arrow/values.ts';
import { type DataType, storageType, VOID } from '../plan/types.ts';
import { decimalBytes, INLINE_STRING_BYTES } from './logical-types.ts';

function fill(vector: duckdb.Vector, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}

function decimals(data: Data, precision: number, start: number, count: number): Uint8Array {
  const width = decimalBytes(precision);
  const wide = bytesOf(data).subarray(start * 16, (start + count) * 16);
  if (width === 16) return wide;

  const narrow = new Uint8Array(count * width);
  for (let row = 0; row < count; row++) {
    for (let at = 0; at < width; at++) narrow[row * width + at] = wide[row * 16 + at] ?? 0;
  }
  return narrow;
}

/** Has the vector own a copy of the bytes, as the value of its first row, and gives the two halves of their address. */
function lodge(vector: duckdb.Vector, bytes: Uint8Array): { low: number; high: number } {
  duckdb.vector_assign_string_element_len(vector, 0, bytes);
  const entry = Buffer.from(duckdb.vector_get_data(vector, 16));
  return { low: entry.readUInt32LE(8), high: entry.readUInt32LE(12) };
}

/**
 * An entry is a length, and then the string itself or else its first four bytes and its address. A call for each long string
 * would cost more than all else in a scan, so they all point into one copy.
 */
function writeStrings(vector: duckdb.Vector, data: Data, start: number, count: number, isText: boolean): void {
  const [offsets, bytes] = [offsetsOf(data), bytesOf(data)];
  const first = offsets[start] ?? 0;
  const all = bytes.subarray(first, offsets[start + count]);
  const entries = new Uint8Array(count * 16);
  const words = new Uint32Array(entries.buffer);
  // The kernel refuses text that is not UTF-8, and leaves no address.
  const canShare = all.length > INLINE_STRING_BYTES && (!isText || isUtf8(all));
  const apart: number[] = [];
  let address: ReturnType<typeof lodge> | undefined;

  for (let row = 0; row < count; row++) {
    const from = offsets[start + row] ?? 0;
    const length = (offsets[start + row + 1] ?? 0) - from;
    const isLong = length > INLINE_STRING_BYTES;
    if (isLong && !canShare) {
      apart.push(row);
      continue;
    }

    words[row * 4] = length;
    for (let at = (isLong ? 4 : length) - 1; at >= 0; at--) entries[row * 16 + 4 + at] = bytes[from + at] ?? 0;
    if (isLong) {
      address ??= lodge(vector, all);
      const low = address.low + from - first;
      words[row * 4 + 2] = low;
      words[row * 4 + 3] = address.high + Number(low >= 2 ** 32);
    }
  }
  fill(vector, entries);
  for (const row of apart) {
    duckdb.vector_assign_string_element_len(
      vector,
      row,
      bytes.subarray(offsets[start + row], offsets[start + row + 1]),
    );
  }
}

function writeLists(vector: duckdb.Vector, data: Data, element: DataType, start: number, count: number): void {
  const offsets = offsetsOf(data);
  const first = offsets[start] ?? 0;
  const total = (offsets[start + count] ?? 0) - first;

  const entries = new Uint32Array(count * 4);
  for (let row = 0; row < count; row++) {
    const from = offsets[start + row] ?? 0;
    entries[row * 4] = from - first;
    entries[row * 4 + 2] = (offsets[start + row + 1] ?? 0) - from;
  }
  fill(vector, entries);
  duckdb.list_vector_reserve(vector, total);
  duckdb.list_vector_set_size(vector, total);
  writeVector(duckdb.list_vector_get_child(vector), childOf(data), element, first, total);
}

/** Puts `count` rows of a column, from row `start`, at the beginning of an empty vector. */
export function writeVector(vector: duckdb.Vector, data: Data, given: DataType, start: number, count: number): void {
  if (count === 0) return;
  const type = storageType(given);
  if (type.kind === 'void' || data.nullCount > 0) {
    const { buffer } = packBits(count, (row) => type.kind !== 'void' && data.getValid(start + row));
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, buffer as ArrayBuffer, 0, buffer.byteLength);
  }

  switch (type.kind) {
    case 'void':
      return;
    case 'boolean': {
      const isTrue = (row: number) => bitAt(data.values as Uint8Array, data.offset + start + row);
      return fill(
        vector,
        new Uint8Array(count).map((_zero, row) => Number(isTrue(row))),
      );
    }
    case 'decimal':
      return fill(vector, decimals(data, type.precision, start, count));
    case 'string':
    case 'binary':
      return writeStrings(vector, data, start, count, type.kind === 'string');
    case 'array':
    case 'map':
      return writeLists(vector, data, type.kind === 'map' ? entryType(type) : type.element, start, count);
    case 'struct':
      if (type.fields.length === 0)
        return writeVector(duckdb.struct_vector_get_child(vector, 0), data, VOID, start, count);
      return type.fields.forEach((field, index) =>
        writeVector(duckdb.struct_vector_get_child(vector, index), childOf(data, index), field.type, start, count),
      );
    default: {
      const width = fixedWidthArrays[type.kind].BYTES_PER_ELEMENT;
      return fill(vector, bytesOf(data).subarray(start * width, (start + count) * width));
    }
  }
}

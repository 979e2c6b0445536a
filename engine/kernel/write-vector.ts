/** Copies Arrow columns into the kernel's vectors. */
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

/** Short strings go in with one copy for all of them. Each longer one takes a call, since the vector must own it. */
function writeStrings(vector: duckdb.Vector, data: Data, start: number, count: number): void {
  const [offsets, bytes] = [offsetsOf(data), bytesOf(data)];
  const entries = new Uint8Array(count * 16);
  const long: number[] = [];

  for (let row = 0; row < count; row++) {
    const from = offsets[start + row] ?? 0;
    const length = (offsets[start + row + 1] ?? 0) - from;
    if (length > INLINE_STRING_BYTES) long.push(row);
    else {
      entries[row * 16] = length;
      for (let at = 0; at < length; at++) entries[row * 16 + 4 + at] = bytes[from + at] ?? 0;
    }
  }
  fill(vector, entries);
  for (const row of long) {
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
      return writeStrings(vector, data, start, count);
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

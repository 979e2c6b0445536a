/** Copies the kernel's vectors into Arrow columns. */
import duckdb from '@duckdb/node-bindings';
import type { Data, RecordBatch } from 'apache-arrow';

import { numbered, recordBatch } from '../arrow/schema.ts';
import { bitAt, column, type ColumnParts, entryType, fixedWidthArrays, packBits } from '../arrow/values.ts';
import { type DataType, storageType } from '../plan/types.ts';
import { decimalBytes, INLINE_STRING_BYTES } from './logical-types.ts';

/** Which rows to take of a vector that has `size`: the elements of lists can lie in any order, and be shared. */
interface Rows {
  readonly size: number;
  readonly picked?: readonly number[] | undefined;
}

function countOf({ size, picked }: Rows): number {
  return picked?.length ?? size;
}

/** A copy of the rows' bytes, as the vector's own memory goes with its chunk. */
function copyRows(vector: duckdb.Vector, { size, picked }: Rows, width: number): Uint8Array<ArrayBuffer> {
  if (size === 0) return new Uint8Array(0);
  const source = duckdb.vector_get_data(vector, size * width);
  if (!picked) return new Uint8Array(source);

  const bytes = new Uint8Array(picked.length * width);
  picked.forEach((row, index) => bytes.set(source.subarray(row * width, (row + 1) * width), index * width));
  return bytes;
}

function validity(vector: duckdb.Vector, { size, picked }: Rows): Uint8Array | undefined {
  const bits = size > 0 ? (duckdb.vector_get_validity(vector, Math.ceil(size / 64) * 8) as Uint8Array | null) : null;
  if (!bits) return undefined;
  return picked ? packBits(picked.length, (index) => bitAt(bits, picked[index] ?? 0)) : new Uint8Array(bits);
}

function decimals(vector: duckdb.Vector, rows: Rows, precision: number): Uint32Array {
  const width = decimalBytes(precision);
  const { buffer } = copyRows(vector, rows, width);
  if (width === 16) return new Uint32Array(buffer);

  const narrow = width === 2 ? new Int16Array(buffer) : new Int32Array(buffer);
  const words = width === 8 ? 2 : 1;
  const wide = new Int32Array(countOf(rows) * 4);
  for (let row = 0; row < countOf(rows); row++) {
    const top = narrow[row * words + words - 1] ?? 0;
    wide[row * 4] = narrow[row * words] ?? 0;
    wide[row * 4 + 1] = words === 2 ? top : top >> 31;
    wide[row * 4 + 2] = wide[row * 4 + 3] = top >> 31;
  }
  return new Uint32Array(wide.buffer);
}

function strings(vector: duckdb.Vector, rows: Rows, isValid: (row: number) => boolean): Omit<ColumnParts, 'length'> {
  const count = countOf(rows);
  const entries = copyRows(vector, rows, 16);
  const words = new Uint32Array(entries.buffer);

  const valueOffsets = new Int32Array(count + 1);
  let total = 0;
  for (let row = 0; row < count; row++) valueOffsets[row + 1] = total += isValid(row) ? (words[row * 4] ?? 0) : 0;

  const data = new Uint8Array(total);
  for (let row = 0; row < count; row++) {
    const start = valueOffsets[row] ?? 0;
    const length = (valueOffsets[row + 1] ?? 0) - start;
    if (length > INLINE_STRING_BYTES)
      data.set(duckdb.get_data_from_pointer(entries.buffer, row * 16 + 8, length), start);
    else for (let at = 0; at < length; at++) data[start + at] = entries[row * 16 + 4 + at] ?? 0;
  }
  return { data, valueOffsets };
}

function lists(vector: duckdb.Vector, rows: Rows, element: DataType, isValid: (row: number) => boolean) {
  const words = new Uint32Array(copyRows(vector, rows, 16).buffer);
  const valueOffsets = new Int32Array(countOf(rows) + 1);
  const picked: number[] = [];

  for (let row = 0; row < countOf(rows); row++) {
    const [start = 0, length = 0] = isValid(row) ? [words[row * 4], words[row * 4 + 2]] : [];
    for (let index = 0; index < length; index++) picked.push(start + index);
    valueOffsets[row + 1] = picked.length;
  }
  const elements = { size: duckdb.list_vector_get_size(vector), picked };
  return { valueOffsets, child: readRows(duckdb.list_vector_get_child(vector), element, elements) };
}

function readRows(vector: duckdb.Vector, given: DataType, rows: Rows, parentBitmap?: Uint8Array): Data {
  const type = storageType(given);
  const length = countOf(rows);
  // The fields of a NULL struct may hold anything, dangling pointers included.
  const own = validity(vector, rows);
  const nullBitmap =
    own && parentBitmap ? own.map((byte, index) => byte & (parentBitmap[index] ?? 0)) : (own ?? parentBitmap);
  const isValid = (row: number) => !nullBitmap || bitAt(nullBitmap, row);
  const made = (parts: Omit<ColumnParts, 'length'>) => column(type, { length, nullBitmap, ...parts });

  switch (type.kind) {
    case 'void':
      return made({});
    case 'boolean': {
      const bytes = copyRows(vector, rows, 1);
      return made({ data: packBits(length, (row) => bytes[row] !== 0) });
    }
    case 'decimal':
      return made({ data: decimals(vector, rows, type.precision) });
    case 'string':
    case 'binary':
      return made(strings(vector, rows, isValid));
    case 'array':
    case 'map':
      return made(lists(vector, rows, type.kind === 'map' ? entryType(type) : type.element, isValid));
    case 'struct': {
      const part = (index: number) => duckdb.struct_vector_get_child(vector, index);
      return made({ children: type.fields.map((field, index) => readRows(part(index), field.type, rows, nullBitmap)) });
    }
    default: {
      const Values = fixedWidthArrays[type.kind];
      return made({ data: new Values(copyRows(vector, rows, Values.BYTES_PER_ELEMENT).buffer) });
    }
  }
}

export function readColumns(chunk: duckdb.DataChunk, types: readonly DataType[]): Data[] {
  const size = duckdb.data_chunk_get_size(chunk);
  return types.map((type, index) => readRows(duckdb.data_chunk_get_vector(chunk, index), type, { size }));
}

export function readChunk(chunk: duckdb.DataChunk, types: readonly DataType[]): RecordBatch {
  return recordBatch(numbered(types), readColumns(chunk, types), duckdb.data_chunk_get_size(chunk));
}

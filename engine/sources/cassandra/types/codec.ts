import * as arrow from 'apache-arrow';

import { arrowType } from '../../../arrow/schema.ts';
import type { DataType } from '../../../plan/types.ts';
import type { Cells } from './cells.ts';

/** Gives the CQL bytes of a column's value at an index where it is not null. */
export type Encoder = (index: number) => Buffer;

/** How one scalar CQL type appears in SQL, and how whole columns of it pass between the two. */
export interface Codec {
  readonly sql: DataType;
  /** Set for the types whose values Cassandra packs into a vector without their lengths. */
  readonly packedWidth?: number;
  decode(cells: Cells): arrow.Data;
  encoder(data: arrow.Data): Encoder;
}

/** A value for a message, which must stay readable however large the value is. */
export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}...` : text;
}

/**
 * A column of `width` bytes a value, each put in place by `copy`. CQL allows a value of no bytes for these types too,
 * which no SQL value stands for; it is read as null, as Cassandra's own drivers do.
 */
export function fixedColumn(
  sql: DataType,
  width: number,
  cells: Cells,
  copy: (target: DataView, at: number, start: number, length: number) => void,
): arrow.Data {
  const target = new DataView(new ArrayBuffer(cells.count * width));
  for (let index = 0; index < cells.count; index++) {
    const length = cells.length(index);
    if (length > 0) copy(target, index * width, cells.start(index), length);
  }

  const type = arrowType(sql);
  const { nullCount, nullBitmap } = cells.validity(1);
  const values = new (type.ArrayType as new (buffer: ArrayBuffer) => Uint8Array)(target.buffer);
  return new arrow.Data(type, 0, cells.count, nullCount, [undefined, values, nullBitmap]);
}

/** A column of strings or binaries, the values of which lie in `values` between neighbouring `offsets`. */
export function variableColumn(
  sql: DataType,
  cells: Cells,
  minLength: number,
  offsets: Int32Array,
  values: Uint8Array,
): arrow.Data {
  const { nullCount, nullBitmap } = cells.validity(minLength);
  return new arrow.Data(arrowType(sql), 0, cells.count, nullCount, [offsets, values, nullBitmap]);
}

/** The values of a fixed-width column, which Arrow keeps little-endian. */
export function valuesView(data: arrow.Data): DataView {
  const values = data.values as Uint8Array;
  return new DataView(values.buffer, values.byteOffset, values.byteLength);
}

/** Where the bytes or the elements of a value begin. Those of the next value begin where they end. */
export function offsetAt(data: arrow.Data, index: number): number {
  return (data.valueOffsets as Int32Array)[index] ?? 0;
}

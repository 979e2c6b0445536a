/** Between Arrow columns and the engine's own values. */
import * as arrow from 'apache-arrow';

import { present } from '../errors/error.ts';
import { type DataType, type StorageType, storageType } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import { arrowType } from './schema.ts';

/** The array that holds each type whose values all have one size. */
export const fixedWidthArrays = {
  tinyint: Int8Array,
  smallint: Int16Array,
  int: Int32Array,
  date: Int32Array,
  bigint: BigInt64Array,
  timestamp: BigInt64Array,
  timestamp_ntz: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
};

export interface ColumnParts {
  readonly length: number;
  /** A bit for each row, set unless it is NULL. Absent when none is. */
  readonly nullBitmap?: Uint8Array | undefined;
  readonly data?: ArrayBufferView;
  readonly valueOffsets?: Int32Array;
  readonly child?: arrow.Data;
  readonly children?: arrow.Data[];
}

/** `makeData` has one overload for each Arrow type, none of which takes a type that is known only at run time. */
export function column(type: DataType, parts: ColumnParts): arrow.Data {
  return (arrow.makeData as (props: object) => arrow.Data)({ ...parts, type: arrowType(type) });
}

export function entryType({ key, value }: Extract<DataType, { kind: 'map' }>): DataType {
  const fields = [
    { name: 'key', type: key, nullable: false },
    { name: 'value', type: value, nullable: true },
  ];
  return { kind: 'struct', fields };
}

export function childOf(data: arrow.Data, index = 0): arrow.Data {
  return present(data.children[index], 'child column');
}

export function offsetsOf(data: arrow.Data): Int32Array {
  return data.valueOffsets as Int32Array;
}

export function bytesOf(data: arrow.Data): Buffer {
  const values = data.values as ArrayBufferView;
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

export function bitAt(bits: Uint8Array, index: number): boolean {
  return (((bits[index >> 3] ?? 0) >> (index & 7)) & 1) === 1;
}

export function packBits(length: number, isSet: (index: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(length / 64) * 8);
  for (let index = 0; index < length; index++) {
    if (isSet(index)) bits[index >> 3] = (bits[index >> 3] ?? 0) | (1 << (index & 7));
  }
  return bits;
}

function reader(data: arrow.Data, type: StorageType): (row: number) => Value {
  const spanned = <Result>(read: (start: number, end: number) => Result) => {
    const offsets = offsetsOf(data);
    return (row: number) => read(offsets[row] ?? 0, offsets[row + 1] ?? 0);
  };

  switch (type.kind) {
    case 'void':
      return () => null;
    case 'boolean':
      return (row) => bitAt(data.values as Uint8Array, data.offset + row);
    case 'decimal': {
      const bytes = bytesOf(data);
      return (row) => (bytes.readBigInt64LE(row * 16 + 8) << 64n) | bytes.readBigUInt64LE(row * 16);
    }
    case 'string':
    case 'binary': {
      const bytes = bytesOf(data);
      return type.kind === 'string'
        ? spanned((start, end) => bytes.toString('utf8', start, end))
        : spanned((start, end) => new Uint8Array(bytes.subarray(start, end)));
    }
    case 'array':
    case 'map': {
      const elements = valuesOf(childOf(data), type.kind === 'map' ? entryType(type) : type.element);
      return spanned((start, end) => elements.slice(start, end));
    }
    case 'struct': {
      const fields = type.fields.map((field, index) => valuesOf(childOf(data, index), field.type));
      return (row) => fields.map((values) => values[row] ?? null);
    }
    default:
      return (row) => (data.values as ArrayLike<number | bigint>)[row] ?? null;
  }
}

export function valuesOf(data: arrow.Data, type: DataType): Value[] {
  const read = reader(data, storageType(type));
  const values = new Array<Value>(data.length);
  for (let row = 0; row < data.length; row++) values[row] = data.getValid(row) ? read(row) : null;
  return values;
}

export function rowsOf(batch: arrow.RecordBatch, types: readonly DataType[]): Value[][] {
  const columns = types.map((type, index) => valuesOf(childOf(batch.data, index), type));
  return Array.from({ length: batch.numRows }, (_unused, row) => columns.map((values) => values[row] ?? null));
}

function runningTotals(sizes: readonly number[]): Int32Array {
  const offsets = new Int32Array(sizes.length + 1);
  sizes.forEach((size, index) => (offsets[index + 1] = (offsets[index] ?? 0) + size));
  return offsets;
}

function contents(values: readonly Value[], type: StorageType): Omit<ColumnParts, 'length'> {
  switch (type.kind) {
    case 'void':
      return {};
    case 'boolean':
      return { data: packBits(values.length, (row) => values[row] === true) };
    case 'decimal': {
      const halves = (values as (bigint | null)[]).flatMap((value) => [value ?? 0n, (value ?? 0n) >> 64n]);
      return { data: new Uint32Array(BigInt64Array.from(halves).buffer) };
    }
    case 'string':
    case 'binary': {
      const pieces = (values as (string | Uint8Array | null)[]).map((value) => Buffer.from(value ?? ''));
      return { data: Buffer.concat(pieces), valueOffsets: runningTotals(pieces.map(({ length }) => length)) };
    }
    case 'array':
    case 'map': {
      const lists = (values as (Value[] | null)[]).map((list) => list ?? []);
      const child = columnOf(lists.flat(), type.kind === 'map' ? entryType(type) : type.element);
      return { child, valueOffsets: runningTotals(lists.map(({ length }) => length)) };
    }
    case 'struct': {
      const field = (index: number) => (values as (Value[] | null)[]).map((struct) => struct?.[index] ?? null);
      return { children: type.fields.map((part, index) => columnOf(field(index), part.type)) };
    }
    default: {
      const data = new fixedWidthArrays[type.kind](values.length);
      values.forEach((value, row) => {
        if (value !== null) data[row] = value as number | bigint;
      });
      return { data };
    }
  }
}

export function columnOf(values: readonly Value[], type: DataType): arrow.Data {
  const nullBitmap = values.includes(null) ? packBits(values.length, (row) => values[row] !== null) : undefined;
  return column(type, { length: values.length, nullBitmap, ...contents(values, storageType(type)) });
}

import * as arrow from 'apache-arrow';

import { arrowType } from '../../../arrow/schema.ts';
import { present } from '../../../errors/error.ts';
import { Cells } from './cells.ts';
import { codecOf, type CqlField, type CqlType, packedWidthOf, sqlTypeOf } from './cql-type.ts';
import { readVint } from './integers.ts';
import { cutShort } from './unfit.ts';

/** One Arrow column from CQL values. The parts of nested values are located first, and then decoded as columns too. */
export function decodeColumn(type: CqlType, cells: Cells): arrow.Data {
  switch (type.kind) {
    case 'list':
    case 'set': {
      const offsets = offsetsOf(cells, (index) => entryCount(cells, index));
      const elements = childCells(cells, offsets);
      locateEntries(cells, [elements]);
      return nested(type, cells, offsets, [decodeColumn(type.element, elements)]);
    }
    case 'map': {
      const offsets = offsetsOf(cells, (index) => entryCount(cells, index));
      const [keys, values] = [childCells(cells, offsets), childCells(cells, offsets)];
      locateEntries(cells, [keys, values]);
      const entries = arrow.makeData({
        type: new arrow.Struct(entryFieldsOf(type)),
        length: keys.count,
        children: [decodeColumn(type.key, keys), decodeColumn(type.value, values)],
      });
      return nested(type, cells, offsets, [entries]);
    }
    case 'vector': {
      const offsets = offsetsOf(cells, () => type.dimension);
      const elements = childCells(cells, offsets);
      locateVectorElements(cells, type.dimension, packedWidthOf(type.element), elements);
      return nested(type, cells, offsets, [decodeColumn(type.element, elements)]);
    }
    case 'tuple':
    case 'udt':
      return nested(type, cells, undefined, decodeFields(type.fields, cells));
    default:
      return codecOf(type).decode(cells);
  }
}

function entryFieldsOf(map: CqlType): arrow.Field[] {
  const [entries] = arrowType(sqlTypeOf(map)).children as arrow.Field<arrow.Struct>[];
  return present(entries, 'map entries').type.children;
}

function nested(type: CqlType, cells: Cells, offsets: Int32Array | undefined, children: arrow.Data[]): arrow.Data {
  const { nullCount, nullBitmap } = cells.validity(1);
  return new arrow.Data(
    arrowType(sqlTypeOf(type)),
    0,
    cells.count,
    nullCount,
    [offsets, undefined, nullBitmap],
    children,
  );
}

function entryCount(cells: Cells, index: number): number {
  if (cells.length(index) < 4) throw cutShort();
  return cells.view.getUint32(cells.start(index));
}

/** Every part takes a byte or more, so no value can ask for room that is out of proportion to its size. */
function offsetsOf(cells: Cells, sizeOf: (index: number) => number): Int32Array {
  const offsets = new Int32Array(cells.count + 1);
  let total = 0;
  for (let index = 0; index < cells.count; index++) {
    const length = Math.max(0, cells.length(index));
    const size = length > 0 ? sizeOf(index) : 0;
    if (size > length) throw cutShort();
    offsets[index + 1] = total += size;
  }
  return offsets;
}

function childCells(cells: Cells, offsets: Int32Array): Cells {
  return new Cells(cells.bytes, offsets.at(-1) ?? 0);
}

/** A collection is a count, and then that many entries of one value for each of `parts`. */
function locateEntries(cells: Cells, parts: readonly Cells[]): void {
  for (let index = 0; index < cells.count; index++) {
    if (cells.length(index) <= 0) continue;
    let position = cells.start(index) + 4;
    const end = cells.start(index) + cells.length(index);
    for (let left = entryCount(cells, index); left > 0; left--) {
      for (const part of parts) position = part.addPrefixed(position, end);
    }
  }
}

function locateVectorElements(cells: Cells, dimension: number, width: number | undefined, elements: Cells): void {
  for (let index = 0; index < cells.count; index++) {
    if (cells.length(index) <= 0) continue;
    let position = cells.start(index);
    const end = position + cells.length(index);
    for (let left = dimension; left > 0; left--) {
      if (width === undefined) {
        const length = readVint(cells.bytes, position, end);
        position = elements.add(length.end, Number(length.value), end);
      } else {
        position = elements.add(position, width, end);
      }
    }
  }
}

/** A value that was written before its type gained fields ends early, and those fields are null. */
function decodeFields(fields: readonly CqlField[], cells: Cells): arrow.Data[] {
  const columns = fields.map(({ type }) => ({ type, values: new Cells(cells.bytes, cells.count) }));
  for (let index = 0; index < cells.count; index++) {
    let position = cells.start(index);
    const end = position + cells.length(index);
    for (const { values } of columns) {
      if (position < end) position = values.addPrefixed(position, end);
      else values.addNull();
    }
  }
  return columns.map(({ type, values }) => decodeColumn(type, values));
}

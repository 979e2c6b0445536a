import * as arrow from 'apache-arrow';

import { arrowType } from '../../../arrow/schema.ts';
import { present } from '../../../errors/error.ts';
import { Cells } from './cells.ts';
import { codecOf, type CqlField, type CqlType, packedWidthOf, sqlTypeOf } from './cql-type.ts';
import { readVint } from './integers.ts';

/** One Arrow column from CQL values. The parts of nested values are located first, and then decoded as columns too. */
export function decodeColumn(type: CqlType, cells: Cells): arrow.Data {
  switch (type.kind) {
    case 'list':
    case 'set': {
      const offsets = offsetsOf(cells, (start) => cells.view.getInt32(start));
      const elements = childCells(cells, offsets);
      locateEntries(cells, [elements]);
      return nested(type, cells, offsets, [decodeColumn(type.element, elements)]);
    }
    case 'map': {
      const offsets = offsetsOf(cells, (start) => cells.view.getInt32(start));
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

function offsetsOf(cells: Cells, sizeAt: (start: number) => number): Int32Array {
  const offsets = new Int32Array(cells.count + 1);
  let total = 0;
  for (let index = 0; index < cells.count; index++) {
    if (cells.length(index) > 0) total += sizeAt(cells.start(index));
    offsets[index + 1] = total;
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
    for (let left = cells.view.getInt32(cells.start(index)); left > 0; left--) {
      for (const part of parts) position = part.addPrefixed(position);
    }
  }
}

function locateVectorElements(cells: Cells, dimension: number, width: number | undefined, elements: Cells): void {
  for (let index = 0; index < cells.count; index++) {
    if (cells.length(index) <= 0) continue;
    let position = cells.start(index);
    for (let left = dimension; left > 0; left--) {
      if (width === undefined) {
        const length = readVint(cells.bytes, position);
        position = elements.add(length.end, Number(length.value));
      } else {
        position = elements.add(position, width);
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
      if (position < end) position = values.addPrefixed(position);
      else values.addNull();
    }
  }
  return columns.map(({ type, values }) => decodeColumn(type, values));
}

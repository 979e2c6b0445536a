import * as arrow from 'apache-arrow';

import { BOOLEAN, type DataType } from '../../../plan/types.ts';
import { setBit } from './cells.ts';
import { type Codec, fixedColumn, valuesView } from './codec.ts';
import { checkWidth } from './unfit.ts';

/** An integer or a floating-point number, which differs between CQL and Arrow only in the order of its bytes. */
export function byteSwapped(sql: DataType, width: 1 | 2 | 4 | 8): Codec {
  return {
    sql,
    decode: (cells) =>
      fixedColumn(sql, width, cells, (target, at, start, length) => {
        checkWidth(length, width);
        swap(cells.view, start, target, at, width);
      }),
    encoder(data) {
      const values = valuesView(data);
      return (index) => {
        const bytes = Buffer.allocUnsafe(width);
        const last = (index + 1) * width - 1;
        for (let offset = 0; offset < width; offset++) bytes[offset] = values.getUint8(last - offset);
        return bytes;
      };
    },
  };
}

function swap(source: DataView, start: number, target: DataView, at: number, width: number): void {
  if (width === 8) {
    target.setInt32(at, source.getInt32(start + 4), true);
    target.setInt32(at + 4, source.getInt32(start), true);
  } else if (width === 4) target.setInt32(at, source.getInt32(start), true);
  else if (width === 2) target.setInt16(at, source.getInt16(start), true);
  else target.setInt8(at, source.getInt8(start));
}

export const booleanCodec: Codec = {
  sql: BOOLEAN,
  decode(cells) {
    const bits = new Uint8Array((cells.count + 7) >> 3);
    for (let index = 0; index < cells.count; index++) {
      if (cells.length(index) <= 0) continue;
      checkWidth(cells.length(index), 1);
      if (cells.bytes[cells.start(index)] !== 0) setBit(bits, index);
    }
    return arrow.makeData({ type: new arrow.Bool(), ...cells.validity(1), data: bits });
  },
  encoder(data) {
    const bits = valuesView(data);
    return (index) => {
      // Slicing cannot cut a bitmap at any bit, so it leaves the offset to the reader.
      const bit = data.offset + index;
      return Buffer.of((bits.getUint8(bit >> 3) >> (bit & 7)) & 1);
    };
  },
};

import { isAscii } from 'node:buffer';

import type * as arrow from 'apache-arrow';

import { type DataType, STRING } from '../../../plan/types.ts';
import { type Codec, type Encoder, excerpt, offsetAt, variableColumn } from './codec.ts';
import { UnfitValue } from './unfit.ts';

/** Up to this length, a loop is faster than a call into the runtime. */
const SHORT_COPY = 48;

export function copyBytes(source: Uint8Array, start: number, length: number, target: Uint8Array, at: number): void {
  if (length > SHORT_COPY) target.set(source.subarray(start, start + length), at);
  else for (let offset = 0; offset < length; offset++) target[at + offset] = source[start + offset] ?? 0;
}

/** The bytes are copied, since a value may wait in an open batch for longer than its column lives. */
function bytesOf(data: arrow.Data): Encoder {
  const values = data.values as Uint8Array;
  return (index) => {
    const start = offsetAt(data, index);
    const bytes = Buffer.allocUnsafe(offsetAt(data, index + 1) - start);
    copyBytes(values, start, bytes.length, bytes, 0);
    return bytes;
  };
}

/** Text or a blob, whose bytes are the same on both sides. */
export function verbatim(sql: DataType): Codec {
  return {
    sql,
    decode(cells) {
      const offsets = new Int32Array(cells.count + 1);
      let total = 0;
      for (let index = 0; index < cells.count; index++) offsets[index + 1] = total += Math.max(0, cells.length(index));

      const values = new Uint8Array(total);
      for (let index = 0; index < cells.count; index++) {
        copyBytes(cells.bytes, cells.start(index), cells.length(index), values, offsets[index] ?? 0);
      }
      return variableColumn(sql, cells, 0, offsets, values);
    },
    encoder: bytesOf,
  };
}

export const asciiCodec: Codec = {
  ...verbatim(STRING),
  encoder(data) {
    const encode = bytesOf(data);
    return (index) => {
      const bytes = encode(index);
      if (!isAscii(bytes)) throw new UnfitValue(`"${excerpt(bytes.toString())}" is not ASCII`);
      return bytes;
    };
  },
};

/** How a type that SQL lacks is written as ASCII text. */
export interface Spelling {
  /** For messages, such as "a UUID". */
  readonly expected: string;
  readonly maxLength: number;
  /** Puts the text of the value between `start` and `end` into `target`, and gives its length. */
  print(bytes: Buffer, start: number, end: number, target: Buffer, at: number): number;
  /** Gives nothing for text that is not `expected`. */
  parse(text: string): Buffer | undefined;
}

export function spelled(spelling: Spelling): Codec {
  return {
    sql: STRING,
    decode(cells) {
      const offsets = new Int32Array(cells.count + 1);
      const text = Buffer.alloc(cells.count * spelling.maxLength);
      let total = 0;
      for (let index = 0; index < cells.count; index++) {
        const start = cells.start(index);
        const length = cells.length(index);
        if (length > 0) total += spelling.print(cells.bytes, start, start + length, text, total);
        offsets[index + 1] = total;
      }
      return variableColumn(STRING, cells, 1, offsets, new Uint8Array(text.buffer, text.byteOffset, total));
    },
    encoder(data) {
      const textAt = bytesOf(data);
      return (index) => {
        const text = textAt(index).toString();
        const bytes = spelling.parse(text);
        if (!bytes) throw new UnfitValue(`"${excerpt(text)}" is not ${spelling.expected}`);
        return bytes;
      };
    },
  };
}

/** Sketches are written in the formats of Apache DataSketches, as Spark's are, so that each can read the other's. */
import { RingsideError } from '../../../errors/error.ts';

const BATCH_SIZE = 64;

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Gives a reader that fails by name on bytes that `read` refuses, or that end too soon. */
export function reader<Sketch>(condition: string, maker: string, read: (bytes: Buffer) => Sketch | undefined) {
  return (bytes: Uint8Array): Sketch => {
    try {
      const sketch = read(bufferOf(bytes));
      if (sketch !== undefined) return sketch;
    } catch (error) {
      const { code } = error as { code?: string };
      if (code !== 'ERR_OUT_OF_RANGE' && code !== 'ERR_BUFFER_OUT_OF_BOUNDS') throw error;
    }
    throw new RingsideError(condition, `These bytes are not a sketch such as ${maker} makes.`);
  };
}

/** A sketch takes far more room once it is read, so only a few are at a time. */
export function unionOfAll<Sketch>(
  all: readonly Uint8Array[],
  read: (bytes: Uint8Array) => Sketch,
  union: (sketches: Sketch[]) => Sketch,
): Sketch {
  const batch = (start: number) => all.slice(start, start + BATCH_SIZE).map(read);
  let result = union(batch(0));
  for (let start = BATCH_SIZE; start < all.length; start += BATCH_SIZE) result = union([result, ...batch(start)]);
  return result;
}

/** Reads `count` items of one width. A count that the bytes cannot hold fails before anything is allocated. */
export function readEach<Item>(bytes: Buffer, start: number, count: number, width: number, read: (at: number) => Item) {
  if (count > 0) bytes.readUInt8(start + count * width - 1);
  return Array.from({ length: count }, (_unused, index) => read(start + index * width));
}

/** How a number is stored. */
export interface Codec<Item> {
  readonly width: number;
  read(bytes: Buffer, at: number): Item;
  write(bytes: Buffer, item: Item, at: number): void;
}

export const codecs = {
  int: {
    width: 4,
    read: (bytes, at) => bytes.readInt32LE(at),
    write: (bytes, item, at) => bytes.writeInt32LE(item | 0, at),
  } as Codec<number>,
  float: {
    width: 4,
    read: (bytes, at) => bytes.readFloatLE(at),
    write: (bytes, item, at) => bytes.writeFloatLE(item, at),
  } as Codec<number>,
  double: {
    width: 8,
    read: (bytes, at) => bytes.readDoubleLE(at),
    write: (bytes, item, at) => bytes.writeDoubleLE(item, at),
  } as Codec<number>,
  bigint: {
    width: 8,
    read: (bytes, at) => bytes.readBigInt64LE(at),
    write: (bytes, item, at) => bytes.writeBigInt64LE(item, at),
  } as Codec<bigint>,
};

export function written<Item>(codec: Codec<Item>, items: readonly Item[]): Buffer {
  const bytes = Buffer.alloc(items.length * codec.width);
  items.forEach((item, index) => codec.write(bytes, item, index * codec.width));
  return bytes;
}

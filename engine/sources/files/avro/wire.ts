/**
 * The library's types for Avro's bytes. They are given a schema with the same encoding as the file's and none of its names:
 * a record's fields go by position, and a map is an array of entries, since an object would reorder and lose keys.
 */
import avro from 'avsc';

export type Wire = avro.Type;

export const primitive = (name: string): Wire => avro.Type.forSchema(name);

export const bigintWire: Wire = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer(value: bigint) {
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeBigInt64LE(value);
    return bytes;
  },
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
});

/** Its values are objects with the keys `f0`, `f1` and so on. */
export function recordWire(fields: readonly Wire[], name?: string): Wire {
  const schema = { type: 'record', name, fields: fields.map((type, index) => ({ name: `f${index}`, type })) };
  return avro.Type.forSchema(schema as unknown as avro.Schema);
}

/** Its values are null, or objects with one key: `b0` for the first branch and so on, with a record of one field. */
export function unionWire(branches: readonly (Wire | null)[]): Wire {
  const types = branches.map((branch, index) => (branch ? recordWire([branch], `b${index}`) : 'null'));
  return avro.Type.forSchema(types as avro.Schema, { wrapUnions: true });
}

/** The library believes the count before an array, so `counted` is called for each item, and may throw. */
export function arrayWire(items: Wire, counted?: () => void): Wire {
  class Counted extends avro.types.LogicalType {
    override _fromValue(item: unknown): unknown {
      counted?.();
      return item;
    }
    override _toValue(item: unknown): unknown {
      return item;
    }
  }
  const item = { type: 'record', logicalType: 'counted', fields: [{ name: 'f0', type: items }] };
  return avro.Type.forSchema({ type: 'array', items: item } as unknown as avro.Schema, {
    logicalTypes: { counted: Counted },
  });
}

export function fixedWire(size: number): Wire {
  return avro.Type.forSchema({ type: 'fixed', size } as avro.Schema);
}

/** `offset` is where the next value starts, or -1 if this one runs past the end. */
export function decodeAt(wire: Wire, bytes: Buffer, start: number): { value: unknown; offset: number } {
  return wire.decode(bytes, start);
}

import type * as arrow from 'apache-arrow';

import { childOf } from '../../../arrow/values.ts';
import { present } from '../../../errors/error.ts';
import { type Encoder, offsetAt } from './codec.ts';
import { codecOf, type CqlField, type CqlType, packedWidthOf } from './cql-type.ts';
import { int32, vintBytes } from './integers.ts';
import { UnfitValue } from './unfit.ts';

export type NullableEncoder = (index: number) => Buffer | null;

/** Gives the CQL bytes of each value of an Arrow column. */
export function columnEncoder(type: CqlType, data: arrow.Data): NullableEncoder {
  const encode = valueEncoder(type, data);
  return data.nullCount === 0 ? encode : (index) => (data.getValid(index) ? encode(index) : null);
}

function valueEncoder(type: CqlType, data: arrow.Data): Encoder {
  switch (type.kind) {
    case 'list':
    case 'set':
      return collectionEncoder(data, [elementEncoder(type.kind, type.element, childOf(data, 0))]);
    case 'map': {
      const entries = childOf(data, 0);
      return collectionEncoder(data, [
        elementEncoder(type.kind, type.key, childOf(entries, 0)),
        elementEncoder(type.kind, type.value, childOf(entries, 1)),
      ]);
    }
    case 'vector':
      return vectorEncoder(type.element, type.dimension, data);
    case 'tuple':
    case 'udt':
      return fieldsEncoder(type.fields, data);
    default:
      return codecOf(type).encoder(data);
  }
}

function prefixed(value: Buffer | null): Buffer[] {
  return value ? [int32(value.length), value] : [int32(-1)];
}

function elementEncoder(container: string, type: CqlType, data: arrow.Data): Encoder {
  const encode = columnEncoder(type, data);
  return (index) => {
    const bytes = encode(index);
    if (!bytes) throw new UnfitValue(`a Cassandra ${container} cannot hold a null`);
    return bytes;
  };
}

function collectionEncoder(data: arrow.Data, parts: readonly Encoder[]): Encoder {
  return (index) => {
    const [first, end] = [offsetAt(data, index), offsetAt(data, index + 1)];
    const pieces = [int32(end - first)];
    for (let entry = first; entry < end; entry++) {
      for (const encode of parts) pieces.push(...prefixed(encode(entry)));
    }
    return Buffer.concat(pieces);
  };
}

function vectorEncoder(element: CqlType, dimension: number, data: arrow.Data): Encoder {
  const encode = elementEncoder('vector', element, childOf(data, 0));
  const isPacked = packedWidthOf(element) !== undefined;
  return (index) => {
    const [first, end] = [offsetAt(data, index), offsetAt(data, index + 1)];
    if (end - first !== dimension) throw new UnfitValue(`the vector takes ${dimension} elements, not ${end - first}`);

    const pieces: Buffer[] = [];
    for (let entry = first; entry < end; entry++) {
      const bytes = encode(entry);
      if (!isPacked) pieces.push(vintBytes(BigInt(bytes.length)));
      pieces.push(bytes);
    }
    return Buffer.concat(pieces);
  };
}

/** The plan has given the struct the exact names of the fields, but in any order. A field that it lacks is null. */
function fieldsEncoder(fields: readonly CqlField[], data: arrow.Data): Encoder {
  const names = data.type.children.map((field) => field.name);
  for (const name of names)
    present(
      fields.find((field) => field.name === name),
      `CQL field ${name}`,
    );

  const encoders = fields.map(({ name, type }): NullableEncoder => {
    const position = names.indexOf(name);
    return position < 0 ? () => null : columnEncoder(type, childOf(data, position));
  });
  return (index) => Buffer.concat(encoders.flatMap((encode) => prefixed(encode(index))));
}

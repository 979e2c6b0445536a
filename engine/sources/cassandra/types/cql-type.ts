import { BIGINT, BINARY, type DataType, DOUBLE, FLOAT, INT, SMALLINT, STRING, TINYINT } from '../../../plan/types.ts';
import type { Codec } from './codec.ts';
import { decimalCodec, varintCodec } from './decimals.ts';
import { durationSpelling } from './duration.ts';
import { exactCodecs } from './exact.ts';
import { inetSpelling } from './inet.ts';
import { booleanCodec, byteSwapped } from './numbers.ts';
import { asciiCodec, spelled, verbatim } from './strings.ts';
import { dateCodec, timeCodec, timestampCodec } from './times.ts';
import { timeuuidSpelling, uuidSpelling } from './uuids.ts';

/** Every scalar CQL type, with the SQL type that spark-cassandra-connector gives it. */
const scalars = {
  ascii: asciiCodec,
  bigint: { ...byteSwapped(BIGINT, 8), packedWidth: 8 },
  blob: verbatim(BINARY),
  boolean: { ...booleanCodec, packedWidth: 1 },
  counter: byteSwapped(BIGINT, 8),
  date: dateCodec,
  decimal: decimalCodec,
  double: { ...byteSwapped(DOUBLE, 8), packedWidth: 8 },
  duration: spelled(durationSpelling),
  float: { ...byteSwapped(FLOAT, 4), packedWidth: 4 },
  inet: spelled(inetSpelling),
  int: { ...byteSwapped(INT, 4), packedWidth: 4 },
  smallint: byteSwapped(SMALLINT, 2),
  text: verbatim(STRING),
  time: timeCodec,
  timestamp: { ...timestampCodec, packedWidth: 8 },
  timeuuid: { ...spelled(timeuuidSpelling), packedWidth: 16 },
  tinyint: byteSwapped(TINYINT, 1),
  uuid: { ...spelled(uuidSpelling), packedWidth: 16 },
  varint: varintCodec,
} satisfies Record<string, Codec>;

export type ScalarKind = keyof typeof scalars;

const codecs: Readonly<Record<ScalarKind, Codec>> = scalars;

export interface ScalarType {
  readonly kind: ScalarKind;
  /** Set if it is to appear as the SQL type that holds all of its values, where the usual one does not. */
  readonly exact?: true;
}

export function codecOf({ kind, exact }: ScalarType): Codec {
  return (exact && (exactCodecs as Partial<typeof codecs>)[kind]) ?? codecs[kind];
}

export interface CqlField {
  readonly name: string;
  readonly type: CqlType;
}

/** A CQL type as plain data. Frozen types travel as their unfrozen forms do, and a tuple's fields are "0", "1", ... */
export type CqlType =
  | ScalarType
  | { readonly kind: 'list' | 'set'; readonly element: CqlType }
  | { readonly kind: 'vector'; readonly element: CqlType; readonly dimension: number }
  | { readonly kind: 'map'; readonly key: CqlType; readonly value: CqlType }
  | { readonly kind: 'tuple' | 'udt'; readonly fields: readonly CqlField[] };

export function isScalarKind(name: string): name is ScalarKind {
  return Object.hasOwn(codecs, name);
}

export function sqlTypeOf(type: CqlType): DataType {
  switch (type.kind) {
    case 'list':
    case 'set':
    case 'vector':
      return { kind: 'array', element: sqlTypeOf(type.element) };
    case 'map':
      return { kind: 'map', key: sqlTypeOf(type.key), value: sqlTypeOf(type.value) };
    case 'tuple':
    case 'udt':
      return {
        kind: 'struct',
        fields: type.fields.map((field) => ({ name: field.name, type: sqlTypeOf(field.type), nullable: true })),
      };
    default:
      return codecOf(type).sql;
  }
}

/** The size of this type as an element of a vector, or nothing if each element comes after its length. */
export function packedWidthOf(type: CqlType): number | undefined {
  if (type.kind !== 'vector') return isScalarKind(type.kind) ? codecs[type.kind].packedWidth : undefined;
  const width = packedWidthOf(type.element);
  return width === undefined ? undefined : width * type.dimension;
}

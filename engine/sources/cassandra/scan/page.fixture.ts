/** Random pages, with cells that cassandra-driver has encoded. */
import driver from 'cassandra-driver';
import * as fc from 'fast-check';

import type { Column } from '../schema.ts';
import type { CqlType } from '../types/cql-type.ts';
import { DRIVER_ENCODING, driverValues, SCALAR_KINDS } from '../types/values.fixture.ts';

const { Encoder, types } = driver;

export const encoder = new Encoder(4, { encoding: DRIVER_ENCODING });

export function driverType(type: CqlType): object {
  const code = types.dataTypes[type.kind as 'int'];
  switch (type.kind) {
    case 'list':
    case 'set':
      return { code, info: driverType(type.element) };
    case 'vector':
      return {
        code: types.dataTypes.custom,
        customTypeName: 'vector',
        info: [driverType(type.element), type.dimension],
      };
    case 'map':
      return { code, info: [driverType(type.key), driverType(type.value)] };
    case 'tuple':
      return { code, info: type.fields.map((field) => driverType(field.type)) };
    case 'udt':
      return {
        code,
        info: { name: 'u', fields: type.fields.map(({ name, type }) => ({ name, type: driverType(type) })) },
      };
    default:
      return { code };
  }
}

export function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export function rowBytes(rows: (Buffer | null)[][]): Buffer {
  return Buffer.concat(rows.flat().flatMap((cell) => (cell ? [int32(cell.length), cell] : [int32(-1)])));
}

const { type: cqlTypes } = fc.letrec<{ type: CqlType }>((tie) => {
  const scalar = fc.constantFrom(...SCALAR_KINDS.filter((kind) => kind !== 'counter')).map((kind) => ({ kind }));
  const fields = (prefix: string) =>
    fc
      .array(tie('type'), { minLength: 1, maxLength: 3 })
      .map((all) => all.map((type, index) => ({ name: prefix + index, type })));
  return {
    type: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: scalar, weight: 6 },
      fc.record({ kind: fc.constantFrom('list', 'set'), element: tie('type') }),
      fc.record({ kind: fc.constant('vector'), element: tie('type'), dimension: fc.integer({ min: 1, max: 3 }) }),
      fc.record({ kind: fc.constant('map'), key: scalar, value: tie('type') }),
      fc.record({ kind: fc.constant('tuple'), fields: fields('') }),
      fc.record({ kind: fc.constant('udt'), fields: fields('f') }),
    ),
  };
});

export const pages = fc.array(cqlTypes, { minLength: 1, maxLength: 4 }).chain((all) =>
  fc.record({
    columns: fc.constant(all.map((type, index): Column => ({ name: `c${index}`, type, role: 'regular' }))),
    rows: fc.array(
      fc.tuple(
        ...all.map((type) =>
          fc.option(driverValues(type).map((value): Buffer => encoder.encode(value, driverType(type)))),
        ),
      ),
      { maxLength: 20 },
    ),
  }),
);

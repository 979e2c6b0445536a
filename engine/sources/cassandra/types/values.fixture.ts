/** Random CQL values as cassandra-driver takes them, and a common plain form for what it and Ringside read. */
import { SocketAddress } from 'node:net';

import type * as arrow from 'apache-arrow';
import { makeVector } from 'apache-arrow';
import { types } from 'cassandra-driver';
import * as fc from 'fast-check';

import type { CqlType, ScalarKind } from './cql-type.ts';

export const DRIVER_ENCODING = { map: Map, useBigIntAsLong: true, useBigIntAsVarint: true, copyBuffer: true };

const bytes = (length: number) =>
  fc.uint8Array({ minLength: length, maxLength: length }).map((array) => Buffer.from(array));
const signed = (bits: number) => fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n);
const digits38 = fc.oneof(signed(9), signed(49), fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n));
const long = (value: bigint) => types.Long.fromString(String(value));

const scalarValues: Record<ScalarKind, fc.Arbitrary<unknown>> = {
  ascii: fc.string(),
  bigint: signed(64),
  blob: fc.uint8Array({ maxLength: 200, size: 'max' }).map((array) => Buffer.from(array)),
  boolean: fc.boolean(),
  counter: signed(64),
  date: fc
    .integer({ min: -700_000, max: 2_900_000 })
    .map((days) => types.LocalDate.fromString(new Date(days * 86_400_000).toISOString().slice(0, 10))),
  decimal: digits38.map((unscaled) => new types.BigDecimal(types.Integer.fromString(String(unscaled)) as never, 18)),
  double: fc.double(),
  duration: fc
    .tuple(fc.constantFrom(1, -1), fc.nat(), fc.nat(), fc.bigInt(0n, 2n ** 63n - 1n))
    .map(([sign, months, days, nanos]) => new types.Duration(sign * months, sign * days, long(BigInt(sign) * nanos))),
  float: fc.float(),
  inet: fc
    .oneof(bytes(4), bytes(16), fc.array(fc.constantFrom(0, 0, 0, 255), { minLength: 16, maxLength: 16 }))
    .map((address) => new types.InetAddress(Buffer.from(address))),
  int: fc.integer(),
  smallint: signed(16).map(Number),
  text: fc.string({ unit: 'binary', maxLength: 60, size: 'max' }),
  time: fc.bigInt(0n, 86_399_999_999_999n).map((nanos) => new types.LocalTime(long(nanos))),
  timestamp: fc.date({ noInvalidDate: true }),
  timeuuid: fc.uuid({ version: 1 }).map((text) => types.TimeUuid.fromString(text)),
  tinyint: signed(8).map(Number),
  uuid: fc.uuid().map((text) => types.Uuid.fromString(text)),
  varint: digits38,
};

export const SCALAR_KINDS = Object.keys(scalarValues) as ScalarKind[];

/** Collections are never empty: the driver writes an empty one as null, and fails on it inside another. */
export function driverValues(type: CqlType): fc.Arbitrary<unknown> {
  const few = { minLength: 1, maxLength: 4 };
  switch (type.kind) {
    case 'list':
    case 'set':
      return fc.array(driverValues(type.element), few);
    case 'vector':
      return fc
        .array(driverValues(type.element), { minLength: type.dimension, maxLength: type.dimension })
        .map((elements) => new types.Vector(elements));
    case 'map':
      return fc
        .array(fc.tuple(driverValues(type.key), driverValues(type.value)), few)
        .map((entries) => new Map(entries));
    case 'tuple':
      return fc
        .tuple(...type.fields.map((field) => fc.option(driverValues(field.type))))
        .map((values) => types.Tuple.fromArray(values));
    case 'udt':
      return fc.record(
        Object.fromEntries(type.fields.map((field) => [field.name, fc.option(driverValues(field.type))])),
      );
    default:
      return scalarValues[type.kind];
  }
}

/** The driver prints some durations and IPv6 addresses wrongly, so those are compared by what their text parses to. */
const durationParts = (duration: types.Duration) => duration.toBuffer().toString('hex');
const normalAddress = (address: string) =>
  new SocketAddress({ address, family: address.includes(':') ? 'ipv6' : 'ipv4' }).address;

export function plainFromDriver(type: CqlType, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  switch (type.kind) {
    case 'list':
    case 'set':
    case 'vector':
      return Array.from(value as unknown[], (element) => plainFromDriver(type.element, element));
    case 'map':
      return Array.from(value as Map<unknown, unknown>, ([key, entry]) => [
        plainFromDriver(type.key, key),
        plainFromDriver(type.value, entry),
      ]);
    case 'tuple':
      return type.fields.map((field, index) => plainFromDriver(field.type, (value as types.Tuple).get(index)));
    case 'udt':
      return type.fields.map((field) => plainFromDriver(field.type, (value as Record<string, unknown>)[field.name]));
    case 'blob':
      return (value as Buffer).toString('hex');
    case 'date':
      return Date.parse(String(value)) / 86_400_000;
    case 'decimal': {
      const [whole = '', fraction = ''] = String(value).split('.');
      return BigInt(whole + fraction.padEnd(18, '0'));
    }
    case 'duration':
      return durationParts(value as types.Duration);
    case 'inet': {
      const address = (value as types.InetAddress).getBuffer();
      return address.length === 4
        ? address.join('.')
        : normalAddress(address.toString('hex').replace(/(.{4})(?!$)/g, '$1:'));
    }
    case 'time':
      return BigInt((value as types.LocalTime).getTotalNanoseconds().toString());
    case 'timestamp':
      return BigInt((value as Date).getTime()) * 1000n;
    case 'timeuuid':
    case 'uuid':
      return String(value);
    default:
      return value;
  }
}

export function plainFromArrow(type: CqlType, data: arrow.Data, index: number): unknown {
  if (!data.getValid(index)) return null;
  const child = (parent: arrow.Data, position: number) => parent.children[position] as arrow.Data;
  const entries = () => {
    const [first = 0, end = 0] = (data.valueOffsets as Int32Array).subarray(index, index + 2);
    return Array.from({ length: end - first }, (_, offset) => first + offset);
  };
  const value = (): unknown => makeVector(data).get(index);

  switch (type.kind) {
    case 'list':
    case 'set':
    case 'vector':
      return entries().map((entry) => plainFromArrow(type.element, child(data, 0), entry));
    case 'map':
      return entries().map((entry) => [
        plainFromArrow(type.key, child(child(data, 0), 0), entry),
        plainFromArrow(type.value, child(child(data, 0), 1), entry),
      ]);
    case 'tuple':
    case 'udt':
      return type.fields.map((field, position) => plainFromArrow(field.type, child(data, position), index));
    case 'blob':
      return Buffer.from(value() as Uint8Array).toString('hex');
    case 'text':
      // Arrow's own getter drops a byte order mark.
      return Buffer.from(
        (data.values as Uint8Array).subarray(data.valueOffsets[index], data.valueOffsets[index + 1]),
      ).toString();
    case 'date':
    case 'timestamp':
      return (data.values as Int32Array | BigInt64Array)[index];
    case 'decimal':
    case 'varint':
      return BigInt.asIntN(
        128,
        Array.from(value() as Uint32Array).reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n),
      );
    case 'duration':
      return durationParts(types.Duration.fromString(value() as string));
    case 'inet':
      return normalAddress(value() as string);
    default:
      return value();
  }
}

import { expect, it } from '@jest/globals';
import * as arrow from 'apache-arrow';

import { arrowType, recordBatch } from '../../../arrow/schema.ts';
import { type DataType, decimal } from '../../../plan/types.ts';
import type { Column } from '../schema.ts';
import { routingKey } from '../topology/routing-key.ts';
import { sqlTypeOf } from '../types/cql-type.ts';
import { parseCqlType } from '../types/parse.ts';
import { rowEncoder } from './rows.ts';

function encodeData(cql: string, data: arrow.Data, given?: DataType, role: Column['role'] = 'regular') {
  const type = parseCqlType(cql, new Map());
  const batch = recordBatch([{ name: 'v', type: given ?? sqlTypeOf(type), nullable: true }], [data], 1);
  const onNull = role === 'regular' ? 'delete' : 'fail';
  return rowEncoder(
    batch,
    { bindings: [{ kind: 'column', field: 0, name: 'v', type, onNull }] },
    'cassandra.k.t',
  )(0)[0]?.toString('hex');
}

function encode(cql: string, value: unknown, given?: DataType, role?: Column['role']) {
  const vector = arrow.vectorFromArray([value], arrowType(given ?? sqlTypeOf(parseCqlType(cql, new Map()))));
  return encodeData(cql, vector.data[0] as arrow.Data, given, role);
}

it.each([
  ['ascii', 'café', '"café" is not ASCII'],
  ['uuid', '1234', '"1234" is not a UUID'],
  ['timeuuid', '6ba7b810-9dad-41d1-80b4-00c04fd430c8', 'is not a UUID of version 1'],
  ['inet', 'example.org', 'is not an IP address'],
  ['inet', 'fe80::1%eth0', 'is not an IP address'],
  ['duration', '1h and a bit', 'is not a duration'],
  ['duration', '', 'is not a duration'],
  ['duration', '2147483648d', 'is not a duration'],
  ['time', 86_400_000_000_000n, 'is not a time of day'],
  ['list<int>', [1, null], 'a Cassandra list cannot hold a null'],
  ['vector<float, 3>', [1, 2], 'the vector takes 3 elements, not 2'],
])('refuses as %s the value %p', (cql, value, reason) => {
  expect(() => encode(cql, value)).toThrow('Cannot write column "v" of cassandra.k.t');
  expect(() => encode(cql, value)).toThrow(reason);
});

it('refuses a timestamp with a part of a millisecond', () => {
  const data = arrow.makeData({ type: new arrow.TimestampMicrosecond('UTC'), data: BigInt64Array.of(1001n) });
  expect(() => encodeData('timestamp', data)).toThrow('Cassandra keeps whole milliseconds');
});

it('keeps the scale of a decimal, and takes it as a varint only if it is whole', () => {
  expect(encode('decimal', Uint32Array.of(1250, 0, 0, 0), decimal(6, 2))).toBe('0000000204e2');
  expect(encode('varint', Uint32Array.of(1200, 0, 0, 0), decimal(6, 2))).toBe('0c');
  expect(() => encode('varint', Uint32Array.of(1250, 0, 0, 0), decimal(6, 2))).toThrow('12.50 is not a whole number');
});

it('refuses a null or an oversized key', () => {
  expect(() => encode('int', null, undefined, 'clustering')).toThrow('part of the primary key, and a row has null');
  expect(() => encode('text', 'x'.repeat(65_536), undefined, 'partition_key')).toThrow('a value has 65536 bytes');
});

it('frames the parts of a composite partition key, in the order of the key', () => {
  const values = [Buffer.from('bb', 'hex'), null, Buffer.from('aaaa', 'hex')];
  expect(routingKey(values, [2, 0]).toString('hex')).toBe('0002aaaa000001bb00');
  expect(routingKey(values, [2]).toString('hex')).toBe('aaaa');
});

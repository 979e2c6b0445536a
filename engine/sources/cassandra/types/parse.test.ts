import { expect, it } from '@jest/globals';

import { typeName } from '../../../plan/types.ts';
import { sqlTypeOf } from './cql-type.ts';
import { parseCqlType } from './parse.ts';

const userTypes = new Map([
  ['point', { names: ['x', 'Y'], types: ['int', 'frozen<list<time>>'] }],
  ['Odd, "name"<', { names: ['p'], types: ['frozen<point>'] }],
]);

it.each([
  ['varint', 'decimal(38,0)'],
  ['decimal', 'decimal(38,18)'],
  ['counter', 'bigint'],
  ['map<timeuuid, frozen<set<inet>>>', 'map<string,array<string>>'],
  ['frozen<tuple<date, blob, duration>>', 'struct<0:date,1:binary,2:string>'],
  ['vector<float, 3>', 'array<float>'],
  ['list<frozen<"Odd, ""name""<">>', 'array<struct<p:struct<x:int,Y:array<bigint>>>>'],
  ["'org.apache.cassandra.db.marshal.CompositeType(a,b)'", 'binary'],
])('maps %s to %s', (cql, sql) => {
  expect(typeName(sqlTypeOf(parseCqlType(cql, userTypes)))).toBe(sql);
});

it.each(['quaternion', 'range<int>', 'map<int>'])('refuses %s by name', (cql) => {
  expect(() => parseCqlType(cql, userTypes)).toThrow(`The CQL type ${cql} is not supported`);
});

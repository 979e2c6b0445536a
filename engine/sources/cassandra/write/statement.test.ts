import { expect, it } from '@jest/globals';

import { Settings } from '../../../config/settings.ts';
import { BIGINT, type DataType, decimal, type Field, INT, STRING, typeName } from '../../../plan/types.ts';
import type { Options } from '../../source.ts';
import type { Column } from '../schema.ts';
import { parseCqlType } from '../types/parse.ts';
import { writeOptions } from './options.ts';
import { mutationOf } from './statement.ts';

const userTypes = new Map([['point', { names: ['x', 'y'], types: ['bigint', 'text'] }]]);
const column = (name: string, cql: string, role: Column['role'] = 'regular') => ({
  name,
  type: parseCqlType(cql, userTypes),
  role,
  declaration: { type: cql, isDescending: false },
});
type Declared = ReturnType<typeof column>;

const id = column('id', 'bigint', 'partition_key');
const plain = [id, column('place', 'point'), column('prices', 'list<decimal>'), column('tags', 'set<text>')];
const counters = [id, column('hits', 'counter')];
const clustered = [
  id,
  column('day', 'int', 'clustering'),
  column('seq', 'int', 'clustering'),
  column('owner', 'int', 'static'),
  column('v', 'int'),
];

const field = (name: string, type: DataType = INT): Field => ({ name, type, nullable: true });
const struct = (...fields: Field[]): DataType => ({ kind: 'struct', fields });

function plan(columns: Declared[], given: (Field | string)[], more: Options = {}) {
  const options = writeOptions({ keyspace: 'k', table: 't', ...more });
  const fields = given.map((each) => (typeof each === 'string' ? field(each) : each));
  const declarations = Object.fromEntries(columns.map(({ name, declaration }) => [name, declaration]));
  const schema = { keyspace: 'k', table: 't', columns, declarations };
  return mutationOf(fields, { schema, options, settings: Settings.defaults.with(options.overrides) });
}

const match = (...fields: Field[]) => plan(plain, fields).fields.map(({ name, type }) => `${name} ${typeName(type)}`);

it('matches by name in any case and order, and casts no decimal to another scale', () => {
  expect(match(field('PRICES', { kind: 'array', element: decimal(38, 30) }), field('Id'))).toEqual([
    'prices array<decimal(38,30)>',
    'id bigint',
  ]);
});

it("matches a struct's fields by name, or by position if it shares none", () => {
  expect(match(field('id'), field('place', struct(field('Y', STRING), field('x'))))[1]).toBe(
    'place struct<y:string,x:bigint>',
  );
  expect(match(field('id'), field('place', struct(field('col1'), field('col2'))))[1]).toBe(
    'place struct<x:bigint,y:string>',
  );
  expect(() => match(field('id'), field('place', struct(field('y'), field('z'))))).toThrow(
    'There is no "z" in cassandra.k.t.place',
  );
});

it.each<[Declared[], string[], Options, boolean]>([
  [plain, ['id', 'prices'], {}, true],
  [plain, ['id', 'prices'], { writetime: '5' }, false],
  [[id, column('fixed', 'frozen<list<int>>')], ['id', 'fixed'], { writetime: '5' }, true],
  [plain, ['id', 'prices'], { 'collection.prices': 'append' }, false],
  [plain, ['id', 'prices'], { 'collection.prices': 'prepend' }, false],
  [plain, ['id', 'prices'], { 'collection.prices': 'remove' }, true],
  [plain, ['id', 'tags'], { 'collection.tags': 'append' }, true],
  [counters, ['id', 'hits'], {}, false],
  [counters, ['id'], { delete: 'true' }, true],
])('knows whether write %# can be repeated', (columns, fields, options, idempotent) => {
  expect(plan(columns, fields, options).statement.idempotent).toBe(idempotent);
});

const ifNotExists = { 'spark.cassandra.output.ifnotexists': 'true' };

it.each<[string, Declared[], (Field | string)[], Options]>([
  ['Did you mean "prices"?', plain, ['id', 'price'], {}],
  ['more than one value for "id"', plain, ['id', 'ID'], {}],
  ['Missing: "id"', plain, ['place'], {}],
  ['Missing: "day", "seq"', clustered, ['id', 'owner', 'v'], {}],
  ['Missing: "seq"', clustered, ['id', 'day', 'owner'], {}],
  ['Missing: "day"', clustered, ['id', 'seq'], { delete: 'true' }],
  ['Missing: "seq"', clustered, ['id', 'day'], { 'delete.columns': 'v' }],
  ['keys alone, but they have "v"', clustered, ['id', 'day', 'seq', 'v'], { delete: 'true' }],
  ['a delete takes no TTL', plain, ['id'], { delete: 'true', ttl: '5' }],
  ['prepend is for a list', plain, ['id', 'tags'], { 'collection.tags': 'prepend' }],
  ['no "tags" in the rows for', plain, ['id', 'prices'], { 'collection.tags': 'append' }],
  ['takes one of overwrite, append', plain, ['id', 'tags'], { 'collection.tags': 'add' }],
  ['counters take no TTL', counters, ['id', 'hits'], { ttl: '5' }],
  ['none of its counters', counters, ['id'], {}],
  ['only for inserts', counters, ['id', 'hits'], ifNotExists],
  ['Cassandra chooses the write time', plain, ['id'], { ...ifNotExists, writetime: '5' }],
  ['is not a whole number from 0 to 630720000', plain, ['id'], { ttl: '-1' }],
  ['no "left" in the rows for', plain, ['id'], { ttl: 'left' }],
  ['one whole number a row', plain, ['id', field('at', { kind: 'array', element: BIGINT })], { writetime: 'at' }],
])('refuses a write with: %s', (message, columns, fields, options) => {
  expect(() => plan(columns, fields, options)).toThrow(message);
});

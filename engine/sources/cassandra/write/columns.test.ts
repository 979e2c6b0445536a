import { expect, it } from '@jest/globals';

import { type DataType, decimal, type Field, INT, STRING, typeName } from '../../../plan/types.ts';
import type { Column } from '../schema.ts';
import { parseCqlType } from '../types/parse.ts';
import { matchColumns } from './columns.ts';

const userTypes = new Map([['point', { names: ['x', 'y'], types: ['bigint', 'text'] }]]);
const column = (name: string, cql: string, role: Column['role'] = 'regular') => ({
  name,
  type: parseCqlType(cql, userTypes),
  role,
});
const table = [column('id', 'bigint', 'partition_key'), column('place', 'point'), column('prices', 'list<decimal>')];

const field = (name: string, type: DataType = INT): Field => ({ name, type, nullable: true });
const struct = (...fields: Field[]): DataType => ({ kind: 'struct', fields });
const match = (...fields: Field[]) =>
  matchColumns(fields, table, 't').fields.map(({ name, type }) => `${name} ${typeName(type)}`);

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
    'There is no "z" in t.place',
  );
});

it('refuses an unknown column, a repeated one and a missing key', () => {
  expect(() => match(field('id'), field('price'))).toThrow('Did you mean "prices"?');
  expect(() => match(field('id'), field('ID'))).toThrow('more than one value for "id"');
  expect(() => match(field('place'))).toThrow('Missing: "id"');
});

import { tmpdir } from 'node:os';

import { evaluate } from '../../kernel/evaluate.ts';
import { Kernel } from '../../kernel/kernel.ts';
import { type Expr, intLiteral, literal } from '../../plan/expressions.ts';
import { STRING, typeName } from '../../plan/types.ts';
import { bindCall } from '../registry.ts';

const text = (value: string) => literal(value, STRING);
const withField = (struct: Expr, path: string, value: Expr) => bindCall('$with_field', [struct, text(path), value]);
const dropFields = (struct: Expr, ...paths: string[]) => bindCall('$drop_fields', [struct, ...paths.map(text)]);

const point = bindCall('named_struct', [text('x'), intLiteral(1), text('y'), intLiteral(2)]);
const place = bindCall('named_struct', [text('name'), text('home'), text('at'), point]);

let kernel: Kernel;
beforeAll(async () => {
  kernel = await Kernel.open({ threads: 1, memoryBytes: 2 ** 28, spillDir: tmpdir() });
});
afterAll(() => kernel.close());

async function outcome(expr: Expr) {
  const [value] = await evaluate(kernel, [expr], 'UTC');
  return [typeName(expr.type), value];
}

test('replaces a field in its place, whatever the case of its name', async () => {
  expect(await outcome(withField(point, 'X', text('a')))).toEqual(['struct<X:string,y:int>', ['a', 2]]);
});

test('adds a field at the end of a nested struct', async () => {
  expect(await outcome(withField(place, 'at.`z.0`', intLiteral(3)))).toEqual([
    'struct<name:string,at:struct<x:int,y:int,z.0:int>>',
    ['home', [1, 2, 3]],
  ]);
});

test('drops the fields that exist, and passes over the others', async () => {
  expect(await outcome(dropFields(place, 'at.x', 'name', 'age'))).toEqual(['struct<at:struct<y:int>>', [[2]]]);
});

test('leaves a NULL struct NULL', async () => {
  expect(await outcome(withField(literal(null, point.type), 'x', intLiteral(3)))).toEqual([
    'struct<x:int,y:int>',
    null,
  ]);
});

test('takes a long chain of changes', async () => {
  const changed = Array.from({ length: 60 }).reduce<Expr>(
    (struct, _unused, index) => withField(struct, 'at.x', intLiteral(index)),
    place,
  );
  expect((await outcome(changed))[1]).toEqual(['home', [59, 2]]);
});

test.each([
  ['DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS', () => dropFields(point, 'x', 'y')],
  ['DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', () => withField(place, 'name.first', text('a'))],
  ['FIELD_NOT_FOUND', () => withField(place, 'owner.name', text('a'))],
  ['INVALID_ATTRIBUTE_NAME_SYNTAX', () => withField(place, 'at..x', text('a'))],
])('refuses with %s', (condition, change) => {
  expect(change).toThrow(condition);
});

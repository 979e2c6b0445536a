/** Functions that take a function. It is called once, with Columns that stand for the elements, to build an expression. */
import { Column, type ColumnOrName } from '../columns/column.ts';
import { columnSyntax } from '../columns/syntax.ts';
import { call, type Operand } from './shapes.ts';

type OfOne = (element: Column) => Column;
type OfTwo = (first: Column, second: Column) => Column;
type OfThree = (key: Column, first: Column, second: Column) => Column;

let parametersMade = 0;

/** The parameters' names are new, so a nested lambda can use those around it. */
function lambda(body: (...parameters: Column[]) => Column, count: number): Column {
  const parameters = Array.from({ length: count }, () => `$parameter${++parametersMade}`);
  const result = body(...parameters.map((name) => new Column({ kind: 'name', parts: [name] })));
  return new Column({ kind: 'lambda', parameters, body: columnSyntax(result) });
}

/** The second parameter, if it is declared, is the element's index from 0. */
const overElements = (name: string) => (array: ColumnOrName, body: (element: Column, index: Column) => Column) =>
  call(name, array, lambda(body, Math.max(1, body.length)));
export const transform = overElements('transform');
export const filter = overElements('filter');

const testing = (name: string) => (array: ColumnOrName, test: OfOne) => call(name, array, lambda(test, 1));
export const exists = testing('exists');
export const forall = testing('forall');

const folding = (name: string) => (array: ColumnOrName, start: Operand, merge: OfTwo, finish?: OfOne) =>
  call(name, array, start, lambda(merge, 2), finish && lambda(finish, 1));
export const aggregate = folding('aggregate');
export const reduce = folding('reduce');

/** `compare` gives a negative number, 0 or a positive number. Without it, the order is ascending with NULL last. */
export const array_sort = (array: ColumnOrName, compare?: OfTwo): Column =>
  call('array_sort', array, compare && lambda(compare, 2));
export const zip_with = (first: ColumnOrName, second: ColumnOrName, merge: OfTwo): Column =>
  call('zip_with', first, second, lambda(merge, 2));

const overEntries = (name: string) => (map: ColumnOrName, body: (key: Column, value: Column) => Column) =>
  call(name, map, lambda(body, 2));
export const transform_keys = overEntries('transform_keys');
export const transform_values = overEntries('transform_values');
export const map_filter = overEntries('map_filter');
export const map_zip_with = (first: ColumnOrName, second: ColumnOrName, merge: OfThree): Column =>
  call('map_zip_with', first, second, lambda(merge, 3));

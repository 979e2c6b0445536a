/** Arrays, maps and structs, and the generators that make rows of them. */
import type { Column, ColumnOrName, ColumnOrValue } from '../columns/column.ts';
import {
  call,
  constant,
  type Numeric,
  ofMany,
  ofOne,
  ofTwo,
  type Operand,
  taking,
  type Text,
  withConstants,
} from './shapes.ts';

export const array = ofMany('array');
export const struct = ofMany('struct');
export const named_struct = ofMany('named_struct');
/** Takes a key, then its value, and so on. */
export const map = ofMany('map');
export const create_map = map;

export const size = ofOne('size');
export const cardinality = ofOne('cardinality');
export const array_size = ofOne('array_size');
/** An element of an array, from 1, or the value of a key in a map. */
export const element_at = withConstants<[indexOrKey: ColumnOrValue]>('element_at');
export const try_element_at = ofTwo('try_element_at');
/** An element of an array, from 0, or NULL if there is none. */
export const get = taking<[array: ColumnOrName, index: Operand]>('get');

export const array_contains = withConstants<[value: ColumnOrValue]>('array_contains');
export const array_position = withConstants<[value: ColumnOrValue]>('array_position');
export const array_remove = withConstants<[value: ColumnOrValue]>('array_remove');
export const array_append = withConstants<[value: ColumnOrValue]>('array_append');
export const array_prepend = withConstants<[value: ColumnOrValue]>('array_prepend');
export const array_insert = (column: ColumnOrName, position: Operand, value: ColumnOrValue): Column =>
  call('array_insert', column, position, constant(value));
export const array_join = withConstants<[delimiter: Text, nullReplacement?: Text]>('array_join');
export const array_compact = ofOne('array_compact');
export const array_distinct = ofOne('array_distinct');
export const array_min = ofOne('array_min');
export const array_max = ofOne('array_max');
export const flatten = ofOne('flatten');
export const array_repeat = ofTwo('array_repeat');
export const array_union = ofTwo('array_union');
export const array_except = ofTwo('array_except');
export const array_intersect = ofTwo('array_intersect');
export const arrays_overlap = ofTwo('arrays_overlap');
export const arrays_zip = ofMany('arrays_zip');
export const slice = taking<[array: ColumnOrName, start: Operand, length: Operand]>('slice');
export const sort_array = (column: ColumnOrName, ascending = true): Column => call('sort_array', column, ascending);
export const shuffle = taking<[array: ColumnOrName, seed?: Numeric]>('shuffle');
export const sequence = taking<[start: Operand, stop: Operand, step?: Operand]>('sequence');

export const map_from_arrays = taking<[keys: ColumnOrName, values: ColumnOrName]>('map_from_arrays');
export const map_from_entries = ofOne('map_from_entries');
export const map_keys = ofOne('map_keys');
export const map_values = ofOne('map_values');
export const map_entries = ofOne('map_entries');
export const map_concat = ofMany('map_concat');
export const map_contains_key = withConstants<[key: ColumnOrValue]>('map_contains_key');
export const str_to_map = (text: ColumnOrName, betweenPairs?: ColumnOrName, withinPair?: ColumnOrName): Column =>
  call('str_to_map', text, betweenPairs ?? constant(','), withinPair ?? constant(':'));

export const explode = ofOne('explode');
export const explode_outer = ofOne('explode_outer');
export const posexplode = ofOne('posexplode');
export const posexplode_outer = ofOne('posexplode_outer');
export const inline = ofOne('inline');
export const inline_outer = ofOne('inline_outer');
export const stack = ofMany('stack');

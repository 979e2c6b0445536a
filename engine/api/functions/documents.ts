/** JSON, CSV, XML and VARIANT. */
import type { SqlType } from '../schema.ts';
import type { ColumnOrName } from '../columns/column.ts';
import { isColumn } from '../columns/syntax.ts';
import {
  call,
  constant,
  ofOne,
  type Operand,
  optionMap,
  type Options,
  taking,
  type Text,
  withConstants,
} from './shapes.ts';

/** `schema` is spelled as in SQL, such as `'id INT, tags ARRAY<STRING>'`, or is a DataFrame's. */
const parsing = (name: string) => (column: ColumnOrName, schema: Text | SqlType, options?: Options) =>
  call(name, column, isColumn(schema) ? schema : constant(String(schema)), optionMap(options));
const writing = (name: string) => (column: ColumnOrName, options?: Options) => call(name, column, optionMap(options));
const inferring = (name: string) => (example: Text, options?: Options) =>
  call(name, constant(example), optionMap(options));

export const from_json = parsing('from_json');
export const from_csv = parsing('from_csv');
export const from_xml = parsing('from_xml');
export const to_json = writing('to_json');
export const to_csv = writing('to_csv');
export const to_xml = writing('to_xml');
export const schema_of_json = inferring('schema_of_json');
export const schema_of_csv = inferring('schema_of_csv');
export const schema_of_xml = inferring('schema_of_xml');

export const get_json_object = withConstants<[path: Text]>('get_json_object');
export const json_tuple = withConstants<[...fields: string[]]>('json_tuple');
export const json_array_length = ofOne('json_array_length');
export const json_object_keys = ofOne('json_object_keys');

export const xpath = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath');
export const xpath_string = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_string');
export const xpath_boolean = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_boolean');
export const xpath_short = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_short');
export const xpath_int = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_int');
export const xpath_long = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_long');
export const xpath_float = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_float');
export const xpath_double = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_double');
export const xpath_number = taking<[xml: ColumnOrName, path: ColumnOrName]>('xpath_number');

export const parse_json = ofOne('parse_json');
export const try_parse_json = ofOne('try_parse_json');
export const to_variant_object = ofOne('to_variant_object');
export const is_variant_null = ofOne('is_variant_null');
export const is_valid_variant = ofOne('is_valid_variant');
export const schema_of_variant = ofOne('schema_of_variant');
export const schema_of_variant_agg = ofOne('schema_of_variant_agg');
export const variant_explode = ofOne('variant_explode');
export const variant_explode_outer = ofOne('variant_explode_outer');
export const variant_get = withConstants<[path: Text, type?: string]>('variant_get');
export const try_variant_get = withConstants<[path: Text, type?: string]>('try_variant_get');

const editing = (name: string) => (column: ColumnOrName, path: Text, value: Operand) =>
  call(name, column, constant(path), value);
const setting = (name: string) => (column: ColumnOrName, path: Text, value: Operand, createIfMissing?: boolean) =>
  call(name, column, constant(path), value, createIfMissing);

export const variant_set = setting('variant_set');
export const try_variant_set = setting('try_variant_set');
export const variant_insert = editing('variant_insert');
export const try_variant_insert = editing('try_variant_insert');
export const variant_array_append = editing('variant_array_append');
export const try_variant_array_append = editing('try_variant_array_append');
export const variant_delete = withConstants<[path: Text, ...more: Text[]]>('variant_delete');
export const variant_strip_nulls = withConstants<[includeArrays?: boolean]>('variant_strip_nulls');

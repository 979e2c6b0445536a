/** Strings, regular expressions and formatting. */
import type { Column, ColumnOrName } from '../columns/column.ts';
import type { List } from '../columns/syntax.ts';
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

export const upper = ofOne('upper');
export const ucase = ofOne('ucase');
export const lower = ofOne('lower');
export const lcase = ofOne('lcase');
export const initcap = ofOne('initcap');
export const ascii = ofOne('ascii');
export const char = ofOne('char');
export const chr = ofOne('chr');
export const quote = ofOne('quote');
export const reverse = ofOne('reverse');
export const soundex = ofOne('soundex');
export const luhn_check = ofOne('luhn_check');
export const space = ofOne('space');
export const length = ofOne('length');
export const len = ofOne('len');
export const char_length = ofOne('char_length');
export const character_length = ofOne('character_length');
export const octet_length = ofOne('octet_length');
export const bit_length = ofOne('bit_length');
export const translate = withConstants<[matching: string, replacement: string]>('translate');
export const mask = (
  column: ColumnOrName,
  upperChar?: ColumnOrName,
  lowerChar?: ColumnOrName,
  digitChar?: ColumnOrName,
  otherChar?: ColumnOrName,
): Column =>
  call(
    'mask',
    column,
    upperChar ?? constant('X'),
    lowerChar ?? constant('x'),
    digitChar ?? constant('n'),
    otherChar ?? constant(null),
  );

/** `position` counts from 1, or if negative from the end. */
export const substring = taking<[column: ColumnOrName, position: Operand, length?: Operand]>('substring');
export const substr = taking<[column: ColumnOrName, position: Operand, length?: Operand]>('substr');
export const left = ofTwo('left');
export const right = ofTwo('right');
export const overlay = (
  column: ColumnOrName,
  replacement: ColumnOrName,
  position: Operand,
  length: Operand = -1,
): Column => call('overlay', column, replacement, position, length);

/** Without `characters`, it takes away spaces. */
const trimming = (name: string) => (column: ColumnOrName, characters?: ColumnOrName) =>
  characters === undefined ? call(name, column) : call(name, characters, column);
export const trim = trimming('trim');
export const ltrim = trimming('ltrim');
export const rtrim = trimming('rtrim');
export const btrim = taking<[column: ColumnOrName, characters?: ColumnOrName]>('btrim');
export const lpad = withConstants<[length: Numeric, padding: Text | Uint8Array]>('lpad');
export const rpad = withConstants<[length: Numeric, padding: Text | Uint8Array]>('rpad');

export const concat = ofMany('concat');
export const elt = ofMany('elt');
/** It skips NULLs. */
export const concat_ws = (separator: Text, ...columns: List<ColumnOrName>): Column =>
  call('concat_ws', constant(separator), ...columns.flat());
export const repeat = ofTwo('repeat');

export const contains = ofTwo('contains');
export const startswith = ofTwo('startswith');
export const endswith = ofTwo('endswith');
export const find_in_set = ofTwo('find_in_set');
export const locate = (part: Text, column: ColumnOrName, from: Numeric = 1): Column =>
  call('locate', constant(part), column, from);
export const position = taking<[part: ColumnOrName, column: ColumnOrName, from?: Operand]>('position');
export const instr = withConstants<[part: Text, from?: Numeric, occurrence?: Numeric]>('instr');
export const replace = taking<[column: ColumnOrName, search: ColumnOrName, replacement?: ColumnOrName]>('replace');
export const substring_index = withConstants<[delimiter: Text, count: Numeric]>('substring_index');
export const split_part = taking<[column: ColumnOrName, delimiter: ColumnOrName, part: Operand]>('split_part');
export const levenshtein = taking<[first: ColumnOrName, second: ColumnOrName, threshold?: Numeric]>('levenshtein');
export const jaro_winkler_similarity = ofTwo('jaro_winkler_similarity');
export const sentences = (column: ColumnOrName, language?: ColumnOrName, country?: ColumnOrName): Column =>
  call('sentences', column, language ?? constant(''), country ?? constant(''));

export const like = taking<[column: ColumnOrName, pattern: ColumnOrName, escape?: Column]>('like');
export const ilike = taking<[column: ColumnOrName, pattern: ColumnOrName, escape?: Column]>('ilike');
export const rlike = ofTwo('rlike');
export const regexp = ofTwo('regexp');
export const regexp_like = ofTwo('regexp_like');
export const regexp_count = ofTwo('regexp_count');
export const regexp_substr = ofTwo('regexp_substr');
export const regexp_extract = withConstants<[pattern: Text, group: Numeric]>('regexp_extract');
export const regexp_extract_all =
  taking<[column: ColumnOrName, pattern: ColumnOrName, group?: Numeric]>('regexp_extract_all');
export const regexp_instr = taking<[column: ColumnOrName, pattern: ColumnOrName, group?: Numeric]>('regexp_instr');
export const regexp_replace = withConstants<[pattern: Text, replacement: Text, from?: Numeric]>('regexp_replace');
/** `pattern` is a Java regular expression. */
export const split = (column: ColumnOrName, pattern: Text, limit: Operand = -1): Column =>
  call('split', column, constant(pattern), limit);

export const format_string = (format: Text, ...columns: Operand[]): Column =>
  call('format_string', constant(format), ...columns);
export const printf = ofMany('printf');
export const format_number = withConstants<[decimals: Numeric | string]>('format_number');
export const to_number = ofTwo('to_number');
export const try_to_number = ofTwo('try_to_number');
export const to_char = ofTwo('to_char');
export const to_varchar = ofTwo('to_varchar');

/** Aggregates, and the functions that need a window. */
import { Column, type ColumnOrName, type ColumnOrValue } from '../columns/column.ts';
import { isColumn, type List, syntax } from '../columns/syntax.ts';
import {
  call,
  callDistinct,
  callSyntax,
  constant,
  ofMany,
  ofNone,
  ofOne,
  type Operand,
  taking,
  type Text,
  withConstants,
} from './shapes.ts';

/** Of `'*'`, the rows. Of a column, its values that are not NULL. */
export const count = (column: Operand): Column =>
  call('count', isColumn(column) && column[syntax].kind === 'star' ? '*' : column);
export const count_distinct = (...columns: List<ColumnOrName>): Column => callDistinct('count', ...columns.flat());
export const countDistinct = count_distinct;
export const count_if = ofOne('count_if');

export const sum = ofOne('sum');
export const try_sum = ofOne('try_sum');
export const avg = ofOne('avg');
export const try_avg = ofOne('try_avg');
export const min = ofOne('min');
export const max = ofOne('max');
export const sum_distinct = (column: ColumnOrName): Column => callDistinct('sum', column);
export const mean = avg;
/** With a count, an array of that many values. */
export const min_by = taking<[column: ColumnOrName, key: ColumnOrName, count?: number]>('min_by');
export const max_by = taking<[column: ColumnOrName, key: ColumnOrName, count?: number]>('max_by');
export const bool_and = ofOne('bool_and');
export const every = ofOne('every');
export const bool_or = ofOne('bool_or');
export const any = ofOne('any');
export const some = ofOne('some');
export const bit_and = ofOne('bit_and');
export const bit_or = ofOne('bit_or');
export const bit_xor = ofOne('bit_xor');

export const first = taking<[column: ColumnOrName, ignoreNulls?: boolean | Column]>('first');
export const first_value = taking<[column: ColumnOrName, ignoreNulls?: boolean | Column]>('first_value');
export const last = taking<[column: ColumnOrName, ignoreNulls?: boolean | Column]>('last');
export const last_value = taking<[column: ColumnOrName, ignoreNulls?: boolean | Column]>('last_value');
export const any_value = taking<[column: ColumnOrName, ignoreNulls?: boolean | Column]>('any_value');
/** If `deterministic`, a tie goes to the least value. */
export const mode = taking<[column: ColumnOrName, deterministic?: boolean]>('mode');

export const collect_list = ofOne('collect_list');
export const array_agg = ofOne('array_agg');
export const collect_set = ofOne('collect_set');
export const collect_union = ofOne('collect_union');
export const listagg = withConstants<[delimiter?: Text | Uint8Array]>('listagg');
export const string_agg = withConstants<[delimiter?: Text | Uint8Array]>('string_agg');
export const listagg_distinct = (column: ColumnOrName, delimiter?: Text | Uint8Array): Column =>
  callDistinct('listagg', column, constant(delimiter));
export const string_agg_distinct = (column: ColumnOrName, delimiter?: Text | Uint8Array): Column =>
  callDistinct('string_agg', column, constant(delimiter));

/** 1 if the row's grouping set leaves the column out, and otherwise 0. */
export const grouping = ofOne('grouping');
/** The `grouping` of each key as the bits of one number, with the first key highest. */
export const grouping_id = ofMany('grouping_id');

export const row_number = ofNone('row_number');
export const rank = ofNone('rank');
export const dense_rank = ofNone('dense_rank');
export const percent_rank = ofNone('percent_rank');
export const cume_dist = ofNone('cume_dist');
export const ntile = taking<[buckets: number]>('ntile');
const shifted =
  (name: string) =>
  (column: ColumnOrName, offset = 1, otherwise: ColumnOrValue = null) =>
    call(name, column, offset, constant(otherwise));
export const lag = shifted('lag');
export const lead = shifted('lead');
/** `offset` counts from 1, in the frame. */
export const nth_value = (column: ColumnOrName, offset: number, ignoreNulls = false): Column =>
  new Column({ ...callSyntax('nth_value', [column, offset]), ...(ignoreNulls && { ignoreNulls }) });

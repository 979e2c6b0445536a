/** Approximate aggregates, and the sketches and bitmaps that they are made of. */
import type { Column, ColumnOrName } from '../columns/column.ts';
import { call, constant, type Numeric, ofOne, ofTwo, taking, type Text, withConstants } from './shapes.ts';

/** `deviation` is the relative standard deviation that is allowed. The default is 0.05. */
export const approx_count_distinct = withConstants<[deviation?: Numeric]>('approx_count_distinct');
export const histogram_numeric = withConstants<[bins: Numeric]>('histogram_numeric');
export const count_min_sketch = withConstants<[error: Numeric, confidence: Numeric, seed: Numeric]>('count_min_sketch');

export const approx_top_k = withConstants<[k?: Numeric, itemsTracked?: Numeric]>('approx_top_k');
export const approx_top_k_accumulate = withConstants<[itemsTracked?: Numeric]>('approx_top_k_accumulate');
export const approx_top_k_combine = withConstants<[itemsTracked?: Numeric]>('approx_top_k_combine');
export const approx_top_k_estimate = withConstants<[k?: Numeric]>('approx_top_k_estimate');

export const hll_sketch_agg = withConstants<[lgConfigK?: Numeric]>('hll_sketch_agg');
export const hll_union_agg = withConstants<[allowDifferentLgConfigK?: boolean | Column]>('hll_union_agg');
export const hll_union =
  taking<[first: ColumnOrName, second: ColumnOrName, allowDifferentLgConfigK?: boolean]>('hll_union');
export const hll_sketch_estimate = ofOne('hll_sketch_estimate');

export const theta_sketch_agg = withConstants<[lgNomEntries?: Numeric]>('theta_sketch_agg');
export const theta_union_agg = withConstants<[lgNomEntries?: Numeric]>('theta_union_agg');
export const theta_union = taking<[first: ColumnOrName, second: ColumnOrName, lgNomEntries?: Numeric]>('theta_union');
export const theta_intersection = ofTwo('theta_intersection');
export const theta_difference = ofTwo('theta_difference');
export const theta_intersection_agg = ofOne('theta_intersection_agg');
export const theta_sketch_estimate = ofOne('theta_sketch_estimate');

const sizedPair =
  (name: string) =>
  (first: ColumnOrName, second: ColumnOrName, lgNomEntries: Numeric = 12, mode: Text = 'sum') =>
    call(name, first, second, lgNomEntries, constant(mode));
const sizedOne =
  (name: string) =>
  (column: ColumnOrName, lgNomEntries: Numeric = 12, mode: Text = 'sum') =>
    call(name, column, lgNomEntries, constant(mode));
const pairWithMode = (name: string) => (first: ColumnOrName, second: ColumnOrName, mode?: Text) =>
  call(name, first, second, constant(mode));
export const tuple_sketch_agg_double = sizedPair('tuple_sketch_agg_double');
export const tuple_sketch_agg_integer = sizedPair('tuple_sketch_agg_integer');
export const tuple_union_double = sizedPair('tuple_union_double');
export const tuple_union_integer = sizedPair('tuple_union_integer');
export const tuple_union_theta_double = sizedPair('tuple_union_theta_double');
export const tuple_union_theta_integer = sizedPair('tuple_union_theta_integer');
export const tuple_union_agg_double = sizedOne('tuple_union_agg_double');
export const tuple_union_agg_integer = sizedOne('tuple_union_agg_integer');
export const tuple_intersection_double = pairWithMode('tuple_intersection_double');
export const tuple_intersection_integer = pairWithMode('tuple_intersection_integer');
export const tuple_intersection_theta_double = pairWithMode('tuple_intersection_theta_double');
export const tuple_intersection_theta_integer = pairWithMode('tuple_intersection_theta_integer');
export const tuple_intersection_agg_double = withConstants<[mode?: Text]>('tuple_intersection_agg_double');
export const tuple_intersection_agg_integer = withConstants<[mode?: Text]>('tuple_intersection_agg_integer');
export const tuple_sketch_summary_double = withConstants<[mode?: Text]>('tuple_sketch_summary_double');
export const tuple_sketch_summary_integer = withConstants<[mode?: Text]>('tuple_sketch_summary_integer');
export const tuple_difference_double = ofTwo('tuple_difference_double');
export const tuple_difference_integer = ofTwo('tuple_difference_integer');
export const tuple_difference_theta_double = ofTwo('tuple_difference_theta_double');
export const tuple_difference_theta_integer = ofTwo('tuple_difference_theta_integer');
export const tuple_sketch_estimate_double = ofOne('tuple_sketch_estimate_double');
export const tuple_sketch_estimate_integer = ofOne('tuple_sketch_estimate_integer');
export const tuple_sketch_theta_double = ofOne('tuple_sketch_theta_double');
export const tuple_sketch_theta_integer = ofOne('tuple_sketch_theta_integer');

export const kll_sketch_agg_bigint = withConstants<[k?: Numeric]>('kll_sketch_agg_bigint');
export const kll_sketch_agg_float = withConstants<[k?: Numeric]>('kll_sketch_agg_float');
export const kll_sketch_agg_double = withConstants<[k?: Numeric]>('kll_sketch_agg_double');
export const kll_merge_agg_bigint = withConstants<[k?: Numeric]>('kll_merge_agg_bigint');
export const kll_merge_agg_float = withConstants<[k?: Numeric]>('kll_merge_agg_float');
export const kll_merge_agg_double = withConstants<[k?: Numeric]>('kll_merge_agg_double');
export const kll_sketch_merge_bigint = ofTwo('kll_sketch_merge_bigint');
export const kll_sketch_merge_float = ofTwo('kll_sketch_merge_float');
export const kll_sketch_merge_double = ofTwo('kll_sketch_merge_double');
export const kll_sketch_get_quantile_bigint = ofTwo('kll_sketch_get_quantile_bigint');
export const kll_sketch_get_quantile_float = ofTwo('kll_sketch_get_quantile_float');
export const kll_sketch_get_quantile_double = ofTwo('kll_sketch_get_quantile_double');
export const kll_sketch_get_rank_bigint = ofTwo('kll_sketch_get_rank_bigint');
export const kll_sketch_get_rank_float = ofTwo('kll_sketch_get_rank_float');
export const kll_sketch_get_rank_double = ofTwo('kll_sketch_get_rank_double');
export const kll_sketch_get_n_bigint = ofOne('kll_sketch_get_n_bigint');
export const kll_sketch_get_n_float = ofOne('kll_sketch_get_n_float');
export const kll_sketch_get_n_double = ofOne('kll_sketch_get_n_double');
export const kll_sketch_to_string_bigint = ofOne('kll_sketch_to_string_bigint');
export const kll_sketch_to_string_float = ofOne('kll_sketch_to_string_float');
export const kll_sketch_to_string_double = ofOne('kll_sketch_to_string_double');

export const bitmap_bucket_number = ofOne('bitmap_bucket_number');
export const bitmap_bit_position = ofOne('bitmap_bit_position');
export const bitmap_count = ofOne('bitmap_count');
export const bitmap_construct_agg = ofOne('bitmap_construct_agg');
export const bitmap_or_agg = ofOne('bitmap_or_agg');
export const bitmap_and_agg = ofOne('bitmap_and_agg');

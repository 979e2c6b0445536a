/** Aggregates of spread, of pairs and of ranks. */
import { Column, type ColumnOrName } from '../columns/column.ts';
import { orderSyntax, type SortOrder } from '../columns/syntax.ts';
import { callSyntax, constant, type Numeric, ofOne, ofTwo, taking, withConstants } from './shapes.ts';

export const var_pop = ofOne('var_pop');
export const var_samp = ofOne('var_samp');
export const variance = ofOne('variance');
export const stddev_pop = ofOne('stddev_pop');
export const stddev_samp = ofOne('stddev_samp');
export const stddev = ofOne('stddev');
export const std = ofOne('std');
export const skewness = ofOne('skewness');
export const kurtosis = ofOne('kurtosis');
export const covar_pop = ofTwo('covar_pop');
export const covar_samp = ofTwo('covar_samp');
export const corr = ofTwo('corr');
export const regr_count = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_count');
export const regr_avgx = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_avgx');
export const regr_avgy = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_avgy');
export const regr_sxx = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_sxx');
export const regr_sxy = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_sxy');
export const regr_syy = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_syy');
export const regr_slope = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_slope');
export const regr_intercept = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_intercept');
export const regr_r2 = taking<[y: ColumnOrName, x: ColumnOrName]>('regr_r2');

/** From 0 to 1. An array of them gives an array of results. */
type Fractions = Column | number | readonly number[];

export const median = ofOne('median');
export const percentile = withConstants<[fractions: Fractions, frequency?: Numeric]>('percentile');
export const percentile_approx = withConstants<[fractions: Fractions, accuracy?: Numeric]>('percentile_approx');
export const approx_percentile = withConstants<[fractions: Fractions, accuracy?: Numeric]>('approx_percentile');

const withinGroup = (name: string) => (key: ColumnOrName | SortOrder, fractions: Fractions) =>
  new Column({ ...callSyntax(name, [constant(fractions)]), withinGroup: orderSyntax([key]) });
export const percentile_cont = withinGroup('percentile_cont');
export const percentile_disc = withinGroup('percentile_disc');

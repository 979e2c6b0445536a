/**
 * Spark's `functions`, under the same names. A string is a column's name, except where the parameter's type is `Text`,
 * `string` or a value, as for a pattern or a format. Elsewhere, use `lit` for text.
 */
export * from './aggregates.ts';
export * from './basics.ts';
export * from './collections.ts';
export * from './datetime.ts';
export * from './documents.ts';
export * from './encodings.ts';
export * from './lambdas.ts';
export * from './numbers.ts';
export * from './sketches.ts';
export * from './statistics.ts';
export * from './text.ts';
export { arrow_udf, udaf, udf } from './user-defined.ts';

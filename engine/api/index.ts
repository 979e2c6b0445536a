/** All that a program imports from `@ringside/core`. */
export { RingsideError } from '../errors/error.ts';
export type { JobMetrics } from '../protocol/metrics.ts';
export { Column, type ColumnOrName, type ColumnOrValue } from './columns/column.ts';
export type { SortOrder } from './columns/syntax.ts';
export { Window, type WindowSpec } from './columns/window.ts';
export { DataFrame } from './dataframe.ts';
export type { Aggregator, GroupedData } from './frames/grouped-data.ts';
export type { JoinKind } from './frames/join.ts';
export type { DataFrameNaFunctions } from './frames/missing-values.ts';
export type { DataFrameStatFunctions } from './frames/statistics.ts';
export * as functions from './functions/index.ts';
export type { DataFrameReader } from './reader.ts';
export type { SqlType, StructField, StructType } from './schema.ts';
export { type RuntimeConfig, Session, type SessionBuilder } from './session.ts';
export type { Row, SqlValue, Timestamp } from './values.ts';
export type { DataFrameWriter } from './writer.ts';

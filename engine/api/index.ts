/** All that a program imports from `@ringside/core`. */
export { RingsideError } from '../errors/error.ts';
export { Column, type ColumnOrName, type ColumnOrValue, type SortOrder } from './column.ts';
export { DataFrame, type JoinKind } from './dataframe.ts';
export * as functions from './functions.ts';
export type { GroupedData } from './grouped-data.ts';
export type { DataFrameReader } from './reader.ts';
export type { SqlType, StructField, StructType } from './schema.ts';
export { type RuntimeConfig, Session, type SessionBuilder } from './session.ts';
export type { Row, SqlValue, Timestamp } from './values.ts';
export type { DataFrameWriter } from './writer.ts';

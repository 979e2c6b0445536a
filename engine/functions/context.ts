/** What a row's value can depend on besides its columns: when the query runs, and where the row is. */
import { RingsideError } from '../errors/error.ts';
import { contains, type Expr, isCall } from '../plan/expressions.ts';
import { BIGINT, type DataType, INT, STRING, TIMESTAMP } from '../plan/types.ts';
import type { FunctionTable, ScalarFunction } from './definition.ts';
import type { Sql } from './sql-text.ts';

/** The kernel adds columns of these names to the input of a node that needs them. */
export const ROW_INDEX: Sql = 'row_index';
export const PARTITION_INDEX: Sql = 'partition_index';

function given(type: DataType, lower: ScalarFunction['lower']): ScalarFunction {
  return { kind: 'scalar', arity: [0, 0], bind: (args) => ({ args, type, nullable: false }), lower };
}

export const context: FunctionTable = {
  /** When the query started. The driver puts a literal in its place. */
  $now: given(TIMESTAMP, () => {
    throw new RingsideError('INTERNAL_ERROR', 'The clock was not read.');
  }),
  /** A row's place in its partition, from 0. Random numbers are functions of this, so computing one twice is harmless. */
  $row_index: given(BIGINT, () => ROW_INDEX),
  /** The analyzer makes these calls itself, and the driver takes them out again. */
  $user: given(INT, () => {
    throw new RingsideError('INTERNAL_ERROR', "A user's function reached the kernel.");
  }),
  $partition_index: given(INT, () => PARTITION_INDEX),
  /** The driver puts a column in its place wherever the rows come from files. */
  input_file_name: given(STRING, () => "''"),
};

/** Whether the value depends on which rows are beside this one, so that it must be computed where it was written. */
export function isPositional(expr: Expr): boolean {
  return contains(expr, (part) => isCall(part, '$row_index') || isCall(part, '$partition_index'));
}

export function readsFileName(expr: Expr): boolean {
  return contains(expr, (part) => isCall(part, 'input_file_name'));
}

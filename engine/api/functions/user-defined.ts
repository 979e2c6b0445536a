/** Functions of the user's own, which run in the executors' threads. */
import type { Vector } from 'apache-arrow';

import { parseDataType } from '../../sql/parse.ts';
import { type Body, UserFunction } from '../../udf/body.ts';
import type { SqlValue } from '../../values/user-values.ts';
import { Column, type ColumnOrName } from '../columns/column.ts';
import { nameSyntax } from '../columns/syntax.ts';
import { syncFunction } from '../rdd/types.ts';

/** Keys what only the rest of the API may see. */
export const definition = Symbol('definition');

/** It is typed as a method is, so that its parameters may be declared as narrower than any value. */
export type RowFunction = { call(...values: SqlValue[]): unknown }['call'];

/** Call it with columns or their names. `spark.udf.register` gives it a name in SQL. */
export interface UserDefinedFunction {
  (...columns: ColumnOrName[]): Column;
  readonly [definition]: UserFunction;
}

/** How to aggregate. The functions may change the state that they are given, which can be any record. */
export interface UserAggregation<State, Args extends unknown[]> {
  readonly zero: State;
  readonly reduce: (state: State, ...args: Args) => State;
  /** States are merged in no particular order. */
  readonly merge: (a: State, b: State) => State;
  /** Without it, the result is the state. */
  readonly finish?: (state: State) => unknown;
}

export function callable(user: UserFunction): UserDefinedFunction {
  const call = (...columns: ColumnOrName[]) =>
    new Column({ kind: 'function', name: user.name, user, args: columns.map(nameSyntax) });
  return Object.assign(call, { [definition]: user });
}

function defined(name: string, returnType: string, body: Body): UserDefinedFunction {
  return callable(new UserFunction(name, parseDataType(returnType), body));
}

/** A function of one row's values, NULLs included. A result that does not fit `returnType` fails the query. */
export function udf(fn: RowFunction, returnType = 'STRING'): UserDefinedFunction {
  const body = { kind: 'scalar', fn: syncFunction(fn, 'udf') } as const;
  return defined(fn.name || 'udf', returnType, body);
}

/** A function of a batch of rows: an Arrow vector for each argument in, and a vector, typed array or array as long out. */
export function arrow_udf(
  fn: (...columns: Vector[]) => Vector | ArrayLike<unknown>,
  returnType: string,
): UserDefinedFunction {
  const body = { kind: 'arrow', fn: syncFunction(fn, 'arrow_udf') } as const;
  return defined(fn.name || 'arrow_udf', returnType, body);
}

/** An aggregate function, for groups and for windows. Rows are reduced to states before the shuffle. */
export function udaf<State, Args extends unknown[]>(
  given: UserAggregation<State, Args>,
  returnType: string,
): UserDefinedFunction {
  const checked = (fn: (...args: never[]) => unknown) => syncFunction(fn, 'udaf');
  const { zero, reduce, merge, finish } = given;
  const aggregation = {
    zero,
    reduce: checked(reduce),
    merge: checked(merge),
    finish: finish && checked(finish),
  };
  return defined('udaf', returnType, { kind: 'finish', aggregation });
}

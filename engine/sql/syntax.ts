/** What a query says, before any name in it is looked up. The DataFrame API builds the same expressions. */
import type { Position } from '../errors/error.ts';
import type { Expr } from '../plan/expressions.ts';
import type { JoinType } from '../plan/join-type.ts';
import type { DataType } from '../plan/types.ts';
import type { UserFunction } from '../udf/body.ts';

export interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly position?: Position | undefined;
}

/** An expression that needs no analysis: a literal, or a column of a given DataFrame. */
export interface Resolved extends Node<'resolved'> {
  readonly expr: Expr;
}

/** Such as `DATE '2024-01-31'`, whose value can depend on the session. */
export interface TypedLiteral extends Node<'typed-literal'> {
  readonly type: string;
  readonly text: string;
}

/** `INTERVAL 1 DAY '2' HOURS`, or with `to`, `INTERVAL '1-2' YEAR TO MONTH`. */
export interface IntervalLiteral extends Node<'interval'> {
  readonly parts: readonly {
    readonly text: string;
    readonly quoted: boolean;
    readonly unit: string;
    readonly to?: string | undefined;
  }[];
}

export interface Name extends Node<'name'> {
  readonly parts: readonly string[];
}

export interface Star extends Node<'star'> {
  readonly qualifier: readonly string[];
  readonly except?: readonly Name[] | undefined;
}

/** A call that the grammar or the API made, which may be to a function that users cannot name. */
export interface Operator extends Node<'operator'> {
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface FunctionCall extends Node<'function'> {
  readonly name: string;
  /** Set by the API for a function of the user's, which need not be registered. */
  readonly user?: UserFunction | undefined;
  readonly args: readonly Expression[];
  /** For each argument that is written as `name => value`, that name. */
  readonly argumentNames?: readonly (string | undefined)[] | undefined;
  readonly distinct?: boolean | undefined;
  readonly filter?: Expression | undefined;
  readonly ignoreNulls?: boolean | undefined;
  readonly withinGroup?: readonly SortItem[] | undefined;
  readonly over?: WindowSpec | undefined;
}

export interface CastTo extends Node<'cast'> {
  readonly operand: Expression;
  readonly type: DataType;
  readonly orNull: boolean;
}

/** Several names are for a generator that gives several columns. */
export interface Alias extends Node<'alias'> {
  readonly operand: Expression;
  readonly names: readonly string[];
}

export interface Row extends Node<'row'> {
  readonly items: readonly Expression[];
}

export interface Lambda extends Node<'lambda'> {
  readonly parameters: readonly string[];
  readonly body: Expression;
}

/** `:name`, or the nth `?` from 0. */
export interface Parameter extends Node<'parameter'> {
  readonly key: string | number;
}

export interface Subquery extends Node<'subquery'> {
  readonly use: 'scalar' | 'exists' | 'in';
  readonly query: Query;
  /** The left side of IN. */
  readonly values: readonly Expression[];
}

export type Expression =
  | Resolved
  | TypedLiteral
  | IntervalLiteral
  | Name
  | Star
  | Operator
  | FunctionCall
  | CastTo
  | Alias
  | Row
  | Lambda
  | Parameter
  | Subquery;

export interface SortItem {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst?: boolean | undefined;
}

export interface FrameBound {
  readonly side: 'preceding' | 'current' | 'following';
  /** Absent for UNBOUNDED and CURRENT ROW. */
  readonly offset?: Expression | undefined;
}

export interface WindowSpec {
  /** A window of the WINDOW clause that this one is. */
  readonly name?: string | undefined;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
  readonly frame?:
    { readonly unit: 'rows' | 'range'; readonly start: FrameBound; readonly end: FrameBound } | undefined;
}

/** Columns that are grouped by together. */
export type GroupingSet = readonly Expression[];

/** One item of GROUP BY. The grouping sets of the whole clause are every combination of one set from each item. */
export type GroupingItem =
  | { readonly kind: 'key'; readonly expression: Expression }
  | { readonly kind: 'rollup' | 'cube'; readonly sets: readonly GroupingSet[] }
  | { readonly kind: 'sets'; readonly items: readonly (GroupingItem | { kind: 'set'; set: GroupingSet })[] };

export interface GroupBy {
  readonly items: readonly GroupingItem[];
  /** The columns before a trailing GROUPING SETS, which fix the order of `grouping_id`'s bits. */
  readonly declared?: readonly Expression[] | undefined;
}

export interface Hint {
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Select extends Node<'select'> {
  readonly items: readonly Expression[];
  readonly distinct?: boolean | undefined;
  readonly hints?: readonly Hint[] | undefined;
  readonly from?: Query | undefined;
  readonly where?: Expression | undefined;
  readonly groupBy?: GroupBy | undefined;
  readonly having?: Expression | undefined;
  readonly windows?: readonly { readonly name: string; readonly spec: WindowSpec }[] | undefined;
  readonly qualify?: Expression | undefined;
}

export interface TableName extends Node<'table'> {
  readonly name: readonly string[];
}

export interface TableFunction extends Node<'table-function'> {
  readonly call: FunctionCall;
}

export interface InlineTable extends Node<'values'> {
  readonly rows: readonly Expression[];
}

/** A subquery in FROM with no alias has no `name`. */
export interface TableAlias extends Node<'table-alias'> {
  readonly input: Query;
  readonly name?: string | undefined;
  readonly columns?: readonly string[] | undefined;
}

export type JoinCriteria =
  | { readonly kind: 'on'; readonly condition: Expression }
  | { readonly kind: 'using'; readonly columns: readonly string[] }
  | { readonly kind: 'natural' };

export interface JoinClause extends Node<'join'> {
  readonly type: JoinType;
  readonly left: Query;
  readonly right: Query;
  readonly lateral: boolean;
  readonly criteria?: JoinCriteria | undefined;
}

export interface LateralView extends Node<'lateral-view'> {
  readonly input: Query;
  readonly call: FunctionCall;
  readonly outer: boolean;
  readonly name: string;
  readonly columns: readonly string[];
}

export interface Pivot extends Node<'pivot'> {
  readonly input: Query;
  readonly aggregates: readonly Expression[];
  readonly columns: readonly Expression[];
  readonly values: readonly Expression[];
}

export interface Unpivot extends Node<'unpivot'> {
  readonly input: Query;
  readonly includeNulls: boolean;
  readonly valueNames: readonly string[];
  readonly labelName: string;
  /** Each a column or a row of columns, with or without an alias. */
  readonly sources: readonly Expression[];
}

export interface Sample extends Node<'sample'> {
  readonly input: Query;
  readonly fraction: number;
  readonly seed?: number | undefined;
}

export interface SetOperation extends Node<'set-operation'> {
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export interface OrderBy extends Node<'order-by'> {
  readonly input: Query;
  readonly items: readonly SortItem[];
  /** False for SORT BY, which orders each partition by itself. */
  readonly global: boolean;
}

export interface DistributeBy extends Node<'distribute-by'> {
  readonly input: Query;
  readonly keys: readonly Expression[];
}

export interface LimitClause extends Node<'limit'> {
  readonly input: Query;
  readonly count?: Expression | undefined;
  /** LIMIT ALL. */
  readonly all?: boolean | undefined;
  readonly offset?: Expression | undefined;
}

export interface CommonTable {
  readonly name: string;
  readonly columns?: readonly string[] | undefined;
  /** MAX RECURSION LEVEL. */
  readonly levelLimit?: number | undefined;
  readonly query: Query;
}

export interface With extends Node<'with'> {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
  readonly body: Query;
}

export type Query =
  | Select
  | TableName
  | TableFunction
  | InlineTable
  | TableAlias
  | JoinClause
  | LateralView
  | Pivot
  | Unpivot
  | Sample
  | SetOperation
  | OrderBy
  | DistributeBy
  | LimitClause
  | With;

/** Analysed plans: immutable trees whose nodes each know their columns. */
import type { Filter as SourceFilter } from '../sources/filters.ts';
import type { Settings } from '../config/settings.ts';
import type { Table, TableStatistics } from '../sources/source.ts';
import {
  type AggregateCall,
  and,
  type Assignment,
  type Attribute,
  type Expr,
  keep,
  newAttribute,
  type SortOrder,
  type WindowCall,
} from './expressions.ts';
import type { JoinType } from './join-type.ts';
import type { Field } from './types.ts';

export type { JoinType };

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly output: readonly Attribute[];
}

interface Unary<Kind extends string> extends Node<Kind> {
  readonly child: Plan;
  /** In a stage, for a node that uses a row's place: the gate that tells a task which partition it has. */
  readonly numbering?: number;
}

/** Reads `fields` of a table as `output`. It exists only on the driver: in a task, an `input` stands in its place. */
export interface Scan extends Node<'scan'> {
  readonly source: string;
  readonly table: Table;
  readonly fields: readonly Field[];
  readonly statistics?: TableStatistics | undefined;
  /** A task may stop reading once it has this many rows. */
  readonly limit?: number | undefined;
  /** From the keys of a join above, which drops any row that fails them. In a dry run the keys are not known. */
  readonly joinFilters?: readonly { readonly column: string; readonly filter: SourceFilter | undefined }[];
}

/** Rows that a task is handed: its splits of a scan, or its blocks of a shuffle. */
export interface Input extends Node<'input'> {
  readonly id: number;
}

export interface Values extends Node<'values'> {
  readonly rows: readonly (readonly Expr[])[];
}

export interface Project extends Unary<'project'> {
  readonly columns: readonly Assignment[];
}

export interface Filter extends Unary<'filter'> {
  readonly condition: Expr;
  /** A task may stop once this many rows have passed. */
  readonly limit?: number | undefined;
}

export interface Aggregate extends Unary<'aggregate'> {
  readonly keys: readonly Assignment[];
  readonly aggregates: readonly Assignment<AggregateCall>[];
  /** Set for one that the user wrote, as against that of a DISTINCT or a subquery. */
  readonly written?: true;
}

export interface Sort extends Unary<'sort'> {
  readonly orders: readonly SortOrder[];
  /** Whether it orders only each partition by itself. */
  readonly local?: boolean | undefined;
}

/** Adds columns, all of whose windows have the same `partitionBy`. */
export interface Window extends Unary<'window'> {
  readonly columns: readonly Assignment<WindowCall>[];
}

/** Repeats each row for each element of an array, which it adds as a column. */
export interface Generate extends Unary<'generate'> {
  readonly array: Expr;
  readonly element: Attribute;
  /** Whether a row whose array is empty or NULL is kept, with NULL as its element. */
  readonly outer: boolean;
}

/** A layout of partitions that the user asked for. */
export interface Repartition extends Unary<'repartition'> {
  /** `even` deals rows out in turn, `coalesce` joins partitions with no shuffle, and `files` sizes them for a write. */
  readonly scheme: 'hash' | 'range' | 'even' | 'coalesce' | 'files';
  /** The directions matter only for `range`. */
  readonly orders: readonly SortOrder[];
  /** Absent when it is left to the sizes. */
  readonly count: number | undefined;
}

/** What users' functions make of the child's rows, in a task's thread. */
export interface Apply extends Unary<'apply'> {
  readonly label: string;
  /** Tells it from one with other functions. */
  readonly functionId: number;
  readonly program: (settings: Settings) => Uint8Array;
}

export type JoinHint = 'broadcast' | 'merge' | 'shuffle_hash' | 'shuffle_replicate_nl';

/** Says how the nearest join above should treat these rows. */
export interface Hinted extends Unary<'hint'> {
  readonly hint: JoinHint;
}

/** The rows of `anchor`, then those that `step` makes of the round before, until a round has none. Columns go by position. */
export interface Recursion extends Node<'recursion'> {
  readonly id: number;
  readonly anchor: Plan;
  readonly step: Plan;
  /** It fails past these many rounds, or rows. */
  readonly most: { readonly levels: number; readonly rows: number };
  /** It may stop once it has this many rows. */
  readonly limit?: number | undefined;
}

/** Rows that an earlier stage gave: the last round of the recursion with this id, say, or the keys of a runtime filter. */
export interface Stored extends Node<'stored'> {
  readonly id: number;
  readonly rows?: number | undefined;
}

export interface Limit extends Unary<'limit'> {
  /** Absent when there is only an offset. */
  readonly count: number | undefined;
  readonly offset: number;
}

/** A cross join is an inner join on TRUE. */
export interface Join extends Node<'join'> {
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly condition: Expr;
  /** Set for a join that the user wrote, until the plan is rewritten. */
  readonly written?: true;
  /** Set for a semi join that the planner added to drop rows early. Its right side is always broadcast. */
  readonly runtimeFilter?: true;
  /** In a stage, how the sides were brought together, in words. */
  readonly method?: string;
}

/** Every row of every child, with columns matched by position. */
export interface Union extends Node<'union'> {
  readonly children: readonly Plan[];
  /** In a stage, the input that stands for each child: a task runs only the children whose input it was given. */
  readonly gates?: readonly number[] | undefined;
}

export type Plan =
  | Scan
  | Input
  | Values
  | Stored
  | Project
  | Filter
  | Aggregate
  | Window
  | Generate
  | Sort
  | Limit
  | Repartition
  | Hinted
  | Apply
  | Join
  | Union
  | Recursion;

/** What a SELECT with no FROM reads. */
export const oneRow: Values = { kind: 'values', rows: [[]], output: [] };

export function noRows(output: readonly Attribute[]): Values {
  return { kind: 'values', rows: [], output };
}

function attributesOf(assignments: readonly Assignment[]): Attribute[] {
  return assignments.map((assignment) => assignment.attribute);
}

export function project(child: Plan, columns: readonly Assignment[]): Project {
  return { kind: 'project', child, columns, output: attributesOf(columns) };
}

/** Just these columns, in this order. */
export function select(child: Plan, columns: readonly Attribute[]): Plan {
  const unchanged =
    columns.length === child.output.length && columns.every(({ id }, at) => id === child.output[at]?.id);
  return unchanged ? child : project(child, columns.map(keep));
}

/** All the child's columns, and these. */
export function extend(child: Plan, columns: readonly Assignment[]): Plan {
  return columns.length === 0 ? child : project(child, [...child.output.map(keep), ...columns]);
}

export function filter(child: Plan, conditions: readonly Expr[]): Plan {
  return conditions.length === 0 ? child : { kind: 'filter', child, condition: and(conditions), output: child.output };
}

export function aggregate(child: Plan, keys: Aggregate['keys'], aggregates: Aggregate['aggregates']): Aggregate {
  return { kind: 'aggregate', child, keys, aggregates, output: attributesOf([...keys, ...aggregates]) };
}

export function sort(child: Plan, orders: readonly SortOrder[]): Sort {
  return { kind: 'sort', child, orders, output: child.output };
}

export function window(child: Plan, columns: Window['columns']): Window {
  return { kind: 'window', child, columns, output: [...child.output, ...attributesOf(columns)] };
}

export function generate(child: Plan, array: Expr, element: Attribute, outer = false): Generate {
  return { kind: 'generate', child, array, element, outer, output: [...child.output, element] };
}

/** A new column for each of the first child's. */
export function union(children: readonly Plan[]): Union {
  const output = (children[0]?.output ?? []).map((column, index) =>
    newAttribute({ ...column, nullable: children.some((child) => child.output[index]?.nullable) }),
  );
  return {
    kind: 'union',
    children: children.flatMap((child) => (child.kind === 'union' ? child.children : [child])),
    output,
  };
}

export function limit(child: Plan, count: number | undefined, offset = 0): Limit {
  return { kind: 'limit', child, count, offset, output: child.output };
}

/** Whether a join keeps the rows of that side that match nothing. */
export function preserves(type: JoinType, side: 'left' | 'right'): boolean {
  return type === side || type === 'full' || (type === 'anti' && side === 'left');
}

export function join(type: JoinType, left: Plan, right: Plan, condition: Expr): Join {
  const padded = (plan: Plan, other: 'left' | 'right') =>
    preserves(type, other) ? plan.output.map((attribute) => ({ ...attribute, nullable: true })) : plan.output;
  const output =
    type === 'semi' || type === 'anti' ? left.output : [...padded(left, 'right'), ...padded(right, 'left')];
  return { kind: 'join', type, left, right, condition, output };
}

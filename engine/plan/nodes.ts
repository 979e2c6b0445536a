/** Analysed plans: immutable trees whose nodes each know their columns. */
import type { Table } from '../sources/source.ts';
import {
  type AggregateCall,
  and,
  type Assignment,
  type Attribute,
  type Expr,
  keep,
  mapOperands,
  operands,
  type SortOrder,
} from './expressions.ts';
import type { Field } from './types.ts';

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly output: readonly Attribute[];
}

interface Unary<Kind extends string> extends Node<Kind> {
  readonly child: Plan;
}

/** Reads `fields` of a table as `output`. It exists only on the driver: in a task, an `input` stands in its place. */
export interface Scan extends Node<'scan'> {
  readonly source: string;
  readonly table: Table;
  readonly fields: readonly Field[];
  /** A task may stop reading once it has this many rows. */
  readonly limit?: number | undefined;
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
}

export interface Aggregate extends Unary<'aggregate'> {
  readonly keys: readonly Assignment[];
  readonly aggregates: readonly Assignment<AggregateCall>[];
}

export interface Sort extends Unary<'sort'> {
  readonly orders: readonly SortOrder[];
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
}

/** Every row of every child, with columns matched by position. */
export interface Union extends Node<'union'> {
  readonly children: readonly Plan[];
  /** In a stage, the input that stands for each child: a task runs only the children whose input it was given. */
  readonly gates?: readonly number[] | undefined;
}

export type Plan = Scan | Input | Values | Project | Filter | Aggregate | Sort | Limit | Join | Union;

/** What a SELECT with no FROM reads. */
export const oneRow: Values = { kind: 'values', rows: [[]], output: [] };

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

export function filter(child: Plan, conditions: readonly Expr[]): Plan {
  return conditions.length === 0 ? child : { kind: 'filter', child, condition: and(conditions), output: child.output };
}

export function aggregate(child: Plan, keys: Aggregate['keys'], aggregates: Aggregate['aggregates']): Aggregate {
  return { kind: 'aggregate', child, keys, aggregates, output: attributesOf([...keys, ...aggregates]) };
}

export function sort(child: Plan, orders: readonly SortOrder[]): Sort {
  return { kind: 'sort', child, orders, output: child.output };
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

export function childrenOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'join') return [plan.left, plan.right];
  if (plan.kind === 'union') return plan.children;
  return 'child' in plan ? [plan.child] : [];
}

export function mapChildren(plan: Plan, change: (child: Plan) => Plan): Plan {
  switch (plan.kind) {
    case 'scan':
    case 'input':
    case 'values':
      return plan;
    case 'project':
    case 'aggregate':
      return { ...plan, child: change(plan.child) };
    case 'filter':
    case 'sort':
    case 'limit': {
      const child = change(plan.child);
      return { ...plan, child, output: child.output };
    }
    case 'join':
      return join(plan.type, change(plan.left), change(plan.right), plan.condition);
    case 'union':
      return { ...plan, children: plan.children.map(change) };
  }
}

/** The node and all below it. */
export function nodesOf(plan: Plan, found: Plan[] = []): Plan[] {
  found.push(plan);
  for (const child of childrenOf(plan)) nodesOf(child, found);
  return found;
}

/** The expressions of this node alone. */
export function expressionsOf(plan: Plan): readonly Expr[] {
  switch (plan.kind) {
    case 'values':
      return plan.rows.flat();
    case 'project':
      return plan.columns.map(({ expr }) => expr);
    case 'filter':
    case 'join':
      return [plan.condition];
    case 'aggregate':
      return [...plan.keys.map(({ expr }) => expr), ...plan.aggregates.flatMap(({ expr }) => operands(expr))];
    case 'sort':
      return plan.orders.map(({ expr }) => expr);
    default:
      return [];
  }
}

/** Changes the expressions of this node alone and, if asked, the columns that it gives. */
export function mapExpressions(
  plan: Plan,
  change: (expr: Expr) => Expr,
  rename: (attribute: Attribute) => Attribute = (attribute) => attribute,
): Plan {
  const output = plan.output.map(rename);
  const assignment = ({ attribute, expr }: Assignment) => ({ attribute: rename(attribute), expr: change(expr) });

  switch (plan.kind) {
    case 'values':
      return { ...plan, output, rows: plan.rows.map((row) => row.map(change)) };
    case 'project':
      return { ...plan, output, columns: plan.columns.map(assignment) };
    case 'filter':
    case 'join':
      return { ...plan, output, condition: change(plan.condition) };
    case 'aggregate':
      return aggregate(
        plan.child,
        plan.keys.map(assignment),
        plan.aggregates.map(({ attribute, expr }) => ({
          attribute: rename(attribute),
          expr: mapOperands(expr, change),
        })),
      );
    case 'sort':
      return { ...plan, output, orders: plan.orders.map((order) => ({ ...order, expr: change(order.expr) })) };
    default:
      return { ...plan, output };
  }
}

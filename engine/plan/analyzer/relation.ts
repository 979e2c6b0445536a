import type { Dialect } from '../../functions/definition.ts';
import { implicitCast } from '../../functions/signatures.ts';
import type { Query, Select, TableName } from '../../sql/syntax.ts';
import type { UserFunction } from '../../udf/body.ts';
import { assign, type Assignment, type Attribute, type Expr } from '../expressions.ts';
import { type JoinHint, type Plan, project } from '../nodes.ts';
import { renumber } from '../renumber.ts';
import { type DataType, sameType } from '../types.ts';
import { analysisError } from './errors.ts';
import type { OuterQuery } from './outer-query.ts';
import { Scope } from './scope.ts';

/** A plan, and the names by which its columns go. The plan may give more columns than are visible. */
export interface Relation {
  readonly plan: Plan;
  readonly scope: Scope;
  readonly beneath?: Beneath | undefined;
  /** The WINDOW clause of its SELECT, which ORDER BY may use too. */
  readonly windows?: Select['windows'];
}

/** ORDER BY, and a DataFrame's `filter`, may use what a projection dropped. This is the way back to it. */
export interface Beneath {
  scopes(): Scope[];
  /** Whether an aggregate is allowed, because the projection is of groups. */
  readonly grouped: boolean;
  /** The relation's plan with more columns, which are computed from its own and from those of `scopes`. */
  extend(columns: readonly Assignment[]): Plan;
}

/** What analysis knows besides the query. */
export interface Environment extends Dialect {
  /** The values of `:name` and `?`. */
  readonly parameters: ReadonlyMap<string | number, Expr>;
  /** Throws if there is none. The relation shares no column id with any other. */
  table(name: TableName): Relation;
  /** The value of a session variable. */
  variable?(name: readonly string[]): Expr | undefined;
  /** A function that the program has registered. */
  userFunction?(name: string): UserFunction | undefined;
  /** Set inside a subquery. */
  readonly outer?: OuterQuery | undefined;
  /** Set in a FROM whose SELECT has hints: the tables that they name, and those of them that have been met. */
  readonly hints?: { readonly wanted: ReadonlyMap<string, JoinHint>; readonly met: Set<string> } | undefined;
  warn(message: string): void;
  /** Analyses a nested query. */
  query(query: Query, environment: Environment): Relation;
}

export function relationOf(plan: Plan, qualifier: readonly string[] = []): Relation {
  return { plan, scope: Scope.of(plan.output, qualifier) };
}

/** The visible columns, under their present names. */
export function columnsOf({ scope }: Relation): Attribute[] {
  return scope.visible.map(({ name, expr }) => (name === expr.name ? expr : { ...expr, name }));
}

/** A plan that gives the visible columns and no others. */
export function visiblePlan(relation: Relation): Plan {
  const columns = columnsOf(relation);
  const { output } = relation.plan;
  if (columns.length === output.length && columns.every((column, index) => column === output[index])) {
    return relation.plan;
  }
  return project(
    relation.plan,
    columns.map((attribute) => ({ attribute, expr: attribute })),
  );
}

/** The same rows with these types. */
export function castColumns(plan: Plan, types: readonly DataType[], dialect: Dialect): Plan {
  if (plan.output.every((column, index) => sameType(column.type, types[index] ?? column.type))) return plan;
  return project(
    plan,
    plan.output.map((column, index) => assign(column.name, implicitCast(column, types[index] ?? column.type, dialect))),
  );
}

/** The same rows under another name, and perhaps with other names for the columns. */
export function aliased(relation: Relation, qualifier: readonly string[], names?: readonly string[]): Relation {
  const columns = relation.scope.visible;
  if (names && names.length !== columns.length) {
    throw analysisError('ASSIGNMENT_ARITY_MISMATCH', { names: names.length, columns: columns.length });
  }
  const bindings = columns.map((column, index) => ({ ...column, qualifier, name: names?.[index] ?? column.name }));
  return { plan: relation.plan, scope: new Scope(bindings, relation.scope.sharedIds) };
}

/** The same rows with new ids for these columns, or for all of them. */
export function copyOf(relation: Relation, ids?: ReadonlySet<number>): Relation {
  const { plan, renamed } = renumber(relation.plan, ids);
  const bindings = relation.scope.bindings.map((binding) => {
    const { expr, repeats } = binding;
    return { ...binding, expr: renamed(expr), repeats: repeats && renamed({ ...expr, id: repeats }).id };
  });
  return { plan, scope: new Scope(bindings, relation.scope.sharedIds) };
}

/** Puts a node that leaves the columns as they are on top of a relation. */
export function wrapped({ plan, scope, beneath }: Relation, wrap: (plan: Plan) => Plan): Relation {
  return { plan: wrap(plan), scope, beneath: beneath && { ...beneath, extend: (more) => wrap(beneath.extend(more)) } };
}

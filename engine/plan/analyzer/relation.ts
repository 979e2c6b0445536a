import type { Dialect } from '../../functions/definition.ts';
import type { Query, TableName } from '../../sql/syntax.ts';
import type { Assignment, Attribute, Expr } from '../expressions.ts';
import { type Plan, project } from '../nodes.ts';
import { renumber } from '../renumber.ts';
import { analysisError } from './errors.ts';
import { Scope } from './scope.ts';

/** A plan, and the names by which its columns go. The plan may give more columns than are visible. */
export interface Relation {
  readonly plan: Plan;
  readonly scope: Scope;
  readonly beneath?: Beneath | undefined;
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

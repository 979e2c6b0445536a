import {
  type Assignment,
  containsAggregate,
  type Expr,
  idsOf,
  inliner,
  keep,
  newAttribute,
  references,
} from '../expressions.ts';
import { type Plan, project } from '../nodes.ts';
import { lift } from './lift.ts';
import type { Relation } from './relation.ts';
import { type Binding, Scope } from './scope.ts';
import type { Item } from './select-list.ts';

/** What a select list is computed over: rows or groups. */
export interface Basis {
  readonly grouped: boolean;
  scopes(): Scope[];
  /** Set for grouping sets, in which a key is not the column that it was: it can be NULL. */
  readonly changesKeys?: boolean;
  /** A plan over which the expressions, as given back, can be computed. The first `listed` are the select list. */
  prepare(exprs: readonly Expr[], listed?: number): { plan: Plan; exprs: readonly Expr[] };
}

export function rowsOf({ plan, scope, beneath }: Relation): Basis {
  return {
    grouped: false,
    scopes: () => [scope, ...(beneath && !beneath.grouped ? beneath.scopes() : [])],
    prepare(exprs) {
      const present = idsOf(plan.output);
      const missing = new Map(
        exprs.flatMap(references).flatMap((column) => (present.has(column.id) ? [] : [[column.id, column]])),
      );
      return { plan: beneath && missing.size > 0 ? beneath.extend([...missing.values()].map(keep)) : plan, exprs };
    },
  };
}

function projected(basis: Basis, columns: readonly Assignment[], listed?: number): Plan {
  const prepared = basis.prepare(
    columns.map(({ expr }) => expr),
    listed,
  );
  const { plan, exprs } = lift(prepared.plan, prepared.exprs, basis.grouped ? 'window' : 'element');
  return project(
    plan,
    columns.map(({ attribute, expr }, index) => ({ attribute, expr: exprs[index] ?? expr })),
  );
}

/** A column that passes through keeps its id, so that a DataFrame's own columns still mean it. */
export function projection(basis: Basis, items: readonly Item[], sharedIds: ReadonlySet<number>): Relation {
  const passed = new Set<number>();
  const columns: Assignment[] = [];

  const bindings = items.map(({ name, expr, qualifier, passes, repeats }): Binding<Assignment['attribute']> => {
    const source = passes && expr.kind === 'column' ? expr : undefined;
    const nullable = expr.nullable || (basis.changesKeys === true && !containsAggregate(expr));
    const kept = source && !passed.has(source.id) && !basis.changesKeys;
    const column = { attribute: kept ? { ...source, name } : newAttribute({ name, type: expr.type, nullable }), expr };
    columns.push(column);
    if (source) passed.add(source.id);
    return { name, expr: column.attribute, qualifier, repeats: source && (repeats ?? source.id) };
  });

  return {
    plan: projected(basis, columns),
    scope: new Scope(bindings, sharedIds),
    beneath: {
      grouped: basis.grouped,
      scopes: () => basis.scopes(),
      extend(more) {
        const inline = inliner(columns);
        return projected(
          basis,
          [...columns, ...more.map(({ attribute, expr }) => ({ attribute, expr: inline(expr) }))],
          columns.length,
        );
      },
    },
  };
}

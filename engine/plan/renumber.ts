import { RingsideError } from '../errors/error.ts';
import { type Attribute, type Expr, newAttribute, replace } from './expressions.ts';
import type { Plan } from './nodes.ts';
import { mapChildren, mapExpressions, nodesOf } from './traversal.ts';

/** Each use of a view or a common table is a copy, so a chain of them can double a plan at each step. */
const MAX_PLAN_NODES = 20_000;

/** The ids of all columns anywhere in a plan. */
export function definedIds(plan: Plan): Set<number> {
  const nodes = nodesOf(plan);
  if (nodes.length > MAX_PLAN_NODES) {
    const message = `With its views and common tables written out, the query has over ${MAX_PLAN_NODES} steps. Store a part in a table.`;
    throw new RingsideError('PLAN_TOO_LARGE', message);
  }
  return new Set(nodes.flatMap((node) => node.output.map(({ id }) => id)));
}

/**
 * A copy in which the columns with these ids have new ones. No id may be defined twice in a plan, so a view or a DataFrame
 * that appears twice is copied. `renamed` gives any column of the original as it is in the copy.
 */
export function renumber(plan: Plan, ids: ReadonlySet<number> = definedIds(plan)) {
  const fresh = new Map<number, number>();

  const renamed = (attribute: Attribute): Attribute => {
    if (!ids.has(attribute.id)) return attribute;
    const id = fresh.get(attribute.id) ?? newAttribute(attribute).id;
    fresh.set(attribute.id, id);
    return { ...attribute, id };
  };
  const inExpression = (expr: Expr) => replace(expr, (part) => (part.kind === 'column' ? renamed(part) : undefined));
  const copy = (node: Plan): Plan => mapChildren(mapExpressions(node, inExpression, renamed), copy);

  return { plan: ids.size === 0 ? plan : copy(plan), renamed };
}

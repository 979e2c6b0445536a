import { type Expr, mapOperands } from '../expressions.ts';
import type { Plan } from '../nodes.ts';
import { mapChildren, mapExpressions } from '../traversal.ts';

/** A rewrite of a whole plan that keeps its result, and the ids and order of its columns. */
export interface Rule {
  readonly name: string;
  apply(plan: Plan): Plan;
}

/** A rule that looks at each node once its children are done. */
export function bottomUp(name: string, rewrite: (node: Plan) => Plan): Rule {
  const apply = (plan: Plan): Plan => rewrite(mapChildren(plan, apply));
  return { name, apply };
}

/** A rule that looks at each expression once its operands are done. */
export function onExpressions(name: string, rewrite: (expr: Expr) => Expr): Rule {
  const apply = (expr: Expr): Expr => rewrite(mapOperands(expr, apply));
  return bottomUp(name, (node) => mapExpressions(node, apply));
}

export function split<Item>(items: readonly Item[], test: (item: Item) => boolean): [Item[], Item[]] {
  return [items.filter(test), items.filter((item) => !test(item))];
}

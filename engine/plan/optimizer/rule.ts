import { mapChildren, type Plan } from '../nodes.ts';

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

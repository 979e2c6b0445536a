import { isPositional } from '../../functions/context.ts';
import { and, type Assignment, conjuncts, type Expr, idsOf, inliner } from '../expressions.ts';
import { extend, filter, join, type Plan } from '../nodes.ts';
import { expressionsOf } from '../traversal.ts';
import { split } from '../optimizer/rule.ts';
import { isCorrelated, type Parameter, usesAny } from './correlation.ts';

/** A plan as `core`, then a filter, then more columns. `core` gives all that those need, and may give more. */
export interface Pulled {
  readonly core: Plan;
  readonly conditions: readonly Expr[];
  readonly computed: readonly Assignment[];
}

/**
 * Takes correlated conditions and columns out of the top of a plan, as far down as filters, projections and inner joins go.
 * Above a core that is still correlated it takes all of them, which leaves the node that stopped it on top.
 */
export function pullUp(plan: Plan, parameters: readonly Parameter[]): Pulled {
  const whole = { core: plan, conditions: [], computed: [] };
  if (!isCorrelated(plan, parameters) || expressionsOf(plan).some(isPositional)) return whole;

  const leaves = (core: Plan) => {
    const all = isCorrelated(core, parameters);
    return (expr: Expr) => all || usesAny(expr, parameters);
  };
  const tested = ({ core, conditions, computed }: Pulled, condition: Expr) => {
    const [pulled, staying] = split(conjuncts(inliner(computed)(condition)), leaves(core));
    return { core: filter(core, staying), conditions: [...conditions, ...pulled], computed };
  };

  switch (plan.kind) {
    case 'hint':
    case 'repartition':
      return pullUp(plan.child, parameters);
    case 'filter':
      return tested(pullUp(plan.child, parameters), plan.condition);
    case 'project': {
      const { core, conditions, computed } = pullUp(plan.child, parameters);
      const [inline, passed, isPulled] = [inliner(computed), idsOf(plan.child.output), leaves(core)];
      const added = plan.columns
        .filter(({ attribute }) => !passed.has(attribute.id))
        .map(({ attribute, expr }) => ({ attribute, expr: inline(expr) }));
      const [pulled, staying] = split(added, ({ expr }) => isPulled(expr));
      return { core: extend(core, staying), conditions, computed: [...computed, ...pulled] };
    }
    case 'join': {
      if (plan.type !== 'inner') return whole;
      const [left, right] = [pullUp(plan.left, parameters), pullUp(plan.right, parameters)];
      const both = {
        core: join('inner', left.core, right.core, and([])),
        conditions: [...left.conditions, ...right.conditions],
        computed: [...left.computed, ...right.computed],
      };
      return tested(both, plan.condition);
    }
    default:
      return whole;
  }
}

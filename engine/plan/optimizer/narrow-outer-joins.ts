import { conjuncts, type Expr, isCall } from '../expressions.ts';
import { join, type Plan, preserves } from '../nodes.ts';
import { mapChildren } from '../traversal.ts';
import { strictOperands } from './propagate-nulls.ts';
import type { Rule } from './rule.ts';

/** The columns that make the expression NULL if any of them is. */
function decisiveColumns(expr: Expr): number[] {
  return expr.kind === 'column' ? [expr.id] : strictOperands(expr).flatMap(decisiveColumns);
}

/** The columns that are not NULL in any row that passes. */
function required(condition: Expr): number[] {
  return conjuncts(condition).flatMap((test) =>
    (isCall(test, 'isnotnull') ? test.args : [test]).flatMap(decisiveColumns),
  );
}

/** `needed` are the columns for which something above drops the rows in which they are NULL. */
function narrow(plan: Plan, needed: ReadonlySet<number>): Plan {
  if (plan.kind === 'filter') {
    return mapChildren(plan, (child) => narrow(child, needed.union(new Set(required(plan.condition)))));
  }
  if (plan.kind !== 'join') return mapChildren(plan, (child) => narrow(child, new Set()));

  const isNeeded = (side: Plan) => side.output.some(({ id }) => needed.has(id));
  const keepsLeft = preserves(plan.type, 'left') && !isNeeded(plan.right);
  const keepsRight = preserves(plan.type, 'right') && !isNeeded(plan.left);
  const narrowed = keepsLeft ? (keepsRight ? 'full' : 'left') : keepsRight ? 'right' : 'inner';
  const type = plan.type === 'semi' || plan.type === 'anti' ? plan.type : narrowed;

  const matching = new Set(required(plan.condition));
  const below = (side: 'left' | 'right') => narrow(plan[side], preserves(type, side) ? needed : needed.union(matching));
  return join(type, below('left'), below('right'), plan.condition);
}

/** An outer join becomes an inner one where the rows that it pads with NULL are dropped anyway. */
export const narrowOuterJoins: Rule = { name: 'narrow-outer-joins', apply: (plan) => narrow(plan, new Set()) };

import { isCall, literal, replace } from './expressions.ts';
import { mapChildren, mapExpressions, type Plan } from './nodes.ts';
import { TIMESTAMP } from './types.ts';

/** The plan as it is when it starts at this time: every task then agrees on what `now()` is. */
export function atInstant(plan: Plan, epochMs: number): Plan {
  const now = literal(BigInt(epochMs) * 1000n, TIMESTAMP);
  const fixed = (node: Plan): Plan =>
    mapExpressions(mapChildren(node, fixed), (expr) =>
      replace(expr, (part) => (isCall(part, '$now') ? now : undefined)),
    );
  return fixed(plan);
}

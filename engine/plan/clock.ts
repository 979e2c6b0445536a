import { isCall, literal } from './expressions.ts';
import type { Plan } from './nodes.ts';
import { replaceThroughout } from './traversal.ts';
import { TIMESTAMP } from './types.ts';

/** The plan as it is when it starts at this time: every task then agrees on what `now()` is. */
export function atInstant(plan: Plan, epochMs: number): Plan {
  const now = literal(BigInt(epochMs) * 1000n, TIMESTAMP);
  return replaceThroughout(plan, (part) => (isCall(part, '$now') ? now : undefined));
}

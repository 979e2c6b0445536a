/**
 * The kernel looks for common subexpressions by hashing every subtree afresh, which is slow in a sum of hundreds of terms. It
 * does not look inside a CASE, so a long chain gets one at intervals.
 */
import type { Call, Expr } from '../plan/expressions.ts';
import type { Sql } from './sql-text.ts';

const LINKS_IN_SIGHT = 12;

function links(expr: Expr | undefined): number {
  if (expr?.kind === 'cast') return links(expr.child);
  return expr?.kind === 'call' ? 1 + links(expr.args[0]) : 0;
}

/** The left operand of `call`, whose right one is `term`. The test always holds, but the kernel cannot see that. */
export function chained(left: Sql, term: Sql, call: Call): Sql {
  if (links(call) % LINKS_IN_SIGHT !== 0 || links(call.args[1]) >= LINKS_IN_SIGHT) return left;
  return `CASE WHEN (${term} IS NULL) IS NOT NULL THEN ${left} END`;
}

import { type Expr, isCall, literal, operands } from '../expressions.ts';
import { onExpressions } from './rule.ts';

export const strictFunctions: ReadonlySet<string> = new Set([
  '=',
  '<',
  '<=',
  '>',
  '>=',
  'not',
  'like',
  '$add',
  '$subtract',
  '$multiply',
  '$divide',
  '$remainder',
  '$negate',
  '$abs',
]);

/** The operands that make the expression NULL if any of them is. */
export function strictOperands(expr: Expr): readonly Expr[] {
  if (isCall(expr, 'in')) return expr.args.slice(0, 1);
  return expr.kind === 'cast' || (expr.kind === 'call' && strictFunctions.has(expr.name)) ? operands(expr) : [];
}

function isNull(expr: Expr): boolean {
  return expr.kind === 'literal' && expr.value === null;
}

/** `x + NULL` is NULL, and `coalesce(NULL, x)` is `x`. */
export const propagateNulls = onExpressions('propagate-nulls', (expr) => {
  if (strictOperands(expr).some(isNull)) return literal(null, expr.type);
  if (!isCall(expr, 'coalesce')) return expr;

  const args = expr.args.filter((arg) => !isNull(arg));
  return args.length > 1 ? { ...expr, args } : (args[0] ?? literal(null, expr.type));
});

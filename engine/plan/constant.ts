import { isPositional, readsFileName } from '../functions/context.ts';
import { callsUser, contains, type Expr, operands } from './expressions.ts';

function hasFreeVariable(expr: Expr, bound: readonly number[]): boolean {
  if (expr.kind === 'variable') return !bound.includes(expr.id);
  const within = expr.kind === 'lambda' ? [...bound, ...expr.parameters.map(({ id }) => id)] : bound;
  return operands(expr).some((operand) => hasFreeVariable(operand, within));
}

const constantKinds = new Set<Expr['kind']>(['literal', 'cast', 'call', 'lambda', 'variable']);

/** Whether the expression has one value for all the rows of a query. */
export function isConstant(expr: Expr): boolean {
  if (expr.kind === 'lambda' || contains(expr, ({ kind }) => !constantKinds.has(kind))) return false;
  return !isPositional(expr) && !callsUser(expr) && !readsFileName(expr) && !hasFreeVariable(expr, []);
}

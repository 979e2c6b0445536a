/** A CHAR column equals a constant, or another CHAR, that differs from it only in the spaces at its end. */
import { declarationsIn } from '../catalog/declared.ts';
import type { Dialect } from '../functions/definition.ts';
import { bindCall } from '../functions/registry.ts';
import { conjuncts, type Expr, intLiteral, isCall, mapOperands } from '../plan/expressions.ts';
import type { Plan } from '../plan/nodes.ts';
import { mapChildren, mapExpressions } from '../plan/traversal.ts';

const comparisons = new Set(['=', '<=>', '<', '<=', '>', '>=', 'in']);

/** INTERSECT and EXCEPT are joins by now, and compare rows as they are. */
function isSetOperation(node: Plan): boolean {
  return node.kind === 'join' && !node.written && conjuncts(node.condition).every((test) => isCall(test, '<=>'));
}

export function withCharPadding(plan: Plan, dialect: Dialect): Plan {
  const lengths = new Map<number, number>();
  for (const [id, { type }] of declarationsIn(plan)) if (type.kind === 'char') lengths.set(id, type.length);
  if (lengths.size === 0) return plan;

  const isChar = (expr: Expr) => expr.kind === 'column' && lengths.has(expr.id);
  const lengthOf = (expr: Expr) => {
    if (expr.kind === 'column') return lengths.get(expr.id);
    const value = dialect.constant(expr);
    return typeof value === 'string' ? Array.from(value).length : value === null ? 0 : undefined;
  };

  const padded = (given: Expr): Expr => {
    const expr = mapOperands(given, padded);
    if (expr.kind !== 'call' || !comparisons.has(expr.name) || !expr.args.some(isChar)) return expr;

    const known = expr.args.flatMap((arg) => lengthOf(arg) ?? []);
    if (known.length < expr.args.length) return expr;
    const longest = known.reduce((a, b) => Math.max(a, b));
    const pad = (arg: Expr) => bindCall('$pad_char', [arg, intLiteral(longest)]);
    return { ...expr, args: expr.args.map((arg, index) => (known[index] === longest ? arg : pad(arg))) };
  };

  const throughout = (given: Plan): Plan => {
    const node = mapChildren(given, throughout);
    return isSetOperation(node) ? node : mapExpressions(node, padded);
  };
  return throughout(plan);
}

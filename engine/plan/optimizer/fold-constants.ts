import { RingsideError } from '../../errors/error.ts';
import type { Value } from '../../values/value.ts';
import { isConstant } from '../constant.ts';
import { type Expr, type Literal, literal, operands } from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import type { Plan } from '../nodes.ts';
import { expressionsOf, nodesOf, replaceThroughout } from '../traversal.ts';
import { isNested } from '../types.ts';

export const FOLD_CONSTANTS = 'fold-constants';

/** A longer value is cheaper to compute in each task than to send. */
const LONGEST_TEXT = 1000;
const MOST_CONSTANTS = 1000;

export type Evaluate = (exprs: readonly Expr[]) => Promise<Value[]>;

function constantsIn(expr: Expr): Expr[] {
  if (expr.kind === 'literal' || expr.kind === 'lambda') return [];
  return !isNested(expr.type) && isConstant(expr) ? [expr] : operands(expr).flatMap(constantsIn);
}

/** A constant that fails is left as it is: it may be in a branch that no row takes. */
async function valuesOf(exprs: readonly Expr[], evaluate: Evaluate): Promise<(Value | undefined)[]> {
  try {
    return await evaluate(exprs);
  } catch (error) {
    if (!(error instanceof RingsideError)) throw error;
    if (exprs.length === 1) return [undefined];
    const half = Math.ceil(exprs.length / 2);
    return [...(await valuesOf(exprs.slice(0, half), evaluate)), ...(await valuesOf(exprs.slice(half), evaluate))];
  }
}

/** Has the kernel compute each expression that uses no column, so that the other rules see its value. */
export async function foldConstants(plan: Plan, evaluate: Evaluate): Promise<Plan> {
  const found = nodesOf(plan).flatMap((node) =>
    node.kind === 'values' ? [] : expressionsOf(node).flatMap(constantsIn),
  );
  const copies = [...Map.groupBy(found, fingerprint).values()].slice(0, MOST_CONSTANTS);
  if (copies.length === 0) return plan;

  const values = await valuesOf(
    copies.flatMap((same) => same.slice(0, 1)),
    evaluate,
  );
  const literals = new Map<Expr, Literal>();
  values.forEach((value, index) => {
    const long = (typeof value === 'string' || value instanceof Uint8Array) && value.length > LONGEST_TEXT;
    if (value !== undefined && !long)
      for (const copy of copies[index] ?? []) literals.set(copy, literal(value, copy.type));
  });
  return replaceThroughout(plan, (part) => literals.get(part));
}

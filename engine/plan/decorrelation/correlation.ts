/** A correlated plan is one with variables in it, which stand for values of a row outside it. */
import { contains, type Expr, replace, type Variable } from '../expressions.ts';
import type { Plan } from '../nodes.ts';
import { expressionsOf, nodesOf } from '../traversal.ts';

/** What a variable of a correlated plan stands for. */
export interface Parameter {
  readonly variable: Variable;
  readonly expr: Expr;
}

export function usesAny(expr: Expr, parameters: readonly Parameter[]): boolean {
  return contains(
    expr,
    (part) => part.kind === 'variable' && parameters.some(({ variable }) => variable.id === part.id),
  );
}

export function isCorrelated(plan: Plan, parameters: readonly Parameter[]): boolean {
  return nodesOf(plan).some((node) => expressionsOf(node).some((expr) => usesAny(expr, parameters)));
}

export function usedBy<Given extends Parameter>(plan: Plan, parameters: readonly Given[]): Given[] {
  return parameters.filter((parameter) => isCorrelated(plan, [parameter]));
}

/** Gives a function that puts `values`, or else the parameters' own expressions, in the place of their variables. */
export function substituter(parameters: readonly Parameter[], values?: readonly Expr[]): (expr: Expr) => Expr {
  const byId = new Map(parameters.map(({ variable, expr }, index) => [variable.id, values?.[index] ?? expr]));
  return (expr) => replace(expr, (part) => (part.kind === 'variable' ? byId.get(part.id) : undefined));
}

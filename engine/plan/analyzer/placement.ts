/** Where aggregates, windows and generators may not stand. */
import type { Position } from '../../errors/error.ts';
import { contains, containsAggregate, type Expr } from '../expressions.ts';
import type { Labelled } from './context.ts';
import { analysisError } from './errors.ts';

export function containsWindow(expr: Expr): boolean {
  return contains(expr, ({ kind }) => kind === 'window');
}

export function refuseWindows(expr: Expr, clause: string, position?: Position): void {
  if (containsWindow(expr)) throw analysisError('WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE', { clause }, { position });
}

/** For a place that has one row at a time, and no others beside it. */
export function expectRowWise({ expr, label: text }: Labelled, place: string, position?: Position): Expr {
  if (!containsAggregate(expr) && !containsWindow(expr)) return expr;
  throw analysisError('UNSUPPORTED_EXPR_FOR_OPERATOR', { text, place }, { position });
}

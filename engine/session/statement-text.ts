/** The SQL that a plan came from, which describes the runs of that plan. */
import type { Plan } from '../plan/nodes.ts';

const texts = new WeakMap<Plan, string>();

export function rememberText(plan: Plan, text: string): void {
  if (!texts.has(plan)) texts.set(plan, text);
}

/** Showing a result puts a limit over its plan. */
export function textOf(plan: Plan): string | undefined {
  return texts.get(plan) ?? (plan.kind === 'limit' ? textOf(plan.child) : undefined);
}

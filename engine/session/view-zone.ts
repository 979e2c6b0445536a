/** A view goes by the time zone that it was made in, and a query runs in just one: the session's. */
import { unsupported } from '../errors/error.ts';
import type { HostFunction } from '../functions/definition.ts';
import { ExpressionLowering } from '../kernel/lower-expression.ts';
import { atInstant } from '../plan/clock.ts';
import type { Plan } from '../plan/nodes.ts';
import { expressionsOf, nodesOf } from '../plan/traversal.ts';
import { containsType } from '../plan/types.ts';

function hostName({ name, parameters, returns }: Omit<HostFunction, 'run'>, timeZone: string): string {
  const seesInstants = [returns, ...parameters].some((type) => containsType(type, ({ kind }) => kind === 'timestamp'));
  return seesInstants ? `${name} in ${timeZone}` : name;
}

function workIn(timeZone: string, plan: Plan): string {
  const lowering = new ExpressionLowering(timeZone, hostName);
  return nodesOf(atInstant(plan, 0))
    .flatMap(expressionsOf)
    .map((expr) => lowering.sql(expr))
    .join();
}

/** Refuses a view whose rows would be other in the session's zone than in its own. */
export function checkZone(plan: Plan, view: string, own: string, session: string): void {
  if (own === session || workIn(own, plan) === workIn(session, plan)) return;
  throw unsupported(
    `Reading the view ${view}, which converts times in the zone ${own}, in a session whose zone is ${session},`,
  );
}

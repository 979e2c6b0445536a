/** For macros that use an argument more than once: a chain of them would otherwise grow exponentially. */
import { type Expr, lambda } from '../../plan/expressions.ts';
import type { CallSite, ScalarFunction } from '../definition.ts';
import { once } from '../sql-text.ts';

export function naming(value: Expr, site: CallSite, body: (value: Expr) => Expr): Expr {
  if (value.kind === 'column' || value.kind === 'variable') return body(value);
  const within = lambda([value.type], (variable) => body({ ...variable, nullable: value.nullable }));
  return site.call('$let', value, within);
}

export const letBinding: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind: (args) => ({ args, type: args[1].type, nullable: args[1].nullable }),
  lower: ([value], call, lowering) => once(value, lowering, (name) => lowering.apply(call.args[1], name)),
};

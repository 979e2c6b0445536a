import { atInstant } from '../plan/clock.ts';
import { assign, type Expr } from '../plan/expressions.ts';
import { oneRow, project } from '../plan/nodes.ts';
import type { Value } from '../values/value.ts';
import type { Kernel } from './kernel.ts';
import { lowerPlan } from './lower-plan.ts';

/** The values of expressions that use no column. */
export async function evaluate(kernel: Kernel, exprs: readonly Expr[], timeZone: string): Promise<Value[]> {
  const columns = exprs.map((expr) => assign('constant', expr));
  const query = lowerPlan(atInstant(project(oneRow, columns), Date.now()), new Map(), kernel.lowering(timeZone));

  using connection = await kernel.connect();
  const [row = []] = await connection.rows(
    query,
    exprs.map(({ type }) => type),
  );
  return row;
}

import { numbered, recordBatch } from '../arrow/schema.ts';
import { columnOf } from '../arrow/values.ts';
import { atInstant } from '../plan/clock.ts';
import { assign, type Attribute, type Expr } from '../plan/expressions.ts';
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

/** For each row of values for these columns, whether the condition is TRUE. */
export async function passingRows(
  kernel: Kernel,
  condition: Expr,
  output: readonly Attribute[],
  rows: readonly (readonly Value[])[],
  timeZone: string,
): Promise<boolean[]> {
  const types = output.map(({ type }) => type);
  const columns = types.map((type, index) =>
    columnOf(
      rows.map((row) => row[index] ?? null),
      type,
    ),
  );

  using connection = await kernel.connect();
  const input = await connection.land([recordBatch(numbered(types), columns, rows.length)], types);
  const plan = project({ kind: 'input', id: 0, output }, [assign('passes', condition)]);
  const query = lowerPlan(plan, new Map([[0, input]]), kernel.lowering(timeZone));
  return (await connection.rows(query, [condition.type])).map(([passes]) => passes === true);
}

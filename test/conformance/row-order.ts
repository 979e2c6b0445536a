/** Whether rows are in an order that a query allows. */
import { assign, type Attribute, keep } from '../../engine/plan/expressions.ts';
import { columnsOf, type Relation, relationOf, visiblePlan } from '../../engine/plan/analyzer/relation.ts';
import { type Plan, project } from '../../engine/plan/nodes.ts';
import { mapChildren } from '../../engine/plan/traversal.ts';
import type { SessionState } from '../../engine/session/state.ts';
import type { Statement } from '../../engine/sql/statements.ts';
import type { Query } from '../../engine/sql/syntax.ts';

function endsInSort(query: Query): boolean {
  if (query.kind === 'with') return endsInSort(query.body);
  if (query.kind === 'limit') return endsInSort(query.input);
  return query.kind === 'order-by' && query.global;
}

/** The harness sorts the printed rows of any other statement. */
export function isOrdered(statement: Statement): boolean {
  return statement.kind === 'query'
    ? endsInSort(statement.query)
    : ['describe', 'describe-query'].includes(statement.kind);
}

interface Keyed {
  plan: Plan;
  keys: Attribute[];
  offset: number;
}

/** The plan with its sort keys after its columns, and without the limit that may cut a run of tied rows. */
function keyed(plan: Plan): Keyed | undefined {
  if (plan.kind === 'sort') {
    const keys = plan.orders.map(({ expr }) => assign('key', expr));
    return {
      plan: project(plan, [...plan.output.map(keep), ...keys]),
      keys: keys.map((key) => key.attribute),
      offset: 0,
    };
  }
  const below =
    plan.kind === 'project' || plan.kind === 'limit' || plan.kind === 'filter' ? keyed(plan.child) : undefined;
  if (!below) return undefined;
  if (plan.kind === 'limit') return { ...below, offset: below.offset + plan.offset };
  if (plan.kind === 'project')
    return { ...below, plan: project(below.plan, [...plan.columns, ...below.keys.map(keep)]) };
  return { ...below, plan: mapChildren(plan, () => below.plan) };
}

/** Whether each of the results has, at every place, one of the rows that tie for it, and none of them twice. */
export async function differOnlyInTies(
  session: SessionState,
  result: Relation,
  results: readonly (readonly string[])[],
  lineOf: (row: unknown[]) => string,
): Promise<boolean> {
  const found = keyed(visiblePlan(result));
  if (!found || new Set(results.map(({ length }) => length)).size > 1) return false;

  const width = columnsOf(result).length;
  const rows = await session.allRows(relationOf(found.plan));
  const keyOf = (row: unknown[]) =>
    JSON.stringify(row.slice(width), (_key, value) => (typeof value === 'bigint' ? `${value}` : value));

  return results.every((lines) => {
    const unused = Map.groupBy(rows, keyOf);
    return lines.every((line, index) => {
      const row = rows[found.offset + index];
      const tied = (row && unused.get(keyOf(row))) ?? [];
      const match = tied.findIndex((candidate) => lineOf(candidate.slice(0, width)).trim() === line.trim());
      return match >= 0 && tied.splice(match, 1).length > 0;
    });
  });
}

import { conjuncts, keep, literal } from '../expressions.ts';
import { type Side } from '../join-keys.ts';
import { type Join, noRows, type Plan, preserves, project } from '../nodes.ts';
import { bottomUp } from './rule.ts';

function isEmpty(plan: Plan): boolean {
  return plan.kind === 'values' && plan.rows.length === 0;
}

/** What is left of a join one of whose sides has no rows. */
export function withEmptySide(node: Join, empty: Side): Plan {
  const other = empty === 'left' ? 'right' : 'left';
  if (!preserves(node.type, other)) return noRows(node.output);

  const present = new Set(node[other].output.map(({ id }) => id));
  return project(
    node[other],
    node.output.map((attribute) =>
      present.has(attribute.id) ? keep(attribute) : { attribute, expr: literal(null, attribute.type) },
    ),
  );
}

function givesNothing(node: Plan): boolean {
  if (node.kind === 'limit' && node.count === 0) return true;
  if (node.kind === 'filter' || (node.kind === 'join' && node.type === 'inner')) {
    if (conjuncts(node.condition).some(({ kind }) => kind === 'literal')) return true;
  }
  // A layout that the user asked for can be observed, even with no rows in it, and a function can make rows of none.
  const passes =
    node.kind === 'aggregate' ? node.keys.length > 0 : node.kind !== 'repartition' && node.kind !== 'apply';
  return 'child' in node && passes && isEmpty(node.child);
}

/** Takes out what is sure to give no rows, such as all below `WHERE FALSE`. */
export const dropEmptyBranches = bottomUp('drop-empty-branches', (node) => {
  if (givesNothing(node)) return noRows(node.output);
  if (node.kind === 'union') {
    const children = node.children.filter((child) => !isEmpty(child));
    return children.length > 0 ? { ...node, children } : noRows(node.output);
  }
  if (node.kind !== 'join') return node;
  const empty = (['left', 'right'] as const).find((side) => isEmpty(node[side]));
  return empty ? withEmptySide(node, empty) : node;
});

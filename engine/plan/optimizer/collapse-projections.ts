import { isPositional } from '../../functions/context.ts';
import { callsUser, type Expr, inliner, operands, references, size } from '../expressions.ts';
import { type Plan, project, type Project } from '../nodes.ts';
import { expressionsOf } from '../traversal.ts';
import { bottomUp } from './rule.ts';

const CHEAP_NODES = 20;
/** Each projection costs planning time for all its columns, so among wide ones a little repeated work is the lesser cost. */
const WIDE_COLUMNS = 50;
const LARGEST_MERGED_NODES = 200;

/** Whether a copy of the expression may be put in the place of its column. Bounding this keeps plans from doubling. */
export function isCheapToRepeat(expr: Expr): boolean {
  return size(expr) <= CHEAP_NODES && !callsUser(expr);
}

function collapse(outer: Project, inner: Project): Plan {
  if ([outer, inner].flatMap(expressionsOf).some(isPositional)) return outer;

  const uses = Map.groupBy(
    outer.columns.flatMap(({ expr }) => references(expr)),
    ({ id }) => id,
  );
  const wide = inner.columns.length > WIDE_COLUMNS;
  const repeatsWork = inner.columns.some(
    ({ attribute, expr }) =>
      (operands(expr).length > 0 || callsUser(expr)) &&
      !(wide && isCheapToRepeat(expr)) &&
      (uses.get(attribute.id)?.length ?? 0) > 1,
  );
  if (repeatsWork) return outer;

  const inline = inliner(inner.columns);
  const columns = outer.columns.map(({ attribute, expr }) => ({ attribute, expr: inline(expr) }));
  const tooDeep = columns.some(
    ({ expr }, index) => outer.columns[index]?.expr.kind !== 'column' && size(expr) > LARGEST_MERGED_NODES,
  );
  return tooDeep ? outer : project(inner.child, columns);
}

function changesNothing({ columns, child }: Project): boolean {
  return (
    columns.length === child.output.length &&
    columns.every(
      ({ attribute, expr }, index) =>
        expr.kind === 'column' && expr.id === attribute.id && expr.id === child.output[index]?.id,
    )
  );
}

/** A projection of a projection becomes one, unless that would compute something twice. One that does nothing goes. */
export const collapseProjections = bottomUp('collapse-projections', (node) => {
  const merged = node.kind === 'project' && node.child.kind === 'project' ? collapse(node, node.child) : node;
  return merged.kind === 'project' && changesNothing(merged) ? merged.child : merged;
});

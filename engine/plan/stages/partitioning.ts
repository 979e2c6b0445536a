import type { Assignment, Expr } from '../expressions.ts';
import { joinKeys } from '../join-keys.ts';
import type { Plan } from '../nodes.ts';
import { type Fragment, type HashPartitioning, isWhole, type Planning } from './fragment.ts';

/** For each key of the fragment's partitioning, which of these expressions it is; or nothing unless all are among them. */
export function keyPositions({ partitioning }: Fragment, exprs: readonly Expr[]): number[] | undefined {
  const positions = partitioning?.keys.map((ids) =>
    exprs.findIndex((expr) => expr.kind === 'column' && ids.includes(expr.id)),
  );
  return positions?.includes(-1) ? undefined : positions;
}

/** Whether rows that are equal in these expressions are sure to be in one partition. */
export function groupsTogether(fragment: Fragment, exprs: readonly Expr[]): boolean {
  return isWhole(fragment) || keyPositions(fragment, exprs) !== undefined;
}

/** The partitioning as it is known above a node that gives only these columns. */
export function through(partitioning: HashPartitioning | undefined, columns: readonly Assignment[]) {
  const copies = (ids: readonly number[]) =>
    columns.filter(({ expr }) => expr.kind === 'column' && ids.includes(expr.id)).map(({ attribute }) => attribute.id);
  return partitioning && { ...partitioning, keys: partitioning.keys.map(copies) };
}

function keysOf(node: Plan, above: ReadonlySet<number> | undefined): readonly Expr[] {
  switch (node.kind) {
    case 'project':
      return node.columns.filter(({ attribute }) => above?.has(attribute.id)).map(({ expr }) => expr);
    case 'aggregate':
      return node.keys.map(({ expr }) => expr);
    case 'window':
      return node.columns[0]?.expr.partitionBy ?? [];
    case 'join': {
      const { left, right } = joinKeys(node);
      return [...left, ...right];
    }
    default:
      return [];
  }
}

/** Tells the scans below a node by which columns it needs rows together. */
export function withKeysOf(node: Plan, planning: Planning): Planning {
  const ids = keysOf(node, planning.keyColumns).flatMap((key) => (key.kind === 'column' ? [key.id] : []));
  return ids.length === 0 ? planning : { ...planning, keyColumns: new Set([...(planning.keyColumns ?? []), ...ids]) };
}

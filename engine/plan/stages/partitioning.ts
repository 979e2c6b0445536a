import type { Assignment, Expr } from '../expressions.ts';
import { type Fragment, type HashPartitioning, isWhole } from './fragment.ts';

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

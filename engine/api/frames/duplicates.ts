import { RingsideError } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { checkComparable } from '../../plan/analyzer/grouping.ts';
import { sameName, Scope } from '../../plan/analyzer/scope.ts';
import { type AggregateCall, assign, type Attribute, intLiteral, keep } from '../../plan/expressions.ts';
import { aggregate, project } from '../../plan/nodes.ts';
import type { Frame } from './frame.ts';

/** Every column of that name, which is taken as it is: a dot does not divide it. */
export function columnsNamed(columns: readonly Attribute[], name: string): Attribute[] {
  const found = columns.filter((column) => sameName(column.name, name));
  if (found.length > 0) return found;
  const known = columns.map((column) => quotedName([column.name])).join(', ');
  throw new RingsideError('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES', `There is no ${quotedName([name])} among ${known}.`);
}

/** The other columns are chosen together, as one struct, so that they cannot come from different rows. */
export function oneRowForEach(frame: Frame, names: readonly string[]): Frame {
  const { columns, relation } = frame;
  const keys = new Set(names.flatMap((name) => columnsNamed(columns, name)));
  checkComparable([...keys]);
  if (keys.size === 0) return frame.limit(1);

  const others = columns.filter((column) => !keys.has(column));
  const chosen = assign('row', bindCall('first', [bindCall('struct', others)]) as AggregateCall);
  const groups = aggregate(relation.plan, [...keys].map(keep), others.length > 0 ? [chosen] : []);

  const fieldFor = (column: Attribute) => bindCall('$field', [chosen.attribute, intLiteral(others.indexOf(column))]);
  const plan = project(
    groups,
    columns.map((column) =>
      keys.has(column) ? keep(column) : assign(column.name, { ...fieldFor(column), nullable: column.nullable }),
    ),
  );
  const bindings = relation.scope.visible.map((binding, index) => ({
    ...binding,
    expr: plan.output[index] ?? binding.expr,
  }));
  return frame.renumbered({ plan, scope: new Scope(bindings, relation.scope.sharedIds) });
}

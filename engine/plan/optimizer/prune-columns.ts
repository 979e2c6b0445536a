import { type Attribute, idsOf, references } from '../expressions.ts';
import { aggregate, type Plan, project, select, window } from '../nodes.ts';
import { expressionsOf, mapChildren } from '../traversal.ts';
import type { Rule } from './rule.ts';

/** The node without those of its own columns that are not `needed`. */
function narrowed(plan: Plan, needed: ReadonlySet<number>): Plan {
  const wanted = ({ attribute }: { attribute: Attribute }) => needed.has(attribute.id);
  const kept = <Item>(items: readonly Item[]) =>
    items.filter((_item, index) => needed.has(plan.output[index]?.id ?? -1));

  switch (plan.kind) {
    case 'scan':
      return { ...plan, fields: kept(plan.fields), output: kept(plan.output) };
    case 'values':
      return { ...plan, rows: plan.rows.map(kept), output: kept(plan.output) };
    case 'project':
      return project(plan.child, plan.columns.filter(wanted));
    case 'aggregate':
      return aggregate(plan.child, plan.keys, plan.aggregates.filter(wanted));
    case 'window':
      return plan.columns.some(wanted) ? window(plan.child, plan.columns.filter(wanted)) : narrowed(plan.child, needed);
    case 'union':
      return {
        ...plan,
        children: plan.children.map((child) => select(child, kept(child.output))),
        output: kept(plan.output),
      };
    default:
      return plan;
  }
}

/** A plan that gives the `needed` columns, and no others. */
function prune(given: Plan, needed: ReadonlySet<number>): Plan {
  const plan = narrowed(given, needed);
  const used = idsOf(expressionsOf(plan).flatMap(references));
  const passesColumnsOn = plan.kind !== 'project' && plan.kind !== 'aggregate';
  const below = passesColumnsOn ? used.union(needed) : used;

  const pruned = mapChildren(plan, (child) =>
    prune(child, ['union', 'recursion', 'apply'].includes(plan.kind) ? idsOf(child.output) : below),
  );
  return select(
    pruned,
    pruned.output.filter(({ id }) => needed.has(id)),
  );
}

/** Reads, computes and carries only the columns that something uses. */
export const pruneColumns: Rule = { name: 'prune-columns', apply: (plan) => prune(plan, idsOf(plan.output)) };

import { isPositional } from '../../functions/context.ts';
import { and, conjuncts, type Expr, idsOf, inliner, references, usesOnly } from '../expressions.ts';
import { type Aggregate, filter, join, type Join, type Plan, preserves, type Project } from '../nodes.ts';
import { expressionsOf, mapChildren } from '../traversal.ts';
import { isCheapToRepeat } from './collapse-projections.ts';
import { isPlainTest } from '../plain-test.ts';
import { type Rule, split } from './rule.ts';

function within(plan: Plan): (condition: Expr) => boolean {
  const ids = idsOf(plan.output);
  return (condition) => usesOnly(condition, ids);
}

/** Below a node that computes `columns`, for the conditions that use nothing else of it. */
function throughColumns(node: Project | Aggregate, columns: Project['columns'], conditions: readonly Expr[]): Plan {
  const usable = idsOf(columns.filter(({ expr }) => isCheapToRepeat(expr)).map(({ attribute }) => attribute));
  // An aggregate with no keys gives a row even for no input, so not even a constant condition may go below it.
  const blocked = node.kind === 'aggregate' && columns.length === 0;
  const [below, above] = split(conditions, (condition) => !blocked && usesOnly(condition, usable));
  return filter({ ...node, child: push(node.child, below.map(inliner(columns))) }, above);
}

function throughJoin({ type, left, right, condition }: Join, fromAbove: readonly Expr[]): Plan {
  // For an inner join, WHERE and ON say the same.
  const [on, where] =
    type === 'inner' ? [[...conjuncts(condition), ...fromAbove], []] : [conjuncts(condition), fromAbove];
  const [inLeft, inRight] = [within(left), within(right)];

  // WHERE goes into a side that the join never pads with NULL; ON goes into a side whose unmatched rows it drops.
  const [whereLeft, whereRest] = split(where, (test) => !preserves(type, 'right') && inLeft(test));
  const [whereRight, above] = split(whereRest, (test) => type === 'right' && inRight(test));
  const [onLeft, onRest] = split(on, (test) => !preserves(type, 'left') && inLeft(test));
  const [onRight, staying] = split(onRest, (test) => !preserves(type, 'right') && inRight(test));

  const sides = [push(left, [...onLeft, ...whereLeft]), push(right, [...onRight, ...whereRight])] as const;
  return filter(join(type, ...sides, and(staying)), above);
}

/** Conditions keep their order, the deepest first: an earlier one may guard a later one against an error. */
function push(plan: Plan, conditions: readonly Expr[]): Plan {
  const here = () =>
    filter(
      mapChildren(plan, (child) => push(child, [])),
      conditions,
    );
  if (expressionsOf(plan).some(isPositional)) return here();

  switch (plan.kind) {
    case 'filter':
      return push(plan.child, [...conjuncts(plan.condition), ...conditions]);
    case 'project':
      return throughColumns(plan, plan.columns, conditions);
    case 'aggregate':
      return throughColumns(plan, plan.keys, conditions);
    case 'sort':
    case 'hint':
    case 'repartition':
      return { ...plan, child: push(plan.child, conditions) };
    case 'generate':
    case 'window': {
      // A window must keep all the rows of any partition that it keeps one of.
      const keys = plan.kind === 'window' ? plan.columns[0]?.expr.partitionBy : plan.child.output;
      const ids = idsOf((keys ?? []).filter((key) => key.kind === 'column'));
      const [below, above] = split(conditions, (test) => usesOnly(test, ids) && isPlainTest(test));
      return filter({ ...plan, child: push(plan.child, below) }, above);
    }
    case 'join':
      return throughJoin(plan, conditions);
    case 'union': {
      const used = idsOf(conditions.flatMap(references));
      return mapChildren(plan, (child) => {
        const columns = plan.output.flatMap((attribute, index) =>
          used.has(attribute.id) ? [{ attribute, expr: child.output[index] ?? attribute }] : [],
        );
        return push(child, conditions.map(inliner(columns)));
      });
    }
    default:
      return here();
  }
}

/** Tests each condition as early as gives the same rows. Conditions on both sides of an inner join become its own. */
export const pushFilters: Rule = { name: 'push-filters', apply: (plan) => push(plan, []) };

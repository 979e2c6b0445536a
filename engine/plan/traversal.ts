/** Walking and rewriting plans. */
import {
  type Assignment,
  type Attribute,
  type Expr,
  mapOperands,
  mapOrders,
  operands,
  replace,
} from './expressions.ts';
import { aggregate, generate, join, type Plan, window } from './nodes.ts';

export function childrenOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'join') return [plan.left, plan.right];
  if (plan.kind === 'union') return plan.children;
  if (plan.kind === 'recursion') return [plan.anchor, plan.step];
  return 'child' in plan ? [plan.child] : [];
}

export function mapChildren(plan: Plan, change: (child: Plan) => Plan): Plan {
  switch (plan.kind) {
    case 'scan':
    case 'input':
    case 'values':
    case 'stored':
      return plan;
    case 'window':
      return window(change(plan.child), plan.columns);
    case 'generate':
      return generate(change(plan.child), plan.array, plan.element, plan.outer);
    case 'recursion':
      return { ...plan, anchor: change(plan.anchor), step: change(plan.step) };
    case 'project':
    case 'aggregate':
    case 'apply':
      return { ...plan, child: change(plan.child) };
    case 'filter':
    case 'sort':
    case 'repartition':
    case 'hint':
    case 'limit': {
      const child = change(plan.child);
      return { ...plan, child, output: child.output };
    }
    case 'join':
      return { ...plan, ...join(plan.type, change(plan.left), change(plan.right), plan.condition) };
    case 'union':
      return { ...plan, children: plan.children.map(change) };
  }
}

/** The node and all below it. */
export function nodesOf(plan: Plan, found: Plan[] = []): Plan[] {
  found.push(plan);
  for (const child of childrenOf(plan)) nodesOf(child, found);
  return found;
}

/** The expressions of this node alone. */
export function expressionsOf(plan: Plan): readonly Expr[] {
  switch (plan.kind) {
    case 'values':
      return plan.rows.flat();
    case 'generate':
      return [plan.array];
    case 'project':
    case 'window':
      return plan.columns.map(({ expr }) => expr);
    case 'filter':
    case 'join':
      return [plan.condition];
    case 'aggregate':
      return [...plan.keys.map(({ expr }) => expr), ...plan.aggregates.flatMap(({ expr }) => operands(expr))];
    case 'sort':
    case 'repartition':
      return plan.orders.map(({ expr }) => expr);
    default:
      return [];
  }
}

/** Changes the expressions of this node alone and, if asked, the columns that it gives. */
export function mapExpressions(
  plan: Plan,
  change: (expr: Expr) => Expr,
  rename: (attribute: Attribute) => Attribute = (attribute) => attribute,
): Plan {
  const output = plan.output.map(rename);
  const assignment = ({ attribute, expr }: Assignment) => ({ attribute: rename(attribute), expr: change(expr) });
  const call = <Call extends Expr>({ attribute, expr }: Assignment<Call>) => ({
    attribute: rename(attribute),
    expr: mapOperands(expr, change),
  });

  switch (plan.kind) {
    case 'values':
      return { ...plan, output, rows: plan.rows.map((row) => row.map(change)) };
    case 'project':
      return { ...plan, output, columns: plan.columns.map(assignment) };
    case 'filter':
    case 'join':
      return { ...plan, output, condition: change(plan.condition) };
    case 'aggregate':
      return { ...plan, ...aggregate(plan.child, plan.keys.map(assignment), plan.aggregates.map(call)) };
    case 'window':
      return { ...plan, output, columns: plan.columns.map(call) };
    case 'generate':
      return { ...plan, output, array: change(plan.array), element: rename(plan.element) };
    case 'sort':
    case 'repartition':
      return { ...plan, output, orders: mapOrders(plan.orders, change) };
    default:
      return { ...plan, output };
  }
}

/** Replaces parts of the expressions of every node. */
export function replaceThroughout(plan: Plan, replacement: (part: Expr) => Expr | undefined): Plan {
  const below = mapChildren(plan, (child) => replaceThroughout(child, replacement));
  return mapExpressions(below, (expr) => replace(expr, replacement));
}

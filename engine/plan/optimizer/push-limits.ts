import { limit, type Plan } from '../nodes.ts';
import { bottomUp } from './rule.ts';

/** The plan, free to stop once it has `count` rows. */
function stopping(plan: Plan, count: number): Plan {
  switch (plan.kind) {
    case 'scan':
    case 'filter':
    case 'recursion':
      return { ...plan, limit: Math.min(count, plan.limit ?? count) };
    case 'project':
      return { ...plan, child: stopping(plan.child, count) };
    case 'join':
      return plan.type === 'left' ? { ...plan, left: stopping(plan.left, count) } : plan;
    case 'union':
      return { ...plan, children: plan.children.map((child) => stopping(child, count)) };
    default:
      return plan;
  }
}

function endsInSort(plan: Plan): boolean {
  return (plan.kind === 'sort' && !plan.local) || (plan.kind === 'project' && endsInSort(plan.child));
}

/** A limit moves down to its sort, where the two become a top-k, or else tells the scans below it when to stop. */
export const pushLimits = bottomUp('push-limits', function push(node): Plan {
  if (node.kind !== 'limit' || node.count === undefined) return node;

  const { child, count, offset } = node;
  if (child.kind === 'project' && endsInSort(child))
    return { ...child, child: push(limit(child.child, count, offset)) };
  return { ...node, child: stopping(child, count + offset) };
});
